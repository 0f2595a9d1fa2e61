"""The teleop node: obeys the highest source that is in force, and stops the car when none is."""

from math import atan, copysign

from vd_core.block import Block
from vd_core.car.driveline import distribute, running_resistance
from vd_core.car.gears import in_reverse, push
from vd_core.errors import InputError
from vd_core.msg import SpeedRequest, WheelCommand
from vd_core.numerics import clip
from vd_core.records import Record, clear, copy, same
from vd_core.vehicle import Vehicle
from vd_hardware.teleop.parameters import TeleopParameters
from vd_hardware.teleop.ports import Inputs, Outputs, Twist

STANDING = 0.1  # m/s
SLOWEST_TURN = 0.5  # m/s; a slower Twist steers as it would at this speed
STOP_JERK, STOP_JERK_RATE = 10.0, 100.0  # m/s^3 and m/s^4, when nobody is driving


class Config(Record):
    car: Vehicle
    parameters: TeleopParameters


class State(Record):
    steering: bool  # whether anybody has steered; until then the wheels stay as they are
    angle: float  # of the road wheels
    reverse: bool
    emergency: bool
    target: float  # the speed that was last asked for
    easing: bool  # whether its last change was downwards


def setup(parameters: TeleopParameters, car: Vehicle) -> tuple[Config, State]:
    if parameters.joystick.dead_man_button == parameters.joystick.stop_button:
        raise InputError("teleop.joystick: dead_man_button and stop_button must differ")
    return Config(car=car, parameters=parameters), State()


def _travel(axis: float, dead_zone: float) -> float:
    return copysign(clip((abs(axis) - dead_zone) / (1.0 - dead_zone), 0.0, 1.0), axis)


def _by_levers(config: Config, ahead: float, left: float, request: SpeedRequest) -> float:
    request.speed, request.pedal = (
        ahead * config.parameters.full_travel_speed,
        clip(ahead, -1.0, 1.0),
    )
    return left * config.car.steering.lock


def _by_twist(car: Vehicle, twist: Twist, request: SpeedRequest) -> float:
    request.speed, moving = twist.speed, max(abs(twist.speed), SLOWEST_TURN)
    return atan(car.wheelbase * twist.yaw_rate / (-moving if twist.speed < 0.0 else moving))


def _choose(config: Config, inputs: Inputs, held: float, request: SpeedRequest) -> float:
    """Write what the highest source asks, with a sign on its speed. Gives its road-wheel angle."""
    stick, joy, keys = config.parameters.joystick, inputs.joy, inputs.keyboard
    clear(request)
    if joy.live and joy.buttons[stick.dead_man_button] > 0.0:
        ahead = _travel(joy.axes[stick.speed_axis], stick.dead_zone)
        left = _travel(joy.axes[stick.steering_axis], stick.dead_zone)
        return _by_levers(config, ahead, left, request)
    if keys.live:
        return _by_levers(config, keys.axes[0], keys.axes[1], request)
    if inputs.ackermann.live:
        request.speed = inputs.ackermann.speed
        request.acceleration_limit = min(abs(inputs.ackermann.acceleration), 100.0)
        request.jerk_limit = abs(inputs.ackermann.jerk)
        return inputs.ackermann.steering_angle
    if inputs.twist.live:
        return _by_twist(config.car, inputs.twist, request)
    if inputs.stamped.live:
        return _by_twist(config.car, inputs.stamped, request)
    if inputs.request.live:
        copy(inputs.request, request)
    else:
        request.pedal, request.acceleration_limit = -1.0, config.parameters.deceleration
        request.jerk_limit, request.jerk_rate_limit = STOP_JERK, STOP_JERK_RATE
    return held


def _is_emergency(config: Config, inputs: Inputs) -> bool:
    """Any source can ask for it, whichever is driving."""
    button = inputs.joy.live * inputs.joy.buttons[config.parameters.joystick.stop_button]
    key = inputs.keyboard.live * inputs.keyboard.buttons[0]
    asked: float = max(button, key, inputs.request.live * inputs.request.emergency)
    return asked > 0.5


def _anybody_asks(config: Config, inputs: Inputs) -> bool:
    """To move; also a source that a higher one hides for now."""
    stick, joy = config.parameters.joystick, inputs.joy
    held = joy.live * joy.buttons[stick.dead_man_button]
    asked = abs(held * _travel(joy.axes[stick.speed_axis], stick.dead_zone))
    asked += abs(inputs.keyboard.axes[0]) + abs(inputs.ackermann.speed) + inputs.request.speed
    asked += abs(inputs.twist.speed) + abs(inputs.stamped.speed)
    return bool(asked > 0.0)


def _slow_briskly(
    parameters: TeleopParameters, state: State, speed: float, request: SpeedRequest
) -> None:
    """A pattern that is gentle enough for speeding up would go on accelerating for seconds."""
    if request.speed != state.target:
        state.easing, state.target = request.speed < state.target, request.speed
    if state.easing and request.jerk_limit == 0.0:
        request.jerk_limit, request.jerk_rate_limit = STOP_JERK, STOP_JERK_RATE
    if state.easing and request.acceleration_limit == 0.0 and speed > max(request.speed, STANDING):
        harder = max(parameters.emergency_deceleration - parameters.deceleration, 0.0)
        request.acceleration_limit = parameters.deceleration + harder * max(-request.pedal, 0.0)


def _work_pedals(
    config: Config, state: State, request: SpeedRequest, speed: float, command: WheelCommand
) -> None:
    car, parameters = config.car, config.parameters
    state.reverse = in_reverse(state.reverse, request.speed)
    rise = request.acceleration_limit or parameters.acceleration
    fall = request.acceleration_limit or parameters.deceleration
    if state.emergency or request.speed == 0.0 or request.speed * speed < -STANDING:
        braking = parameters.emergency_deceleration if state.emergency else fall
        distribute(car, -car.mass * braking, command)
        return
    wanted = parameters.gain * (request.speed - speed)
    wanted = clip(wanted, -rise, fall) if state.reverse else clip(wanted, -fall, rise)
    push(car, car.mass * wanted + running_resistance(car, speed), speed, state.reverse, command)


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    parameters, steering, request = config.parameters, config.car.steering, outputs.request
    speed = inputs.chassis.vx
    if not state.steering:
        state.angle = inputs.steering.hand_angle / steering.ratio
    wanted = _choose(config, inputs, state.angle, request)
    if wanted != state.angle:
        most, state.steering = parameters.steering_rate * parameters.period, True
        state.angle += clip(clip(wanted, -steering.lock, steering.lock) - state.angle, -most, most)
    outputs.steer.angle = state.angle * steering.ratio

    # An emergency stop lasts until the car stands and nobody asks it to move.
    unfinished = abs(speed) > STANDING or _anybody_asks(config, inputs)
    state.emergency = _is_emergency(config, inputs) or (state.emergency and unfinished)
    request.speed = clip(request.speed, -parameters.reverse_speed, parameters.top_speed)
    if not (inputs.request.live and same(inputs.request, request)):
        _slow_briskly(parameters, state, speed, request)
    _work_pedals(config, state, request, speed, outputs.wheels)
    request.speed, request.emergency = max(request.speed, 0.0), state.emergency


BLOCK = Block("teleop", setup, step)
