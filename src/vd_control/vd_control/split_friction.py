"""Keeps a car straight when it brakes or drives with one side on a worse road than the other.

The side that grips is let ahead of the other only as fast, and as far, as the steering is seen to
hold the car against it, be that the driver's or a controller's.
"""

from math import copysign

from vd_core.car.actuator import UNLIMITED
from vd_core.car.motors import wheels_with
from vd_core.msg import ChassisState, WheelCommand, WheelState
from vd_core.numerics import clip, lag_share, smoothstep
from vd_core.records import Record
from vd_core.vehicle import Vehicle, axle_of, radius_of, side_of

SAME = (0.06, 0.12)  # of friction, and of the lesser one, by which two sides of one road may differ
REAR_SHARE = 0.55  # of the lead; the rear tyres also have to carry the car's side force
RISING = (0.5, 3.0)  # 1/s for the lead: with a driver to follow it, and with steering actuators
HELD = 0.04  # rad/s of yaw towards the pull, at which the lead stops rising
MOST_SLIP = (0.05, 0.09)  # rad of side slip over which it is taken back
FORGETTING = 0.3  # s


class Split(Record):
    lead: float  # friction that the better side may use beyond the worse one's
    moment: float  # that this makes, in N m to the left


def cut_to(command: WheelCommand, wheel: int, most: float) -> None:
    """Reduce the size of a wheel's net torque. In braking, the brake gives way before the motor."""
    net = command.drive_torque[wheel] - command.brake_torque[wheel]
    cut = max(abs(net) - most, 0.0)
    off_brake = min(cut, command.brake_torque[wheel]) if net < 0.0 else 0.0
    command.brake_torque[wheel] -= off_brake
    command.drive_torque[wheel] += cut - off_brake if net < 0.0 else -cut


def _even_out(
    car: Vehicle, lead: float, wheels: WheelState, command: WheelCommand, end: int
) -> tuple[float, bool]:
    """Gives the moment that the axle is left to make, and whether its lead is what limits it."""
    worse = 2 * end + (wheels.friction[2 * end + 1] < wheels.friction[2 * end])
    better, low, axle = worse ^ 1, wheels.friction[worse], axle_of(car, worse)
    net = command.drive_torque[better] - command.brake_torque[better]
    first, last = wheels_with(car, better)
    locked = axle.differential.hold >= UNLIMITED
    joined = net > 0.0 and last - first > 1 and not locked  # its motor is the limiter's business
    even, torque = low + SAME[0] + SAME[1] * low, wheels.load[better] * radius_of(car, better)
    sliding = abs(net) > low * wheels.load[worse] * radius_of(car, worse)
    if joined or not sliding or low <= 0.0 or wheels.friction[better] <= even:
        return 0.0, False
    most = (even + lead * (REAR_SHARE if end else 1.0)) * torque
    if locked:  # what the one wheel cannot take goes to the other
        each = (most + low * wheels.load[worse] * radius_of(car, worse)) / 2.0
        cut_to(command, worse, each)
        cut_to(command, better, each)
        net += copysign(abs(net) - low * torque, net)
    else:
        cut_to(command, better, most)
    ahead = max(min(abs(net), most, wheels.friction[better] * torque) - low * torque, 0.0)
    moment = -side_of(better) * axle.track / 2.0 * ahead / radius_of(car, better)
    return moment if net > 0.0 else -moment, most < min(abs(net), wheels.friction[better] * torque)


def hold_straight(
    car: Vehicle,
    own: Split,
    chassis: ChassisState,
    wheels: WheelState,
    wanted: float,
    steers: bool,
    dt: float,
    command: WheelCommand,
) -> None:
    """`wanted` is the driver's yaw rate, and `steers` whether actuators will meet the moment."""
    front, front_held = _even_out(car, own.lead, wheels, command, 0)
    rear, rear_held = _even_out(car, own.lead, wheels, command, 1)
    own.moment, fading = front + rear, lag_share(dt, FORGETTING)
    if own.moment == 0.0:
        own.lead *= 1.0 - fading
        return
    pull = 1.0 if own.moment > 0.0 else -1.0
    yawing = pull * chassis.yaw_rate - max(pull * wanted, 0.0)
    drifting = smoothstep(-pull * chassis.side_slip, *MOST_SLIP) * (chassis.vx > 5.0)
    room = clip(1.0 - yawing / HELD - 2.0 * drifting, -2.0, 1.0 if front_held or rear_held else 0.0)
    own.lead = max(own.lead + dt * (RISING[1] if steers else RISING[0]) * room, 0.0)
