"""One step of the robust design: the target, the moment that it needs, and who makes that."""

from vd_control.chassis_lq.parameters import LqParameters
from vd_control.chassis_lq.ports import Inputs, Outputs
from vd_control.chassis_lq.robust.body import Body, level_body
from vd_control.chassis_lq.robust.braking import by_braking, relieve_the_rear, shed_speed
from vd_control.chassis_lq.robust.envelope import Envelope, bounded, ploughing, update_envelope
from vd_control.chassis_lq.robust.levers import (
    LEVERS,
    MOTORS,
    STEER,
    Levers,
    most_moment,
    share_out,
    survey,
    write_levers,
)
from vd_control.chassis_lq.robust.target import Target, update_target
from vd_control.chassis_lq.robust.trust import Trust, update_trust
from vd_control.chassis_lq.robust.tuning import Tuning, at_speed
from vd_control.chassis_lq.robust.yaw_model import DIFFERENTIATING
from vd_control.split_friction import Split, hold_straight
from vd_core.car.driveline import share_motors, within_range
from vd_core.numerics import GRAVITY, clip, lag_share, smoothstep
from vd_core.records import Record
from vd_core.vehicle import Vehicle

DEAD_BAND = (0.035, 0.25)  # rad/s, and share of the target, within which the brakes stay off
RELIEVING = (0.1, 0.15)  # rad/s of oversteer at which the rear tyres carry no torque; and s
SLIDING_FRONT = (0.05, 0.25)  # rad/s of oversteer over which the outer front tyre is let slide
MOST_RELIEF = 0.8
TRIMMING = 5.0  # s in which the integral forgets


class Memory(Record):
    target: Target
    envelope: Envelope
    levers: Levers
    split: Split
    body: Body
    yaw_rate: float  # smoothed
    trim: float  # N m
    relief: float
    shedding: float
    trust: Trust


def _span(target: Target, yaw_rate: float, steered: float) -> tuple[float, float]:
    """The yaw rate's distance from any that suits the steering; and the same past the dead band."""
    low = min(0.0, target.yaw_rate, target.slow_yaw_rate)
    high = max(0.0, target.yaw_rate, target.slow_yaw_rate)
    error = steered * (clip(yaw_rate, low, high) - yaw_rate)
    band = DEAD_BAND[0] + DEAD_BAND[1] * (high - low)
    return error, error - clip(error, -band, band)


def _oversteer(own: Memory, yaw_rate: float, seeing: float) -> tuple[float, float]:
    """The change of yaw rate that stability asks for, in all and past the dead band."""
    error, beyond = _span(own.target, yaw_rate, own.trust.steering)
    allowed = own.envelope.allowed
    outside = seeing * (clip(yaw_rate, -allowed[0], allowed[1]) - yaw_rate)
    past = outside - clip(outside, -DEAD_BAND[0], DEAD_BAND[0])
    if outside * error < 0.0:
        return outside, past
    return (outside if abs(outside) > abs(error) else error), (
        past if abs(past) > abs(beyond) else beyond
    )


def _trim(own: Memory, missing: float, sure: float, rate: float, dt: float) -> float:
    """Integral action, against a wind or a car that turns too readily. It never adds to a turn."""
    own.trim += dt * (sure * rate * missing - own.trim * (1.0 / TRIMMING + (1.0 - sure) * rate))
    if own.trim * own.envelope.ay > 0.0:
        own.trim *= 1.0 - lag_share(dt, 0.05) * smoothstep(abs(own.envelope.ay), 0.5, 1.0)
    own.trim = clip(own.trim, -most_moment(own.levers), most_moment(own.levers))
    return own.trim


def _spare_the_rear(
    car: Vehicle, own: Memory, inputs: Inputs, beyond: float, outputs: Outputs, dt: float
) -> None:
    """The rear tyres give up their torque in oversteer, and help to slow the car in understeer."""
    chassis, authority, share = (
        inputs.chassis,
        outputs.reference.authority,
        lag_share(dt, RELIEVING[1]),
    )
    oversteer = smoothstep(-beyond * (1.0 if chassis.yaw_rate > 0.0 else -1.0), 0.0, RELIEVING[0])
    understeer = ploughing(car, own.envelope, chassis.vx, chassis.yaw_rate) * (1.0 - oversteer)
    understeer *= own.trust.steering * (1.0 - inputs.estimate.accelerometer_failed)
    own.relief += share * (authority * oversteer - own.relief)
    own.shedding += share * (authority * understeer - own.shedding)
    if own.shedding > 0.01:
        used = own.shedding * abs(own.envelope.ay) / GRAVITY
        shed_speed(car, used, chassis.vx, inputs.tyres, outputs.wheels)
    relieve_the_rear(car, MOST_RELIEF * own.relief, inputs.tyres, outputs.wheels)


def _follow_target(
    car: Vehicle,
    tuning: Tuning,
    own: Memory,
    inputs: Inputs,
    error: float,
    outputs: Outputs,
    dt: float,
) -> None:
    """With the levers that wear nothing. Without an accelerometer they only undo the `error`."""
    speed, yaw_rate, trust = inputs.chassis.vx, inputs.chassis.yaw_rate, own.trust
    authority, gripping = outputs.reference.authority, 1.0 - inputs.estimate.sliding
    gain, rate = at_speed(tuning.fine, speed), at_speed(tuning.slip_rate, speed)
    missing, sure = gain * (own.target.yaw_rate - yaw_rate), authority * trust.steering * gripping
    tracking = gripping * own.target.moment + missing + _trim(own, missing, sure, rate, dt)
    moment = bounded(own.envelope, trust.steering * tracking, yaw_rate, gain)
    moment = authority * (gain * error if inputs.estimate.accelerometer_failed else moment)

    crab = authority * trust.steering * own.target.crab
    survey(car, tuning, own.levers, own.envelope, inputs, crab, trust.front_steer, outputs.wheels)
    share_out(own.levers, -own.split.moment * trust.yaw_rate, MOTORS)
    share_out(own.levers, moment, LEVERS)
    write_levers(car, own.levers, outputs)
    outputs.allocation.wanted = moment - own.split.moment


def _brake(
    car: Vehicle,
    tuning: Tuning,
    own: Memory,
    inputs: Inputs,
    error: float,
    beyond: float,
    outputs: Outputs,
) -> None:
    """The brakes make up what the levers have not. Sliding tyres may not answer their steering."""
    chassis, made = inputs.chassis, outputs.allocation
    gain = outputs.reference.authority * at_speed(tuning.coarse, chassis.vx)
    steered = (1.0 - 0.7 * inputs.estimate.sliding) * (made.by_steering + own.split.moment)
    counted, most = made.by_motors + steered, gain * beyond
    moment = clip(gain * error - counted * (counted * error > 0.0), min(most, 0.0), max(most, 0.0))
    made.by_brakes = by_braking(car, moment, chassis.vx, chassis.ay, inputs.tyres, outputs.wheels)
    made.wanted += moment
    if moment * chassis.ay < 0.0:
        made.may_slide[0 if moment > 0.0 else 1] = smoothstep(abs(beyond), *SLIDING_FRONT)


def _take_stock(
    car: Vehicle, parameters: LqParameters, tuning: Tuning, own: Memory, inputs: Inputs
) -> None:
    dt, speed, target, lock = parameters.period, inputs.chassis.vx, own.target, car.steering.lock
    steer, friction = (
        clip(inputs.steering.hand_angle / car.steering.ratio, -lock, lock),
        own.envelope.friction,
    )
    update_target(car, parameters, tuning, target, steer, speed, friction, own.trust.front_steer)
    asked, rate = (
        abs(target.yaw_rate - target.slow_yaw_rate) * speed,
        at_speed(tuning.slip_rate, speed),
    )
    update_envelope(car, own.envelope, inputs, target.crab, rate, asked, dt)
    own.yaw_rate += lag_share(dt, DIFFERENTIATING) * (inputs.chassis.yaw_rate - own.yaw_rate)
    update_trust(car, own.trust, inputs, own.levers.position[STEER], dt)


def keep_stable(
    car: Vehicle,
    parameters: LqParameters,
    tuning: Tuning,
    own: Memory,
    inputs: Inputs,
    outputs: Outputs,
) -> None:
    """`outputs` come cleared, but for the driver's wheel torques."""
    chassis, dt, speed, trust = inputs.chassis, parameters.period, inputs.chassis.vx, own.trust
    _take_stock(car, parameters, tuning, own, inputs)
    wanted = outputs.reference.yaw_rate = own.target.yaw_rate
    if not tuning.active or speed <= 0.0:
        return
    fade = smoothstep(speed, parameters.off_speed, parameters.full_speed)
    outputs.reference.authority, outputs.allocation.in_charge = fade * trust.yaw_rate, 1.0
    level_body(car, tuning, own.body, chassis, fade, dt, outputs.actuators)
    if car.has_driveline:
        within_range(car, speed, outputs.wheels)
    steers = (trust.front_steer > 0.5 or car.rear_steer.high > 0.0) and trust.yaw_rate > 0.5
    hold_straight(car, own.split, chassis, inputs.tyres, wanted, steers, dt, outputs.wheels)

    coming = chassis.yaw_rate + tuning.lead * (chassis.yaw_rate - own.yaw_rate) / DIFFERENTIATING
    error, beyond = _oversteer(own, coming, 1.0 - inputs.estimate.accelerometer_failed)
    _spare_the_rear(car, own, inputs, beyond, outputs, dt)
    _follow_target(car, tuning, own, inputs, error, outputs, dt)
    _brake(car, tuning, own, inputs, error, beyond, outputs)
    outputs.reference.yaw_moment = outputs.allocation.by_motors + outputs.allocation.by_brakes
    share_motors(car, speed, outputs.wheels)
