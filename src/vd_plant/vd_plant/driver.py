"""The driver node: steering and pedal inputs that follow a script."""

from vd_core.block import Block, Messages, Parameters, period_setting, topic
from vd_core.driveline import distribute, running_resistance
from vd_core.profile import Points, Profile, profile, value_at
from vd_core.records import Record
from vd_core.schema import setting
from vd_core.vehicle import Vehicle


class DriverParameters(Parameters):
    period: float = period_setting(0.01)
    steering: Points = setting([], "rad", "Hand-wheel angle over time.")
    acceleration: Points = setting(
        [], "m/s^2", "Asked of motors and brakes, open loop, on top of running resistance."
    )


class Inputs(Messages):
    chassis = topic("state/chassis", optional=True)


class Outputs(Messages):
    steer = topic("command/steer")
    wheels = topic("command/wheels")


class Config(Record):
    car: Vehicle
    steering: Profile
    acceleration: Profile
    coasts: bool


def setup(parameters: DriverParameters, car: Vehicle) -> tuple[Config, Record]:
    config = Config(
        car=car,
        steering=profile(parameters.steering),
        acceleration=profile(parameters.acceleration),
        coasts=not parameters.acceleration,
    )
    return config, Record()


def step(time: float, config: Config, state: Record, inputs: Inputs, outputs: Outputs) -> None:
    car = config.car
    outputs.steer.angle = value_at(config.steering, time)
    force = 0.0
    if not config.coasts:
        resistance = running_resistance(car, max(inputs.chassis.vx, 0.0))
        force = car.mass * value_at(config.acceleration, time) + resistance
    distribute(car, force, outputs.wheels)


BLOCK = Block("driver", setup, step)
