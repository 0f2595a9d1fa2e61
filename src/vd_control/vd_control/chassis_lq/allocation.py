"""Turns a yaw moment into wheel torques."""

from math import sqrt

from vd_core.car.actuator import UNLIMITED
from vd_core.car.driveline import add_torque, drive_range
from vd_core.car.motors import wheels_with
from vd_core.msg import WheelCommand, WheelState
from vd_core.numerics import clip
from vd_core.records import PerWheel
from vd_core.vehicle import Vehicle, axle_of, radius_of, side_of, weight_share, wheel_position

MARGIN = 0.9  # of a tyre's friction, so that the traction limiter has no cause to act
LEAST_SHARE = (0.7, 0.2)  # of it that front and rear may always take from their side force


def by_weight(car: Vehicle, yaw_moment: float, command: WheelCommand) -> None:
    """Mori's eq 51."""
    for wheel in range(4):
        force = -weight_share(car, wheel) * yaw_moment / wheel_position(car, wheel)[1]
        add_torque(command, wheel, force * radius_of(car, wheel))


def _most_drive(car: Vehicle, wheels: WheelState, command: WheelCommand, wheel: int) -> float:
    """In N m. A wheel that shares its motor can only let off its brake."""
    if not car.has_driveline:
        return axle_of(car, wheel).motor.high
    first, end = wheels_with(car, wheel)
    if end - first > 1:
        return float(command.drive_torque[wheel])
    return drive_range(car, wheel, wheels.spin[wheel] * radius_of(car, wheel))[1]


def _room(
    car: Vehicle, wheels: WheelState, command: WheelCommand, wheel: int, direction: float
) -> tuple[float, float]:
    """The force that a wheel can add in a direction, and the part of its request that is idle."""
    axle, grip = axle_of(car, wheel), MARGIN * wheels.friction[wheel] * wheels.load[wheel]
    spare = sqrt(max(grip**2 - wheels.force_y[wheel] ** 2, (LEAST_SHARE[wheel // 2] * grip) ** 2))
    radius = radius_of(car, wheel)
    asked = (command.drive_torque[wheel] - command.brake_torque[wheel]) / radius
    given = clip(asked, -grip / MARGIN, grip / MARGIN)
    if axle.differential.hold >= UNLIMITED:  # both its wheels feel what is done to one
        return 0.0, asked - given
    torque = _most_drive(car, wheels, command, wheel) if direction > 0.0 else axle.brake.high
    most = min(spare, torque / radius)
    return max(0.0, most - direction * given), asked - given


def by_grip(
    car: Vehicle, yaw_moment: float, wheels: WheelState, room: PerWheel, command: WheelCommand
) -> float:
    """Within what each tyre and actuator has left. Gives the moment that this makes.

    One side pushes as much as the other holds back, for as long as both can, so that the speed
    stays. Then the braking side does the rest.
    """
    turn = 1.0 if yaw_moment > 0.0 else -1.0
    braking = pushing = 0.0  # the most moment that each side can give
    for wheel in range(4):
        room[wheel] = _room(car, wheels, command, wheel, -turn * side_of(wheel))[0]
        moment = room[wheel] * axle_of(car, wheel).track / 2.0
        braking, pushing = (
            (braking + moment, pushing) if side_of(wheel) == turn else (braking, pushing + moment)
        )
    wanted = abs(yaw_moment)
    # Letting off a brake adds no drive, so under braking the pushing side may do more than half.
    slowing = command.brake_torque[0] + command.brake_torque[1] > 0.0
    pushed = min(
        pushing, max(wanted / 2.0, wanted - braking) if slowing else min(wanted / 2.0, braking)
    )
    braked = min(braking, wanted - pushed)
    for wheel in range(4):
        direction = -turn * side_of(wheel)
        used, most = (braked, braking) if direction < 0.0 else (pushed, pushing)
        if used > 0.0 and room[wheel] > 0.0:
            idle = _room(car, wheels, command, wheel, direction)[1]
            force = direction * room[wheel] * used / most - (
                idle if idle * direction < 0.0 else 0.0
            )
            add_torque(command, wheel, force * radius_of(car, wheel))
    return turn * (braked + pushed)
