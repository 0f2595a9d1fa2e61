"""The afs node: active front steering with control of the reaction force (Aoki 2005)."""

from typing import get_args

import vd_control.afs.sources as sources
from vd_control.afs.parameters import AfsParameters, Mode, Servo, Source
from vd_control.afs.smoothing import Smoothed, smooth
from vd_control.linear_model import stability_factor
from vd_core.block import Block, Messages, topic
from vd_core.msg import RigCommand, SteeringState
from vd_core.numerics import clip, smoothstep
from vd_core.records import Record, clear
from vd_core.vehicle import Vehicle

ANGLE_ONLY, VARIABLE_ASSIST, REFERENCE_MODEL, HYBRID, TWO_DOF = range(5)
NONE, PATTERN, TOPIC, YAW_RATE, D_STAR, RATIO, ALLOCATION = range(7)
RING, MAIN = 0, 1

LEAST_ASSIST, MOST_ASSIST = -0.8, 8.0
SMALL_ANGLE = 0.02  # rad; keeps the ratio of two angles finite
FADE_TIME, MOVING = 0.04, 0.05  # the hybrid's: s to change over, and rad/s that count as a ramp
MEASURING = 300.0  # rad/s; bandwidth with which measured signals are differentiated
OFF_SPEED, FULL_SPEED = 2.0, 6.0  # m/s over which vehicle feedback fades in


class Inputs(Messages):
    steering = topic("state/steering")
    chassis = topic("state/chassis", optional=True)
    request = topic("request/afs", optional=True)
    target = topic("reference/yaw", optional=True)
    allocation = topic("reference/allocation", optional=True)


class Outputs(Messages):
    drives = topic("command/rig")
    reference = topic("reference/afs")


class Config(Record):
    car: Vehicle
    parameters: AfsParameters
    mode: int
    source: int
    exact: bool
    stability_factor: float


class State(Record):
    started: bool
    wanted: float
    differential: Smoothed
    hand: Smoothed
    turning: Smoothed
    pinion: Smoothed  # these two feed the road observer
    pushing: Smoothed
    model_share: float


def setup(parameters: AfsParameters, car: Vehicle) -> tuple[Config, State]:
    config = Config(
        car=car,
        parameters=parameters,
        mode=get_args(Mode).index(parameters.mode),
        source=get_args(Source).index(parameters.source),
        exact=parameters.assist_law == "exact",
        stability_factor=stability_factor(car),
    )
    return config, State()


def _vehicle_feedback(config: Config, state: State, inputs: Inputs) -> float:
    """Eqs 3.15 to 3.22. D* control is the same loop on a mix of yaw rate and ay / v."""
    car, feedback, chassis = config.car, config.parameters.feedback, inputs.chassis
    speed = max(chassis.vx, OFF_SPEED)
    share = feedback.ay_share if config.source == D_STAR else 0.0
    turning = (1.0 - share) * chassis.yaw_rate + share * chassis.ay / speed
    smooth(state.turning, turning, MEASURING, config.parameters.period)
    steady = car.steering.ratio * car.wheelbase * (1.0 + config.stability_factor * speed**2) / speed
    implied = (feedback.damping or steady) * turning  # the angle that would turn the car so
    if config.source == YAW_RATE:
        implied += feedback.inertia * state.turning.rate
    gain = (feedback.gain or car.steering.rig.gear_ratio) * smoothstep(speed, OFF_SPEED, FULL_SPEED)
    if inputs.target.live:  # share the chassis controller's target, and act only when it does
        implied -= (feedback.damping or steady) * inputs.target.yaw_rate
        return -gain * inputs.target.authority * implied
    return gain * (inputs.steering.hand_angle - implied)


def _update_differential(time: float, config: Config, state: State, inputs: Inputs) -> bool:
    """Gives whether the differential angle is changing, or is about to."""
    parameters, wanted = config.parameters, 0.0
    if config.source == PATTERN:
        sources.play_pattern(parameters.pattern, time - parameters.start, state.differential)
        return sources.pattern_ramps(parameters.pattern, time - parameters.start, 1.25 * FADE_TIME)
    if config.source > TOPIC and not inputs.chassis.live:
        wanted = state.wanted  # blind, so hold
    elif config.source == TOPIC:
        wanted = inputs.request.angle
    elif config.source == RATIO:
        wanted = sources.ratio_angle(
            parameters.ratio, inputs.chassis.vx, inputs.steering.hand_angle
        )
    elif config.source == ALLOCATION:
        wanted = inputs.allocation.front_steer * config.car.steering.ratio
    elif config.source != NONE:
        wanted = _vehicle_feedback(config, state, inputs)
    wanted = clip(wanted, -parameters.angle_limit, parameters.angle_limit)
    most = parameters.rate_limit * parameters.period
    state.wanted += clip(wanted - state.wanted, -most, most)
    smooth(state.differential, state.wanted, parameters.bandwidth, parameters.period)
    return abs(state.differential.rate) > MOVING


def _nominal_load(car: Vehicle, angle: Smoothed) -> float:
    """The torque that moves the pinion so."""
    rig = car.steering.rig
    inertia = rig.main_inertia + rig.pinion_inertia
    return (
        inertia * angle.acceleration
        + rig.load_damping * angle.rate
        + rig.load_stiffness * angle.value
    )


def _variable_assist(config: Config, hand: float, differential: float) -> float:
    """Eq 5.1, or the law that balances exactly; not yet limited."""
    assist = config.car.steering.assist
    ratio = 1.0 + differential * hand / (hand * hand + SMALL_ANGLE**2)
    return (1.0 + assist) * ratio - 1.0 if config.exact else assist * ratio


def _observe_road(config: Config, state: State, steering: SteeringState) -> float:
    """The torque at the pinion that the nominal load does not explain."""
    parameters, ratio = config.parameters, config.car.steering.rig.gear_ratio
    pushing = steering.main_torque - steering.ring_torque / ratio
    smooth(state.pinion, steering.pinion_angle, parameters.observer_bandwidth, parameters.period)
    smooth(state.pushing, pushing, parameters.observer_bandwidth, parameters.period)
    return _nominal_load(config.car, state.pinion) - state.pushing.value


def _servo(
    drives: RigCommand, motor: int, gains: Servo, share: float, angle: Smoothed, scale: float
) -> None:
    drives.offset[motor], drives.offset_rate[motor] = scale * angle.value, scale * angle.rate
    drives.stiffness[motor], drives.damping[motor] = share * gains.stiffness, share * gains.damping


def _start(state: State, steering: SteeringState) -> None:
    """Take over from wherever the rig stands."""
    state.hand.value, state.pinion.value = steering.hand_angle, steering.pinion_angle
    state.pushing.value = steering.load_torque
    state.wanted = state.differential.value = steering.pinion_angle - steering.hand_angle
    state.started = True


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    car, parameters, steering, mode = config.car, config.parameters, inputs.steering, config.mode
    rig, differential, drives = car.steering.rig, state.differential, outputs.drives
    if not state.started:
        _start(state, steering)
    changing = _update_differential(time, config, state, inputs)
    smooth(state.hand, steering.hand_angle, MEASURING, parameters.period)
    disturbance = _observe_road(config, state, steering)

    assist = wanted = car.steering.assist
    if mode in (VARIABLE_ASSIST, HYBRID):
        wanted = _variable_assist(config, steering.hand_angle, differential.value)
        assist = clip(wanted, LEAST_ASSIST if config.exact else 0.0, MOST_ASSIST)
    # The hybrid also keeps to the model where no assist ratio could balance the load.
    unbalanced = (
        assist != wanted or abs(differential.value) > 4.0 * abs(steering.hand_angle) + SMALL_ANGLE
    )
    fading = (
        parameters.period
        / FADE_TIME
        * (1.0 if mode == HYBRID and (changing or unbalanced) else -1.0)
    )
    state.model_share = (
        1.0 if mode == REFERENCE_MODEL else clip(state.model_share + fading, 0.0, 1.0)
    )
    model = state.model_share

    # The reference model (eqs 5.2 to 5.4): the ring gives the feel, the main motor the angle.
    hand_load = rig.load_stiffness * steering.hand_angle + rig.load_damping * state.hand.rate
    feel, ring_share = (
        hand_load / (1.0 + car.steering.assist),
        rig.gear_ratio / (1.0 + rig.gear_ratio),
    )
    carried = hand_load + _nominal_load(car, differential) - feel * (1.0 - ring_share)
    # The assisted servo (eqs 3.11 to 3.13): the ring gives the angle, and its torque the assist.
    assisting = -(1.0 + assist / ring_share) * steering.ring_torque
    if mode == TWO_DOF:
        assisting += _nominal_load(car, differential) - (1.0 - parameters.road_feel) * disturbance

    clear(drives)
    drives.engage = 1.0
    # In the servo, the model's torque only takes out the droop, so that a change-over has no step.
    drives.torque[RING] = 0.0 if mode in (ANGLE_ONLY, VARIABLE_ASSIST) else -ring_share * feel
    drives.torque[RING] = clip(drives.torque[RING], -rig.ring_torque, rig.ring_torque)
    drives.torque[MAIN] = clip(
        model * carried + (1.0 - model) * assisting, -rig.main_torque, rig.main_torque
    )
    _servo(drives, RING, parameters.ring_servo, 1.0 - model, differential, -1.0 / rig.gear_ratio)
    _servo(drives, MAIN, parameters.main_servo, model, differential, 1.0)

    reference = outputs.reference
    reference.differential, reference.assist = differential.value, assist
    reference.model_share, reference.disturbance = model, disturbance


BLOCK = Block("afs", setup, step)
