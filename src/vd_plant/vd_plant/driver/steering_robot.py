"""The steering robot: test procedures whose steering depends on how the car has answered so far."""

from math import ceil, degrees, radians
from typing import Literal

from vd_core.block import Block, Messages, Parameters, topic
from vd_core.car.driveline import apply_force, running_resistance
from vd_core.manoeuvres.sine_with_dwell import (
    DWELL,
    DWELL_FREQUENCY,
    FIT_RANGE,
    RAMP_RATE,
    REFERENCE_AY,
    final_amplitude,
)
from vd_core.numerics import clip
from vd_core.records import Record, clear
from vd_core.schema import setting
from vd_core.topics import STALLED
from vd_core.vehicle import Vehicle
from vd_plant.driver.waveform import Sine, sine_at

SETTLE, RAMP, UNWIND, DWELL_SINE, SEEK, STEP, DONE, GIVEN_UP = range(8)
SETTLING, OBSERVING, SEEKING, HOLDING = 1.0, 2.5, 10.0, 4.0  # s
SPEED_BAND, YAW_BAND = 0.15, 0.02  # m/s and rad/s within which the car has settled
PATIENCE = 20.0  # s for which it may get no nearer to that
STEP_RATE = radians(500)
GREATEST_RAMP = radians(300)
FAR = 1e3  # m/s


class RobotParameters(Parameters):
    procedure: Literal["sine_with_dwell", "step_steer"] = setting(
        "sine_with_dwell", "", "The test that the robot carries out."
    )
    speed: float = setting(
        80 / 3.6, "m/s", "Test speed, which the robot regains before each manoeuvre.", ge=5, le=100
    )
    lateral_acceleration: float = setting(
        4.0, "m/s^2", "Steady lateral acceleration of the step steer; negative turns right."
    )


class Inputs(Messages):
    chassis = topic("state/chassis")
    steering = topic("state/steering")


class Outputs(Messages):
    steer = topic("command/steer")
    wheels = topic("command/wheels")
    status = topic("status/test")


class Config(Record):
    car: Vehicle
    parameters: RobotParameters
    dwells: bool
    wave: Sine


class LineFit(Record):
    """Sums for a straight line of lateral acceleration over angle."""

    count: float
    x: float
    y: float
    xx: float
    xy: float


class State(Record):
    phase: int
    since: float
    begun: int  # manoeuvres, the ramps included
    angle: float
    amplitude: float
    reference: float
    fit: LineFit
    nearest: float  # that the speed has come to its goal in this phase
    hopeful: float  # when it last came nearer


def setup(parameters: RobotParameters, car: Vehicle) -> tuple[Config, State]:
    return Config(
        car=car,
        parameters=parameters,
        wave=Sine(amplitude=1, frequency=DWELL_FREQUENCY, dwell=DWELL),
        dwells=parameters.procedure == "sine_with_dwell",
    ), State(nearest=FAR)


def _enter(state: State, phase: int, time: float) -> None:
    state.phase, state.since, state.nearest, state.hopeful = phase, time, FAR, time


def _begin_next(config: Config, state: State, time: float) -> None:
    """Two ramps find A. Then each amplitude is steered first to the left, and then to the right."""
    number, side = state.begun // 2, 1.0 if state.begun % 2 == 0 else -1.0
    if not config.dwells:
        _enter(state, SEEK if state.begun == 0 else STEP, time)
    elif number == 0:
        state.amplitude = side
        clear(state.fit)
        _enter(state, RAMP, time)
    else:
        final = final_amplitude(state.reference, config.car.steering.hand_lock)
        if state.reference <= 0.0 or number > max(
            1, ceil(2.0 * final / state.reference - 2.0 - 1e-9)
        ):
            _enter(state, DONE, time)
            return
        state.amplitude = side * min((1.0 + 0.5 * number) * state.reference, final)
        _enter(state, DWELL_SINE, time)
    state.begun += 1


def _ramp(state: State, inputs: Inputs, time: float) -> None:
    state.angle, fit = state.amplitude * RAMP_RATE * (time - state.since), state.fit
    angle, ay = state.amplitude * inputs.steering.hand_angle, state.amplitude * inputs.chassis.ay
    if FIT_RANGE[0] <= ay <= FIT_RANGE[1]:
        fit.count, fit.x, fit.y = fit.count + 1.0, fit.x + angle, fit.y + ay
        fit.xx, fit.xy = fit.xx + angle * angle, fit.xy + angle * ay
    if ay > 1.1 * FIT_RANGE[1] or abs(state.angle) > GREATEST_RAMP:
        found = -1e3  # which ends the test: the car does not reach the reference
        if ay > REFERENCE_AY and fit.count > 2.0:
            slope = (fit.count * fit.xy - fit.x * fit.y) / (fit.count * fit.xx - fit.x**2)
            found = (fit.x + (fit.count * REFERENCE_AY - fit.y) / slope) / fit.count
        state.reference += found / 2.0
        if state.begun == 2:
            state.reference = radians(round(degrees(state.reference) * 10.0) / 10.0)
        _enter(state, UNWIND, time)


def _dwell_sine(config: Config, state: State, time: float) -> None:
    since = time - state.since
    state.angle = state.amplitude * sine_at(config.wave, since)
    if since > 1.0 / DWELL_FREQUENCY + DWELL + OBSERVING:
        _enter(state, SETTLE, time)


def _settle(config: Config, state: State, inputs: Inputs, time: float) -> None:
    missing = abs(inputs.chassis.vx - config.parameters.speed)
    if missing < state.nearest - SPEED_BAND / 2.0:
        state.nearest, state.hopeful = missing, time
    if missing > SPEED_BAND or abs(inputs.chassis.yaw_rate) > YAW_BAND:
        state.since = time
        if time > state.hopeful + PATIENCE:
            _enter(state, GIVEN_UP, time)
    elif time - state.since > SETTLING:
        _begin_next(config, state, time)


def _steer(config: Config, state: State, inputs: Inputs, time: float) -> None:
    parameters, chassis, elapsed = config.parameters, inputs.chassis, time - state.since
    if state.phase == SETTLE:
        _settle(config, state, inputs, time)
    elif state.phase == RAMP:
        _ramp(state, inputs, time)
    elif state.phase == UNWIND:
        state.angle -= clip(state.angle, -parameters.period, parameters.period)
        if state.angle == 0.0:
            _enter(state, SETTLE, time)
    elif state.phase == DWELL_SINE:
        _dwell_sine(config, state, time)
    elif state.phase == SEEK:  # an integrator, scaled to the car's gain
        missing = parameters.lateral_acceleration - chassis.ay
        gain = (
            config.car.steering.ratio * config.car.wheelbase * (1.0 / parameters.speed**2 + 0.001)
        )
        state.angle = clip(
            state.angle + 1.2 * parameters.period * gain * missing, -GREATEST_RAMP, GREATEST_RAMP
        )
        if elapsed > SEEKING:
            state.amplitude, state.reference = state.angle, abs(state.angle)
            _enter(state, UNWIND, time)
    elif state.phase == STEP:
        state.angle = clip(state.amplitude, -STEP_RATE * elapsed, STEP_RATE * elapsed)
        if elapsed > HOLDING:
            _enter(state, DONE, time)


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    car, speed = config.car, inputs.chassis.vx
    _steer(config, state, inputs, time)
    outputs.steer.angle = state.angle
    force = car.mass * clip(
        3.0 * (config.parameters.speed - speed), -3.0, 3.0
    ) + running_resistance(car, speed)
    apply_force(car, 0.0 if state.phase == DWELL_SINE else force, speed, outputs.wheels)
    outputs.status.manoeuvre, outputs.status.reference_angle = (
        state.begun,
        max(state.reference, 0.0),
    )
    outputs.status.finished = (
        1.0 if state.phase == DONE else STALLED if state.phase == GIVEN_UP else 0.0
    )


BLOCK = Block("steering_robot", setup, step)
