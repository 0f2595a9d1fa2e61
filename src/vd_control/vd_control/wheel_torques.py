"""What motors and brakes make of their commands, by their models."""

from math import copysign

from vd_core.car.motors import deliver, motor_of, motor_share
from vd_core.msg import WheelCommand
from vd_core.numerics import clip, lag_share
from vd_core.records import PerWheel, Record
from vd_core.vehicle import Vehicle, axle_of


class Delivered(Record):
    """In N m."""

    possible: PerWheel  # of the commanded drive torque
    drive: PerWheel
    brake: PerWheel
    mean_drive: PerWheel  # over the last period
    mean_brake: PerWheel


def follow(
    target: float, lag: float, rate: float, position: float, dt: float
) -> tuple[float, float]:
    """Where an actuator is after `dt`, and its mean on the way."""
    gap, share = target - position, lag_share(dt, lag)
    if abs(share * gap) > rate * dt:
        change = copysign(rate * dt, gap)
        return position + change, position + change / 2.0
    return position + share * gap, position + (1.0 - share * lag / dt) * gap


def follow_torques(
    car: Vehicle, own: Delivered, command: WheelCommand, speed: float, spin: PerWheel, dt: float
) -> None:
    deliver(car, speed, spin, command.drive_torque, own.possible)
    for wheel in range(4):
        motor, brake = motor_of(car, wheel), axle_of(car, wheel).brake
        rate = motor_share(car, wheel) * motor.rate
        own.drive[wheel], own.mean_drive[wheel] = follow(
            own.possible[wheel], motor.lag, rate, own.drive[wheel], dt
        )
        pressed = clip(command.brake_torque[wheel], brake.low, brake.high)
        own.brake[wheel], own.mean_brake[wheel] = follow(
            pressed, brake.lag, brake.rate, own.brake[wheel], dt
        )


def hurried(wanted: float, now: float, lag: float, quickest: float, dt: float) -> float:
    """The command under which an actuator of this `lag` answers as one of `quickest` would."""
    return now + max(1.0, lag_share(dt, quickest) / lag_share(dt, lag)) * (wanted - now)
