"""The driver node: steering, pedals and speed requests that follow a script."""

from pathlib import Path
from typing import Literal

from pydantic import field_validator, model_validator

import vd_plant.driver.path_following as path_following
from vd_core.block import Block, Messages, Parameters, period_setting, topic
from vd_core.car.driveline import distribute, running_resistance
from vd_core.profile import Points, Profile, profile, read_points, value_at, within
from vd_core.records import Record
from vd_core.schema import setting
from vd_core.vehicle import Vehicle
from vd_plant.driver.path_following import Memory, Route, route, steer_along
from vd_plant.driver.waveform import Sine, sine_at

SPEED_NAMES = ("speed", "v", "vx", "velocity", "vehicle speed", "target speed", "cycle")


class DriverParameters(Parameters):
    period: float = period_setting(0.01)
    steering: Points = setting([], "rad", "Hand-wheel angle.")
    sine: Sine = Sine()
    path: path_following.Path = path_following.Path()
    differential: Points = setting(
        [], "rad", "Angle asked of `afs`, where its source is the topic."
    )
    differential_sine: Sine = Sine()
    acceleration: Points = setting(
        [], "m/s^2", "Asked of motors and brakes, open loop, on top of running resistance."
    )
    hold_speed: Points = setting(
        [], "m/s", "A speed that the driver corrects the acceleration towards."
    )
    hold_gain: float = setting(2.0, "1/s", "Acceleration for each m/s of error.", ge=0, le=50)
    torque: Points = setting([], "N m", "For all wheels together; negative brakes.")
    speed: Points = setting([], "m/s", "Target for `speed_pattern`.")
    cycle: Points = setting([], "m/s", "A speed trace to follow, usually a CSV file.")
    cycle_unit: Literal["", "m/s", "km/h", "mph"] = setting("", "", "Where the header gives none.")
    preview: float = setting(0.5, "s", "How far ahead the cycle is read.", ge=0, le=10)
    pedal: Points = setting([], "1", "Accelerator travel up to 1, or brake travel down to -1.")
    emergency: Points = setting([], "1", "Above 0.5 asks for an emergency stop.")
    acceleration_limit: Points = setting([], "m/s^2", "Replaces `speed_pattern`'s, unless 0.")
    jerk_limit: Points = setting([], "m/s^3", "Likewise.")
    jerk_rate_limit: Points = setting([], "m/s^4", "Likewise.")

    @classmethod
    def points_from(cls, path: Path, name: str, given: dict[str, object]) -> list[list[float]]:
        if name != "cycle":
            return super().points_from(path, name, given)
        unit = str(given.get("cycle_unit") or "")
        points = read_points(path, SPEED_NAMES, "m/s", unit, ", or set driver.cycle_unit")
        return [[time - points[0][0], speed] for time, speed in points]

    _speeds = field_validator("speed", "cycle")(within(0, 300))
    _pedal = field_validator("pedal")(within(-1, 1))
    _emergency = field_validator("emergency")(within(0, 1))
    _limits = field_validator("acceleration_limit", "jerk_limit", "jerk_rate_limit")(within(0, 100))

    @model_validator(mode="after")
    def _one_target(self) -> "DriverParameters":
        if self.speed and self.cycle:
            raise ValueError("give speed or cycle, and set the other to []")
        return self

    def silent_outputs(self) -> set[str]:
        asks = {
            "request": self.speed or self.cycle or self.pedal or self.emergency,
            "differential": self.differential or self.differential_sine.amplitude,
        }
        return {field for field, given in asks.items() if not given}

    def natural_duration(self) -> float | None:
        return self.cycle[-1][0] if self.cycle else None


class Inputs(Messages):
    chassis = topic("state/chassis", optional=True)
    odom = topic("odom", optional=True)


class Outputs(Messages):
    steer = topic("command/steer")
    wheels = topic("command/wheels")
    request = topic("request/speed")
    differential = topic("request/afs")


class Config(Record):
    car: Vehicle
    parameters: DriverParameters
    route: Route
    steering: Profile
    differential: Profile
    acceleration: Profile
    hold_speed: Profile
    torque: Profile
    speed: Profile
    pedal: Profile
    emergency: Profile
    acceleration_limit: Profile
    jerk_limit: Profile
    jerk_rate_limit: Profile
    preview: float
    beats_resistance: bool
    hold_gain: float


def setup(parameters: DriverParameters, car: Vehicle) -> tuple[Config, Memory]:
    names = [name for name, kind in Config.__annotations__.items() if kind is Profile]
    profiles = {name: profile(getattr(parameters, name)) for name in names}
    config = Config(
        **profiles | {"speed": profile(parameters.cycle or parameters.speed)},
        car=car,
        route=route(parameters.path, car, parameters.period),
        parameters=parameters,
        preview=parameters.preview if parameters.cycle else 0.0,
        beats_resistance=bool(parameters.acceleration or parameters.hold_speed),
        hold_gain=parameters.hold_gain if parameters.hold_speed else 0.0,
    )
    return config, Memory()


def step(time: float, config: Config, state: Memory, inputs: Inputs, outputs: Outputs) -> None:
    car, request = config.car, outputs.request
    outputs.steer.angle = value_at(config.steering, time) + sine_at(config.parameters.sine, time)
    if config.route.follows and inputs.odom.live:
        outputs.steer.angle += steer_along(
            car, config.parameters.path, config.route, state, inputs.odom
        )
    extra = sine_at(config.parameters.differential_sine, time)
    outputs.differential.angle = value_at(config.differential, time) + extra

    slow_by = value_at(config.hold_speed, time) - inputs.chassis.vx if inputs.chassis.live else 0.0
    force = car.mass * (value_at(config.acceleration, time) + config.hold_gain * slow_by)
    if config.beats_resistance:
        force += running_resistance(car, max(inputs.chassis.vx, 0.0))
    distribute(car, force + value_at(config.torque, time) / car.wheel_radius, outputs.wheels)

    request.speed = value_at(config.speed, time + config.preview)
    request.pedal = value_at(config.pedal, time)
    request.emergency = value_at(config.emergency, time)
    request.acceleration_limit = value_at(config.acceleration_limit, time)
    request.jerk_limit = value_at(config.jerk_limit, time)
    request.jerk_rate_limit = value_at(config.jerk_rate_limit, time)


BLOCK = Block("driver", setup, step)
