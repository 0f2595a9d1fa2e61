"""Shares a yaw moment among what wears nothing: front and rear steer, rudders and wheel motors.

Each takes the same share of its range, within what it and its tyres have left. What one cannot
take goes to the others.
"""

from math import atan2, sqrt
from typing import Annotated

from vd_control.chassis_lq.allocation import MARGIN
from vd_control.chassis_lq.ports import Inputs, Outputs
from vd_control.chassis_lq.robust.envelope import HOLDING, PEAK, Envelope, slip_limit
from vd_control.chassis_lq.robust.tuning import Tuning, has_own_motor
from vd_control.grip import secant_along
from vd_core.car.aero import dynamic_pressure, rudder_of
from vd_core.car.driveline import drive_range
from vd_core.msg import WheelCommand, WheelState
from vd_core.numerics import clip, smoothstep
from vd_core.records import Array, Record, Shape, clear
from vd_core.vehicle import Vehicle, axle_of, radius_of, static_load, wheel_position

STEER, RUDDER, MOTORS, LEVERS = 0, 2, 4, 6  # of each kind, the front one and then the rear one
FRONT_RANGE = 0.06  # rad at the road wheels that active front steering may add
BUSY = (0.3, 0.7)  # front slip angle, over that of the peak
MOTOR_SHARE = 0.3  # motors use up grip that steering does not, so they take less of their range
PerLever = Annotated[Array, Shape(LEVERS)]


class Levers(Record):
    """Steering and rudders are in rad, and an axle's motors in N more on its right wheel."""

    effect: PerLever  # N m for each of those
    reach: PerLever  # its range, as far as it is to be used
    low: PerLever
    high: PerLever
    position: PerLever


def grip_of(car: Vehicle, tyres: WheelState, wheel: int) -> float:
    """In N. Where nothing is known of the tyres, that of the wheel at rest on a dry road."""
    known: float = tyres.friction[wheel] * tyres.load[wheel]
    return known if tyres.friction[wheel] > 0.0 else static_load(car, wheel)


def _steering(
    car: Vehicle,
    tuning: Tuning,
    own: Levers,
    envelope: Envelope,
    inputs: Inputs,
    end: int,
    crab: float,
    front_steer: float,
) -> None:
    """A wheel is not steered past its tyre's peak, nor further where it is past that already."""
    chassis, tyres, arm = inputs.chassis, inputs.tyres, wheel_position(car, 2 * end)[0]
    low, high = car.rear_steer.low, car.rear_steer.high
    slip = -atan2(chassis.vy + arm * chassis.yaw_rate, max(chassis.vx, 1.0))
    if end == 0:
        low, high = -FRONT_RANGE * front_steer, FRONT_RANGE * front_steer
        slip += inputs.steering.hand_angle / car.steering.ratio
    else:  # with the front tyres at their limit, the rear ones must not give up side force
        spare = 1.0 - smoothstep(abs(envelope.front_slip), *BUSY)
        low, high = (spare * low, high) if envelope.front_slip > 0.0 else (low, spare * high)
    most = slip_limit(car, envelope.grip, end, PEAK if end == 0 else HOLDING)
    stiffness = 0.0
    for wheel in range(2 * end, 2 * end + 2):
        load, tyre = max(tyres.load[wheel], 1.0), axle_of(car, wheel).tyre
        stiffness += secant_along(tyre, load, tyres.force_x[wheel], tyres.slip_ratio[wheel]) / 2.0
    lever = STEER + end
    own.effect[lever] = arm * tuning.stiffness[end] * max(stiffness, 0.3)
    own.reach[lever] = (high - low) / 2.0 * (tuning.rear_steer_share if end else 1.0)
    own.low[lever], own.high[lever] = clip(-most - slip, low, 0.0), clip(most - slip, 0.0, high)
    own.position[lever] = crab


def _rudder(car: Vehicle, own: Levers, speed: float, end: int) -> None:
    rudder, actuator, lever = rudder_of(car.aero, end), car.aero.rudder_actuator, RUDDER + end
    lift = dynamic_pressure(car.aero, speed) * rudder.area * rudder.lift_slope
    own.effect[lever], own.reach[lever] = (
        lift * rudder.position,
        (actuator.high - actuator.low) / 2.0,
    )
    own.low[lever], own.high[lever] = actuator.low, actuator.high


def _motors(car: Vehicle, own: Levers, inputs: Inputs, command: WheelCommand, end: int) -> None:
    """One pushes as much more as the other pushes less, so that the speed stays."""
    lever, radius, tyres = MOTORS + end, radius_of(car, 2 * end), inputs.tyres
    least, most = drive_range(car, 2 * end, inputs.chassis.vx)
    own.effect[lever] = axle_of(car, 2 * end).track
    own.low[lever], own.high[lever] = -1e9, 1e9
    for wheel in range(2 * end, 2 * end + 2):
        grip, drive = MARGIN * grip_of(car, tyres, wheel), command.drive_torque[wheel]
        spare = radius * sqrt(max(grip**2 - tyres.force_y[wheel] ** 2, (0.25 * grip) ** 2))
        net = drive - command.brake_torque[wheel]
        more = max(min(most - drive, spare - net), 0.0) / radius
        less = max(min(drive - least, spare + net), 0.0) / radius
        up, down = (more, less) if wheel % 2 else (less, more)
        own.low[lever], own.high[lever] = max(own.low[lever], -down), min(own.high[lever], up)
        own.reach[lever] += MOTOR_SHARE * min((most - least) / 2.0 / radius, grip) / 2.0


def survey(
    car: Vehicle,
    tuning: Tuning,
    own: Levers,
    envelope: Envelope,
    inputs: Inputs,
    crab: float,
    front_steer: float,
    command: WheelCommand,
) -> None:
    """What each lever can do now."""
    clear(own)
    for end in range(2):
        _steering(car, tuning, own, envelope, inputs, end, crab, front_steer)
        if tuning.aero:
            _rudder(car, own, inputs.chassis.vx, end)
        if has_own_motor(car, 2 * end):
            _motors(car, own, inputs, command, end)


def moment_of(own: Levers, first: int, end: int) -> float:
    moment = 0.0
    for lever in range(first, end):
        moment += own.effect[lever] * own.position[lever]
    return moment


def most_moment(own: Levers) -> float:
    """Half of what they can make together, either way."""
    moment = 0.0
    for lever in range(LEVERS):
        moment += abs(own.effect[lever]) * own.reach[lever] / 2.0
    return moment


def share_out(own: Levers, moment: float, count: int) -> None:
    """Add to the moment of the first `count` levers. Each pass meets it, or fills one lever."""
    wanted = moment + moment_of(own, 0, count)
    for lever in range(count):
        own.position[lever] = clip(own.position[lever], own.low[lever], own.high[lever])
    for _ in range(count):
        missing, free = wanted - moment_of(own, 0, count), 0.0
        for lever in range(count):
            end = own.high[lever] if missing * own.effect[lever] > 0.0 else own.low[lever]
            free += abs(own.effect[lever]) * own.reach[lever] * (own.position[lever] != end)
        if free == 0.0 or abs(missing) < 1e-9 * free:
            return
        for lever in range(count):
            way = 0.0 if own.effect[lever] == 0.0 else 1.0 if own.effect[lever] > 0.0 else -1.0
            moved = own.position[lever] + way * own.reach[lever] * missing / free
            own.position[lever] = clip(moved, own.low[lever], own.high[lever])


def write_levers(car: Vehicle, own: Levers, outputs: Outputs) -> None:
    outputs.allocation.front_steer = own.position[STEER]
    outputs.actuators.rear_steer = own.position[STEER + 1]
    for end in range(2):
        outputs.actuators.rudder_angle[end] = own.position[RUDDER + end]
        torque = own.position[MOTORS + end] * radius_of(car, 2 * end)
        outputs.wheels.drive_torque[2 * end] -= torque
        outputs.wheels.drive_torque[2 * end + 1] += torque
    outputs.allocation.by_steering = moment_of(own, 0, MOTORS)
    outputs.allocation.by_motors = moment_of(own, MOTORS, LEVERS)
