"""The traction_limiter node: keeps each wheel's slip under a limit (Inoue 2013, and beyond).

Speeds and torques here are positive in the direction of travel.
"""

from math import cos, sin, sqrt
from typing import Annotated

from vd_control.traction_limiter.parameters import LimiterParameters
from vd_control.traction_limiter.peak_seeker import FIRST_SLIP, PeakSeeker, seek, wobbled_target
from vd_control.traction_limiter.shared_motor import brake_the_excess
from vd_control.wheel_torques import Delivered, follow
from vd_core.block import Block, Messages, topic
from vd_core.car.driveline import equilibrium_share, share_motors, slip_law_gain
from vd_core.car.motors import deliver, motor_of, motor_share, wheels_with
from vd_core.msg import ChassisState, WheelCommand
from vd_core.numerics import clip, lag_share
from vd_core.records import PerWheel, Record, Shape
from vd_core.vehicle import Vehicle, axle_of, radius_of, wheel_position

STANDING = 0.3  # m/s; below this, brakes may lock and the request gives the direction of travel
GUARD_SHARE = 0.93  # of the slip limit; the rest is room for the guard's own overshoot


class Inputs(Messages):
    chassis = topic("state/chassis")
    wheels = topic("state/wheels")
    request = topic("command/wheels")


class Outputs(Messages):
    command = topic("command/wheels")
    status = topic("status/traction")


class Config(Record):
    car: Vehicle
    parameters: LimiterParameters
    seeks: bool
    lag: float


class Wheel(Record):
    spin: float  # at the last step
    drive: float  # what motor and brake deliver, by their models
    brake: float
    mean_drive: float  # over the last period
    mean_brake: float
    road_torque: float  # observed; positive when the tyre pushes forwards
    slip: float  # filtered as the road torque is
    seeker: PeakSeeker


class State(Record):
    wheels: Annotated[list[Wheel], Shape(4)]
    started: bool
    delivered: Delivered
    possible: PerWheel  # of the commanded drive torque


def setup(parameters: LimiterParameters, car: Vehicle) -> tuple[Config, State]:
    config = Config(
        car=car,
        parameters=parameters,
        seeks=parameters.mode == "peak_seeking",
        lag=max(parameters.guard_lag, 1.5 * parameters.period),
    )
    return config, State(wheels=[Wheel(seeker=PeakSeeker(target=FIRST_SLIP))] * 4)


def paper_share(
    car: Vehicle, parameters: LimiterParameters, index: int, slip: float, sense: float
) -> float:
    """Eq 12: the share of the request that passes. `sense` is 1 in driving and -1 in braking."""
    limit, size = parameters.slip_limit, max(sense * slip, 0.0)
    if size >= limit:
        return 0.0
    gain = parameters.gain or slip_law_gain(car, index, limit, sense * parameters.matched_slip)
    return min(1.0, gain * sqrt(limit - size) / equilibrium_share(car, index, sense * size))


def _hub_speed(car: Vehicle, index: int, chassis: ChassisState, steer: float) -> float:
    """Along the wheel's own heading, positive forwards."""
    x, y = wheel_position(car, index)
    ahead, left = chassis.vx - y * chassis.yaw_rate, chassis.vy + x * chassis.yaw_rate
    return cos(steer) * ahead + sin(steer) * left


def _observe(
    config: Config, wheel: Wheel, index: int, spin: float, slip: float, travel: float
) -> None:
    """The road takes whatever torque does not speed the wheel up."""
    dt, inertia = config.parameters.period, axle_of(config.car, index).wheel_inertia
    taken = wheel.mean_drive - travel * wheel.mean_brake - inertia * (spin - wheel.spin) / dt
    wheel.road_torque += lag_share(dt, config.lag) * (taken - wheel.road_torque)
    wheel.slip += lag_share(dt, config.lag) * (slip - wheel.slip)
    wheel.spin = spin


def _ceiling(
    config: Config,
    wheel: Wheel,
    index: int,
    limit: float,
    speed: float,
    ax: float,
    travel: float,
    sense: float,
) -> float:
    """The most torque, in the `sense` of the request, that brings the tread to the limit gently."""
    axle, radius = axle_of(config.car, index), radius_of(config.car, index)
    ratio = 1.0 / (1.0 - limit) if sense > 0.0 else 1.0 - limit  # tread speed over road speed
    allowed = max(abs(ratio - 1.0) * speed, config.parameters.launch_speed)
    room = allowed - sense * (travel * radius * wheel.spin - speed)
    speeding_up = sense * ratio * ax + room / (4.0 * config.lag)
    wanted = sense * travel * wheel.road_torque + axle.wheel_inertia / radius * speeding_up
    # Ask for more of the change than is wanted, to make up for the actuator's lag.
    delivered = sense * (travel * wheel.drive - wheel.brake)
    lag = motor_of(config.car, index).lag if sense > 0.0 else axle.brake.lag
    first, end = wheels_with(config.car, index)
    if sense > 0.0 and end - first > 1:  # a shared motor is hurried once for all its wheels
        return wanted
    return delivered + max(1.0, lag / config.lag) * (wanted - delivered)


def _limit(
    time: float, config: Config, wheel: Wheel, index: int, inputs: Inputs, outputs: Outputs
) -> None:
    car, parameters, chassis = config.car, config.parameters, inputs.chassis
    drive, brake = inputs.request.drive_torque[index], inputs.request.brake_torque[index]
    hub = _hub_speed(car, index, chassis, inputs.wheels.steer_angle[index])
    travel = -1.0 if (hub if abs(hub) > STANDING else drive) < 0.0 else 1.0
    speed, tread = travel * hub, travel * radius_of(car, index) * inputs.wheels.spin[index]
    least = parameters.launch_speed / parameters.slip_limit if parameters.guard else 0.1
    slip = (tread - speed) / max(abs(tread), abs(speed), least)
    _observe(config, wheel, index, inputs.wheels.spin[index], slip, travel)

    net = travel * drive - brake
    sense, limit, share = (1.0 if net > 0.0 else -1.0), parameters.slip_limit, 1.0
    acts = net > 0.0 or (net < 0.0 and parameters.braking and speed > STANDING)
    if parameters.enabled and acts:
        held = wobbled_target(wheel.seeker, time) if config.seeks else GUARD_SHARE * limit
        if config.seeks:
            limit = wheel.seeker.target
        else:
            share = paper_share(car, parameters, index, slip, sense)
        if parameters.guard or config.seeks:
            ceiling = _ceiling(
                config, wheel, index, held, speed, travel * chassis.ax, travel, sense
            )
            share = clip(ceiling / abs(net), 0.0, share)
    if config.seeks:
        limited = share < 1.0 and speed * wheel.seeker.target > parameters.launch_speed
        force, most = sense * travel * wheel.road_torque, GUARD_SHARE * parameters.slip_limit
        seek(wheel.seeker, sense * wheel.slip, force, limited, most, parameters.period)

    # Take the cut from what causes the slip: the motor in driving, brake and motor in braking.
    cut = (1.0 - share) * abs(net)
    off_brake = 0.0 if sense > 0.0 else min(cut, brake)
    outputs.command.brake_torque[index] = brake - off_brake
    outputs.command.drive_torque[index] = drive - sense * travel * (cut - off_brake)
    outputs.status.slip_limit[index] = limit
    outputs.status.torque_cut[index] = sense * travel * cut


def _model_actuators(config: Config, state: State, inputs: Inputs, command: WheelCommand) -> None:
    car, dt = config.car, config.parameters.period
    deliver(car, inputs.chassis.vx, inputs.wheels.spin, command.drive_torque, state.possible)
    for index in range(4):
        wheel, motor, brake = state.wheels[index], motor_of(car, index), axle_of(car, index).brake
        rate = motor_share(car, index) * motor.rate
        wheel.drive, wheel.mean_drive = follow(
            state.possible[index], motor.lag, rate, wheel.drive, dt
        )
        pressed = clip(command.brake_torque[index], brake.low, brake.high)
        wheel.brake, wheel.mean_brake = follow(pressed, brake.lag, brake.rate, wheel.brake, dt)


def _fit_to_driveline(config: Config, state: State, inputs: Inputs, command: WheelCommand) -> None:
    car, speed, now = config.car, inputs.chassis.vx, state.delivered
    for index in range(4):
        now.drive[index], now.brake[index] = state.wheels[index].drive, state.wheels[index].brake
    brake_the_excess(car, speed, config.lag, now, inputs.request, command)
    if speed > STANDING:
        share_motors(car, speed, command)


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    for index in range(4):
        wheel = state.wheels[index]
        if not state.started:
            wheel.spin = inputs.wheels.spin[index]
        _limit(time, config, wheel, index, inputs, outputs)
    if config.parameters.enabled and config.car.has_driveline:
        _fit_to_driveline(config, state, inputs, outputs.command)
    _model_actuators(config, state, inputs, outputs.command)
    state.started = True


BLOCK = Block("traction_limiter", setup, step)
