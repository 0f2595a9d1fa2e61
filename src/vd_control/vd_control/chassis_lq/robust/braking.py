"""The last resort for a yaw moment: slowing one side of the car, then letting off the other."""

from math import sqrt

from vd_control.chassis_lq.robust.levers import grip_of
from vd_control.chassis_lq.robust.tuning import has_own_motor
from vd_control.split_friction import cut_to
from vd_core.car.actuator import UNLIMITED
from vd_core.car.driveline import add_torque, drive_range
from vd_core.msg import WheelCommand, WheelState
from vd_core.numerics import clip
from vd_core.vehicle import Vehicle, axle_of, radius_of, static_load

# Of its grip, what a front and a rear tyre may give up for braking though it is busy cornering.
AGAINST_THE_TURN, INTO_THE_TURN = (1.3, 0.0), (0.3, 0.3)
SHEDDING = 0.35  # of a rear tyre's side force, which costs it 6 % of that
REAR_MARGIN = 0.7  # of a rear tyre's friction, so that braking it does not start a slide


def _slow(car: Vehicle, speed: float, command: WheelCommand, wheel: int, torque: float) -> None:
    """A wheel's own motor regenerates before its brake is used."""
    if has_own_motor(car, wheel):
        taken = clip(command.drive_torque[wheel] - drive_range(car, wheel, speed)[0], 0.0, torque)
        command.drive_torque[wheel] -= taken
        torque -= taken
    add_torque(command, wheel, -torque)


def _room(
    car: Vehicle, tyres: WheelState, command: WheelCommand, wheel: int, turning_in: bool
) -> float:
    """The torque by which a wheel can be slowed further."""
    axle, radius, end = axle_of(car, wheel), radius_of(car, wheel), wheel // 2
    grip = grip_of(car, tyres, wheel) * (REAR_MARGIN if end else 1.0)
    least = (INTO_THE_TURN[end] if turning_in else AGAINST_THE_TURN[end]) * grip
    spare = radius * sqrt(max(grip**2 - tyres.force_y[wheel] ** 2, least**2))
    net = command.drive_torque[wheel] - command.brake_torque[wheel]
    most = axle.brake.high - (axle.motor.low if has_own_motor(car, wheel) else 0.0)
    return float(max(net + min(spare, most), 0.0))


def by_braking(
    car: Vehicle, moment: float, speed: float, ay: float, tyres: WheelState, command: WheelCommand
) -> float:
    """Gives the moment that is made. Both wheels of a locked axle feel what is done to one."""
    side, left = 0 if moment > 0.0 else 1, abs(moment)
    for wheel in (side, side + 2):
        axle = axle_of(car, wheel)
        lever = axle.track / 2.0 / radius_of(car, wheel) * (axle.differential.hold < UNLIMITED)
        if left * lever > 0.0:
            torque = min(left / lever, _room(car, tyres, command, wheel, moment * ay > 0.0))
            _slow(car, speed, command, wheel, torque)
            left -= torque * lever
    for wheel in (3 - side, 1 - side):
        axle, radius = axle_of(car, wheel), radius_of(car, wheel)
        lever = axle.track / 2.0 / radius * (axle.differential.hold < UNLIMITED)
        asked = command.brake_torque[wheel] - command.drive_torque[wheel]
        if left * lever > 1e-9 and asked > 0.0:
            given = min(asked, radius * grip_of(car, tyres, wheel))
            torque = min(left / lever, given)
            cut_to(command, wheel, given - torque)
            left -= torque * lever
    return moment - (left if moment > 0.0 else -left)


def relieve_the_rear(car: Vehicle, share: float, tyres: WheelState, command: WheelCommand) -> None:
    """In oversteer, take a share of their torque off the rear tyres, for their side force."""
    for wheel in range(0 if car.motor.high > 0.0 else 2, 4):
        net = command.drive_torque[wheel] - command.brake_torque[wheel]
        given = min(abs(net), radius_of(car, wheel) * grip_of(car, tyres, wheel))
        if share > 0.0 and (wheel >= 2 or net > 0.0):
            cut_to(
                command,
                wheel,
                (1.0 - share) * given + max(1.0 - 4.0 * share, 0.0) * (abs(net) - given),
            )


def shed_speed(
    car: Vehicle, used: float, speed: float, tyres: WheelState, command: WheelCommand
) -> None:
    """In understeer the rear tyres have grip to spare for slowing the car. `used` is in g."""
    for wheel in range(2, 4):
        net = command.drive_torque[wheel] - command.brake_torque[wheel]
        wanted = (
            SHEDDING * used * (tyres.load[wheel] or static_load(car, wheel)) * radius_of(car, wheel)
        )
        if -wanted < net <= 0.0:  # never against the driver's throttle
            _slow(car, speed, command, wheel, net + wanted)
