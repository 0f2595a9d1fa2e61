"""The traction_limiter node: keeps each wheel's slip under a limit (Inoue 2013, and beyond)."""

from typing import Annotated

import vd_control.traction_limiter.smooth as smooth
from vd_control.split_friction import Split, hold_straight
from vd_control.traction_limiter.inoue import GUARD_SHARE, Config, Wheel, passed_share
from vd_control.traction_limiter.parameters import LimiterParameters
from vd_control.traction_limiter.peak_seeker import FIRST_SLIP, PeakSeeker
from vd_control.traction_limiter.ports import Inputs, Outputs
from vd_control.traction_limiter.rolling import STANDING, Rolling, look_at
from vd_control.traction_limiter.shared_motor import brake_the_excess
from vd_control.wheel_torques import Delivered, follow_torques, hurried
from vd_core.block import Block
from vd_core.car.driveline import share_motors
from vd_core.car.motors import motor_of, wheels_with
from vd_core.msg import WheelCommand
from vd_core.numerics import clip, smoothstep
from vd_core.records import Record, Shape, copy
from vd_core.vehicle import Vehicle, axle_of, radius_of, static_load

LOCKING = (0.3, 0.9)  # m/s over which a braked wheel goes from locked to its target slip
DEEP_SLIP = 0.6  # of a front wheel whose side force the chassis controller wants gone
STEERED_SLIP = 0.6  # of its slip angle that a front wheel may slip lengthways, so as still to brake


class State(Record):
    wheels: Annotated[list[Wheel], Shape(4)]
    observed: Annotated[list[smooth.Observed], Shape(4)]
    started: bool
    delivered: Delivered
    timing: smooth.Timing
    split: Split
    at: Rolling
    request: WheelCommand


def setup(parameters: LimiterParameters, car: Vehicle) -> tuple[Config, State]:
    config = Config(
        car=car,
        parameters=parameters,
        seeks=parameters.mode == "peak_seeking",
        lag=max(parameters.guard_lag, 1.5 * parameters.period),
    )
    return config, State(wheels=[Wheel(seeker=PeakSeeker(target=FIRST_SLIP))] * 4)


def _hurry(car: Vehicle, state: State, wanted: float) -> float:
    """What to pass, so that the actuator that takes the cut soon gives `wanted`."""
    at, given, timing = state.at, state.delivered, state.timing
    first, end = wheels_with(car, at.wheel)
    drive, brake = at.travel * given.drive[at.wheel], given.brake[at.wheel]
    motor_lag = motor_of(car, at.wheel).lag
    if at.sense > 0.0:  # a shared motor is hurried once for all its wheels
        lag = 0.0 if end - first > 1 else motor_lag
        return hurried(wanted, drive - brake, lag, timing.lag, timing.period)
    by_motor = wanted < -at.travel * state.request.drive_torque[at.wheel]
    lag = motor_lag if by_motor else axle_of(car, at.wheel).brake.lag
    return hurried(wanted, brake - drive, lag, timing.lag, timing.period)


def _smooth_share(time: float, config: Config, state: State, inputs: Inputs) -> tuple[float, float]:
    """How much of a wheel's request passes, and the slip that it is held to."""
    car, parameters, at, given = config.car, config.parameters, state.at, state.delivered
    wheel, own, dt = at.wheel, state.observed[at.wheel], parameters.period
    way, rest, sliding = at.sense * at.travel, static_load(car, wheel), at.tread - at.speed
    load = max(inputs.wheels.load[wheel] or rest, 0.2 * rest)
    torque = given.mean_drive[wheel] - at.travel * given.mean_brake[wheel]
    inertia = axle_of(car, wheel).wheel_inertia
    smooth.observe(own, state.timing, inertia, torque, at.spin, at.travel * sliding)
    use = max(way * own.road_torque / (radius_of(car, wheel) * load), 0.0)
    # A slow wheel's slip changes quickly, and so needs more room below the limit.
    most = GUARD_SHARE * parameters.slip_limit * (0.7 + 0.3 * smoothstep(at.speed, 1.0, 5.0))
    smooth.follow_load(own, state.timing, load)
    smooth.judge_tyre(car, own, wheel, load, way, at.speed)
    friction = inputs.wheels.friction[wheel] or 1.0
    slip = smooth.target_slip(car, own, wheel, load, use, friction, time, most, dt)
    if wheel < 2:
        slip = max(slip, min(STEERED_SLIP * at.sideways / max(at.speed, smooth.SLOW), most))
    if at.sense < 0.0:
        slip = max(slip, DEEP_SLIP * inputs.allocation.may_slide[wheel])
    ratio = 1.0 / (1.0 - slip) if at.sense > 0.0 else 1.0 - slip  # tread speed over road speed
    allowed = max(abs(ratio - 1.0) * at.speed, parameters.launch_speed)
    allowed += inputs.estimate.speed_error  # too much slip costs less than too little
    if at.sense < 0.0:
        allowed += (1.0 - smoothstep(at.speed, *LOCKING)) * at.speed
    share = 1.0
    if at.limits:
        wanted = smooth.ceiling(
            car,
            own,
            state.timing,
            wheel,
            load,
            way,
            at.sense * sliding,
            allowed,
            at.speed,
            at.sense * ratio * at.ax,
        )
        share = clip(_hurry(car, state, wanted) / at.asked, 0.0, 1.0)
    felt = way * own.sliding / max(at.speed, smooth.SLOW)
    smooth.watch_overshoot(own, felt, slip, dt)
    smooth.search(own.search, felt, use, share < 1.0 and at.speed > smooth.SLOW, dt)
    return share, slip


def _pass_on(at: Rolling, share: float, request: WheelCommand, command: WheelCommand) -> None:
    """Take the cut from what causes the slip: the motor in driving, brake and motor in braking."""
    cut, brake = (1.0 - share) * at.asked, request.brake_torque[at.wheel]
    off_brake = 0.0 if at.sense > 0.0 else min(cut, brake)
    command.brake_torque[at.wheel] = brake - off_brake
    off_motor = at.sense * at.travel * (cut - off_brake)
    command.drive_torque[at.wheel] = request.drive_torque[at.wheel] - off_motor


def _limit(
    time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs, wheel: int
) -> None:
    at = state.at
    look_at(config.car, config.parameters, inputs, state.request, wheel, at)
    if config.parameters.is_smooth:
        share, limit = _smooth_share(time, config, state, inputs)
    else:
        share, limit = passed_share(time, config, state.wheels[wheel], state.delivered, at)
    _pass_on(at, share, state.request, outputs.command)
    earlier = at.travel * (inputs.request.drive_torque[wheel] - state.request.drive_torque[wheel])
    earlier -= inputs.request.brake_torque[wheel] - state.request.brake_torque[wheel]
    outputs.status.slip_limit[wheel] = limit
    outputs.status.torque_cut[wheel] = at.travel * (at.sense * ((1.0 - share) * at.asked) + earlier)


def _follow_the_sound_wheel(inputs: Inputs, command: WheelCommand) -> None:
    """A wheel whose sensor has failed gets no more than the other one of its axle."""
    for wheel in range(4):
        if inputs.estimate.wheel_failed[wheel] > inputs.estimate.wheel_failed[wheel ^ 1]:
            request, other = inputs.request, wheel ^ 1
            drive, brake = request.drive_torque[wheel], request.brake_torque[wheel]
            if command.brake_torque[other] < request.brake_torque[other]:
                brake = min(brake, command.brake_torque[other])
            if abs(command.drive_torque[other]) < min(abs(request.drive_torque[other]), abs(drive)):
                drive = command.drive_torque[other]
            command.drive_torque[wheel], command.brake_torque[wheel] = drive, brake


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    car, parameters, timing, speed = config.car, config.parameters, state.timing, inputs.chassis.vx
    timing.period, timing.latency = parameters.period, parameters.latency + inputs.estimate.latency
    timing.lag = (
        smooth.loop_lag(timing.period, timing.latency)
        if config.parameters.is_smooth
        else config.lag
    )
    copy(inputs.request, state.request)
    alone = config.parameters.is_smooth and parameters.enabled and inputs.allocation.in_charge < 0.5
    if alone and parameters.braking and speed > STANDING:
        steered = (inputs.wheels.steer_angle[0] + inputs.wheels.steer_angle[1]) / 2.0
        wanted = speed * steered / car.wheelbase
        hold_straight(
            car,
            state.split,
            inputs.chassis,
            inputs.wheels,
            wanted,
            False,
            timing.period,
            state.request,
        )
    for wheel in range(4):
        if not state.started:
            state.wheels[wheel].spin = state.observed[wheel].spin = inputs.wheels.spin[wheel]
        _limit(time, config, state, inputs, outputs, wheel)
    _follow_the_sound_wheel(inputs, outputs.command)
    if parameters.enabled and car.has_driveline:
        brake_the_excess(car, speed, timing.lag, state.delivered, state.request, outputs.command)
        if speed > STANDING:
            share_motors(car, speed, outputs.command)
    follow_torques(car, state.delivered, outputs.command, speed, inputs.wheels.spin, timing.period)
    state.started = inputs.estimate.ready >= inputs.estimate.live


BLOCK = Block("traction_limiter", setup, step)
