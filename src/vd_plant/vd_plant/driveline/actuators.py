"""Actuators with a lag, a rate limit and a range, and motors within their power and speed."""

from typing import Protocol

from vd_core.car.motors import deliver, motor_of, motor_share
from vd_core.engine.compiler import not_inlined
from vd_core.engine.lanes import each_wheel
from vd_core.msg import WheelCommand
from vd_core.numerics import clip
from vd_core.records import PerWheel
from vd_core.vehicle import Actuator, Vehicle, axle_of, side_of


class WheelTorques(Protocol):
    """The part of a plant's motion that the motors and brakes make up."""

    drive_torque: PerWheel
    brake_torque: PerWheel
    spin: PerWheel


def actuator_rate(actuator: Actuator, command: float, position: float, step: float) -> float:
    """How fast it moves. The lag is at least the integration `step`, to stay stable."""
    error = clip(command, actuator.low, actuator.high) - position
    return clip(error / max(actuator.lag, step), -actuator.rate, actuator.rate)


def wheel_actuator_rates(
    car: Vehicle, command: WheelCommand, motion: WheelTorques, rate: WheelTorques, step: float
) -> None:
    """The rates of a plant's `drive_torque` and `brake_torque` under a WheelCommand."""
    for wheel in each_wheel():
        axle = axle_of(car, wheel)
        rate.drive_torque[wheel] = actuator_rate(
            axle.motor, command.drive_torque[wheel], motion.drive_torque[wheel], step
        )
        rate.brake_torque[wheel] = actuator_rate(
            axle.brake,
            axle.brake_gain
            * max(0.0, command.brake_torque[wheel])
            * (1.0 + side_of(wheel) * car.brake_imbalance),
            motion.brake_torque[wheel],
            step,
        )


@not_inlined
def limit_motors(
    car: Vehicle,
    command: WheelCommand,
    speed: float,
    motion: WheelTorques,
    rate: WheelTorques,
    withheld: PerWheel,
    step: float,
) -> None:
    """For a car with a driveline: the rates of `drive_torque`, and how much of it is `withheld`.

    The limits act at once, since a wheel can spin up much faster than an engine's torque falls.
    """
    deliver(car, speed, motion.spin, command.drive_torque, rate.drive_torque)
    deliver(car, speed, motion.spin, motion.drive_torque, withheld)
    for wheel in range(4):
        motor, torque = motor_of(car, wheel), motion.drive_torque[wheel]
        fastest = motor_share(car, wheel) * motor.rate
        wanted = (rate.drive_torque[wheel] - torque) / max(motor.lag, step)
        rate.drive_torque[wheel] = clip(wanted, -fastest, fastest)
        withheld[wheel] = torque - withheld[wheel]
