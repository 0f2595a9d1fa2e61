"""The speed_pattern node: plans a jerk-limited speed and makes the car follow (Saitoh and Hori)."""

from vd_control.speed_pattern.parameters import PatternParameters
from vd_control.speed_pattern.planner import (
    Limits,
    Plan,
    follow,
    level_off,
    lowest_speed,
    make_plan,
)
from vd_control.speed_pattern.ports import Inputs, Outputs
from vd_control.speed_pattern.tracker import Tracker, track
from vd_core.block import Block
from vd_core.car.driveline import drive_share, effective_mass
from vd_core.msg import WheelState
from vd_core.numerics import GRAVITY, clip
from vd_core.records import Record, copy, same
from vd_core.vehicle import Vehicle, weight_share

PEDAL_PLAY = 0.02  # travel that counts as none


class Config(Record):
    car: Vehicle
    parameters: PatternParameters
    mass: float
    ramp: bool
    pedal: bool


class State(Record):
    started: bool
    speed: float
    acceleration: float
    jerk: float
    plan: Plan
    draft: Plan
    limits: Limits  # those asked for now
    used: Limits  # those that the plan keeps
    pedal: float
    pedal_rate: float  # the quickest since the pedal began to move
    tracker: Tracker


def setup(parameters: PatternParameters, car: Vehicle) -> tuple[Config, State]:
    config = Config(
        car=car,
        parameters=parameters,
        mass=parameters.tracking.mass or effective_mass(car),
        ramp=parameters.shape == "ramp",
        pedal=parameters.source == "pedal",
    )
    return config, State()


def _read_pedal(parameters: PatternParameters, state: State, pedal: float) -> float:
    """Section 3.3.1: travel sets the acceleration and its rate the jerk. Gives the target."""
    limits, rate = state.limits, abs(pedal - state.pedal) / parameters.period
    settled = state.jerk == 0.0 and rate == 0.0
    state.pedal, state.pedal_rate = pedal, 0.0 if settled else max(state.pedal_rate, rate)
    if state.pedal_rate > 0.0:
        limits.jerk = clip(state.pedal_rate * limits.acceleration, 0.2 * limits.jerk, limits.jerk)
    if abs(pedal) <= PEDAL_PLAY:
        return -1.0
    limits.acceleration = limits.deceleration = abs(pedal) * limits.acceleration
    return max(parameters.top_speed, state.speed) if pedal > 0.0 else 0.0


def _cap_by_friction(config: Config, wheels: WheelState, limits: Limits) -> None:
    """Section 3.4, counting only the driven wheels for acceleration."""
    driving = braking = 0.0
    for wheel in range(4):
        friction = config.parameters.friction or wheels.friction[wheel]
        grip = (
            config.parameters.friction_share * friction * weight_share(config.car, wheel) * GRAVITY
        )
        braking += grip
        driving += grip if drive_share(config.car, wheel) > 0.0 else 0.0
    if driving > 0.0:  # else the friction is not known
        limits.acceleration = min(limits.acceleration, driving)
        limits.deceleration = min(limits.deceleration, braking)


def _read_request(config: Config, state: State, inputs: Inputs) -> float:
    """Set the limits, and give the target; -1 for whatever speed is soonest reached."""
    parameters, request, limits = config.parameters, inputs.request, state.limits
    limits.acceleration = request.acceleration_limit or parameters.acceleration_limit
    limits.deceleration = limits.acceleration
    limits.jerk = request.jerk_limit or parameters.jerk_limit
    limits.jerk_rate = request.jerk_rate_limit or parameters.jerk_rate_limit
    target = _read_pedal(parameters, state, request.pedal) if config.pedal else request.speed
    if not request.live:  # nobody is asking, so stop
        target = 0.0
    if request.emergency > 0.5:
        target, emergency = 0.0, parameters.emergency
        limits.deceleration = emergency.deceleration
        limits.jerk, limits.jerk_rate = emergency.jerk, emergency.jerk_rate
    _cap_by_friction(config, inputs.wheels, limits)
    return target


def _draft(state: State, target: float, limits: Limits) -> bool:
    """Draft a plan. It is sound unless it passes zero speed or the limit on acceleration."""
    motion = (state.speed, state.acceleration, state.jerk)
    if target < 0.0:
        level_off(state.draft, motion, limits)
    else:
        make_plan(state.draft, motion, target, limits)
    reach = state.acceleration + state.jerk * abs(state.jerk) / (2.0 * limits.jerk_rate)
    most = max(abs(state.acceleration), limits.acceleration, limits.deceleration)
    gentler = limits.jerk_rate < state.used.jerk_rate
    return lowest_speed(state.draft, motion) > -1e-9 and not (gentler and abs(reach) > most)


def _replan(state: State, target: float, moved: bool) -> None:
    """A request waits, in part or in whole, until it gives a sound plan."""
    limits = state.limits
    sound = _draft(state, target, limits)
    if not sound:
        limits.jerk = max(limits.jerk, state.used.jerk)
        limits.jerk_rate = max(limits.jerk_rate, state.used.jerk_rate)
        sound = _draft(state, target, limits)
    if sound or moved:
        copy(state.draft, state.plan)
        copy(limits, state.used)


def _ramp(state: State, target: float, dt: float) -> None:
    gap = 0.0 if target < 0.0 else target - state.speed
    acceleration = clip(gap / dt, -state.limits.deceleration, state.limits.acceleration)
    state.jerk, state.acceleration = (acceleration - state.acceleration) / dt, acceleration
    state.plan.target = state.speed if target < 0.0 else target


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    if inputs.estimate.live > inputs.estimate.ready:  # the speed is not known yet
        return
    dt, leash, speed = (
        config.parameters.period,
        config.parameters.leash,
        max(inputs.chassis.vx, 0.0),
    )
    moved = not state.started or (state.tracker.held_back and abs(state.speed - speed) > leash)
    if moved:  # a plan starts from the car, and never runs away from it
        state.speed = clip(state.speed, speed - leash, speed + leash) if state.started else speed
        state.started = True
    target = _read_request(config, state, inputs)
    if config.ramp:
        _ramp(state, target, dt)
    elif moved or target != state.plan.target or not same(state.limits, state.used):
        _replan(state, target, moved)

    reference = outputs.reference
    reference.speed, reference.acceleration = state.speed, state.acceleration
    reference.jerk, reference.target = state.jerk, max(state.plan.target, 0.0)
    tracking = config.parameters.tracking
    track(config.car, tracking, config.mass, dt, state.tracker, inputs, outputs)

    if config.ramp:
        state.speed += dt * state.acceleration
    else:
        motion = (state.speed, state.acceleration, state.jerk)
        state.speed, state.acceleration, state.jerk = follow(state.plan, motion, dt)
    state.speed = max(state.speed, 0.0)


BLOCK = Block("speed_pattern", setup, step)
