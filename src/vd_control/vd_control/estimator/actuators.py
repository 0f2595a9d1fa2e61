"""Where the controllers' commands will have brought the actuators."""

from typing import Annotated

from vd_control.estimator.ports import Inputs
from vd_control.lateness import Late, delay
from vd_control.wheel_torques import Delivered, follow, follow_torques
from vd_core.car.actuator import Actuator
from vd_core.numerics import clip
from vd_core.records import PerAxle, PerWheel, Record, Shape
from vd_core.vehicle import Vehicle


class Actuators(Record):
    wheels: Delivered
    torque: PerWheel  # of motor and brake together
    late_torque: Annotated[list[Late], Shape(4)]  # as the sensors see it
    suspension: PerWheel
    rudder: PerAxle
    wing: PerAxle
    rear_steer: float


def _moved(actuator: Actuator, command: float, position: float, dt: float) -> float:
    target = clip(command, actuator.low, actuator.high)
    return follow(target, actuator.lag, actuator.rate, position, dt)[0]


def follow_commands(
    car: Vehicle,
    own: Actuators,
    inputs: Inputs,
    speed: float,
    spin: PerWheel,
    latency: float,
    dt: float,
) -> None:
    wanted, aero, wheels = inputs.actuators, car.aero, own.wheels
    follow_torques(car, wheels, inputs.torques, speed, spin, dt)
    own.rear_steer = _moved(car.rear_steer, wanted.rear_steer, own.rear_steer, dt)
    for end in range(2):
        own.rudder[end] = _moved(
            aero.rudder_actuator, wanted.rudder_angle[end], own.rudder[end], dt
        )
        own.wing[end] = _moved(aero.wing_actuator, wanted.wing_angle[end], own.wing[end], dt)
    for wheel in range(4):
        against = clip(spin[wheel], -1.0, 1.0)
        own.torque[wheel] = wheels.mean_drive[wheel] - against * wheels.mean_brake[wheel]
        delay(own.late_torque[wheel], own.torque[wheel], latency, dt)
        force = wanted.suspension_force[wheel]
        own.suspension[wheel] = _moved(car.suspension, force, own.suspension[wheel], dt)
