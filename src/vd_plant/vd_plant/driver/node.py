"""The driver node: steering, pedals and speed requests that follow a script."""

import logging

from vd_core.block import Block, Messages, topic
from vd_core.car.driveline import drive_range, force_of, running_resistance
from vd_core.car.gears import in_reverse, push
from vd_core.errors import InputError
from vd_core.msg import ChassisState, Odometry
from vd_core.profile import Profile, profile, value_at
from vd_core.records import Record
from vd_core.roads.line import RoadLine
from vd_core.vehicle import Vehicle
from vd_plant.driver.lap_plan import LapPlan, plan_lap
from vd_plant.driver.lapping import Progress, count_laps, steer_on_road, work_pedals
from vd_plant.driver.parameters import DriverParameters
from vd_plant.driver.path_following import Memory, Route, route, steer_along, steering_for
from vd_plant.driver.waveform import Sine, sine_at
from vd_plant.odometry import level


class Inputs(Messages):
    chassis = topic("state/chassis", optional=True)
    odom = topic("odom", optional=True)


class Outputs(Messages):
    steer = topic("command/steer")
    wheels = topic("command/wheels")
    request = topic("request/speed")
    differential = topic("request/afs")
    status = topic("status/test")


class Config(Record):
    car: Vehicle
    parameters: DriverParameters
    sine: Sine
    route: Route
    line: RoadLine
    plan: LapPlan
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


class State(Memory):
    progress: Progress
    odom: Odometry  # as the driver sees it, from above


def _road(parameters: DriverParameters, car: Vehicle) -> tuple[RoadLine, LapPlan]:
    road, lap = parameters.road, parameters.lap
    if parameters.path.shape != "road":
        return RoadLine(), LapPlan()
    if not road.centre_line:
        raise InputError("driver.path.shape: road needs chassis.road.centre_line")
    if not lap.grip_share:
        return road.line(), LapPlan()
    line, slopes = road.line(), (road.grade, road.bank)
    return line, plan_lap(car, line, slopes, road.friction, lap.grip_share, lap.top_speed)


def _limited_sine(parameters: DriverParameters, car: Vehicle) -> Sine:
    sine, limit = parameters.sine, parameters.sine_limit
    if not (limit.lateral_acceleration and limit.speed):
        return sine
    most = steering_for(car, limit.lateral_acceleration, limit.speed)
    return sine.model_copy(update={"amplitude": min(max(sine.amplitude, -most), most)})


def setup(parameters: DriverParameters, car: Vehicle) -> tuple[Config, State]:
    line, plan = _road(parameters, car)
    if parameters.reverses and not any(drive_range(car, wheel, -1.0)[0] for wheel in range(4)):
        logging.getLogger("vd").warning("the car cannot reverse; give its motor a low or a reverse")
    names = [name for name, kind in Config.__annotations__.items() if kind is Profile]
    profiles = {name: profile(getattr(parameters, name)) for name in names}
    config = Config(
        **profiles | {"speed": profile(parameters.cycle or parameters.speed)},
        car=car,
        sine=_limited_sine(parameters, car),
        route=route(parameters.path, car, parameters.period),
        line=line,
        plan=plan,
        parameters=parameters,
        preview=parameters.preview if parameters.cycle else 0.0,
        beats_resistance=bool(parameters.acceleration or parameters.hold_speed),
        hold_gain=parameters.hold_gain if parameters.hold_speed else 0.0,
    )
    return config, State(progress=Progress(distance=parameters.road.start))


def _steering(time: float, config: Config, state: State, odom: Odometry) -> float:
    car, parameters, way = config.car, config.parameters, config.route
    angle = value_at(config.steering, time) + sine_at(config.sine, time)
    if not (way.follows and odom.live):
        return angle
    if not way.road:
        return angle + steer_along(car, parameters.path, way, state, odom)
    return angle + steer_on_road(
        car,
        parameters.path,
        way,
        config.line,
        parameters.road.friction,
        state.reverse,
        state.progress,
        odom,
        parameters.period,
    )


def _scripted_force(time: float, config: Config, reverse: bool, chassis: ChassisState) -> float:
    car = config.car
    slow_by = value_at(config.hold_speed, time) - chassis.vx if chassis.live else 0.0
    force = car.mass * (value_at(config.acceleration, time) + config.hold_gain * slow_by)
    if config.beats_resistance:
        force += running_resistance(car, min(chassis.vx, 0.0) if reverse else max(chassis.vx, 0.0))
    return force + force_of(car, value_at(config.torque, time))


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    car, parameters, request = config.car, config.parameters, outputs.request
    state.reverse = in_reverse(state.reverse, value_at(config.hold_speed, time))
    if config.route.follows:
        level(inputs.odom, state.odom)
    outputs.steer.angle = _steering(time, config, state, state.odom)
    extra = sine_at(parameters.differential_sine, time)
    outputs.differential.angle = value_at(config.differential, time) + extra

    if parameters.lap.grip_share > 0.0:
        work_pedals(
            car,
            config.plan,
            config.line,
            state.progress,
            inputs.chassis,
            outputs.steer.angle,
            outputs.wheels,
        )
        count_laps(
            time, parameters.lap, config.line, parameters.road.start, state.progress, outputs.status
        )
    else:
        force = _scripted_force(time, config, state.reverse, inputs.chassis)
        push(car, force, inputs.chassis.vx, state.reverse, outputs.wheels)

    request.speed = value_at(config.speed, time + config.preview)
    request.pedal = value_at(config.pedal, time)
    request.emergency = value_at(config.emergency, time)
    request.acceleration_limit = value_at(config.acceleration_limit, time)
    request.jerk_limit = value_at(config.jerk_limit, time)
    request.jerk_rate_limit = value_at(config.jerk_rate_limit, time)


BLOCK = Block("driver", setup, step)
