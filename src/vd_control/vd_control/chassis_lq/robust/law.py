"""One step of the robust design: the target, the moment that it needs, and who makes that."""

from vd_control.chassis_lq.parameters import LqParameters
from vd_control.chassis_lq.ports import Inputs, Outputs
from vd_control.chassis_lq.robust.body import Body, level_body
from vd_control.chassis_lq.robust.braking import by_braking, relieve_the_rear
from vd_control.chassis_lq.robust.envelope import Envelope, bounded, update_envelope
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
from vd_core.numerics import clip, lag_share, smoothstep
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


def _control_yaw(
    car: Vehicle, tuning: Tuning, own: Memory, inputs: Inputs, outputs: Outputs, dt: float
) -> None:
    chassis, estimate, target, made = (
        inputs.chassis,
        inputs.estimate,
        own.target,
        outputs.allocation,
    )
    authority, speed, yaw_rate = outputs.reference.authority, chassis.vx, chassis.yaw_rate
    seeing = 1.0 - estimate.accelerometer_failed
    turning = (yaw_rate - own.yaw_rate) / DIFFERENTIATING
    error, beyond = _oversteer(own, yaw_rate + tuning.lead * turning, seeing)
    oversteer = smoothstep(-beyond * (1.0 if yaw_rate > 0.0 else -1.0), 0.0, RELIEVING[0])
    own.relief += lag_share(dt, RELIEVING[1]) * (authority * oversteer - own.relief)
    relieve_the_rear(car, MOST_RELIEF * own.relief, inputs.tyres, outputs.wheels)

    gain, steered = at_speed(tuning.fine, speed), own.trust.steering
    tracking = (1.0 - estimate.sliding) * target.moment + gain * (target.yaw_rate - yaw_rate)
    tracking += _trim(
        own,
        gain * (target.yaw_rate - yaw_rate),
        authority * steered * (1.0 - estimate.sliding),
        at_speed(tuning.slip_rate, speed),
        dt,
    )
    fine = bounded(own.envelope, steered * tracking, yaw_rate, gain) if seeing else gain * error
    survey(
        car,
        tuning,
        own.levers,
        own.envelope,
        inputs,
        authority * steered * target.crab,
        own.trust.front_steer,
        outputs.wheels,
    )
    share_out(own.levers, -own.split.moment * own.trust.yaw_rate, MOTORS)
    share_out(own.levers, authority * fine, LEVERS)
    write_levers(car, own.levers, outputs)

    # The brakes make up what those have not. Sliding tyres may not answer their steering.
    gain = authority * at_speed(tuning.coarse, speed)
    counted = made.by_motors + (1.0 - 0.7 * estimate.sliding) * (
        made.by_steering + own.split.moment
    )
    coarse = clip(
        gain * error - counted * (counted * error > 0.0),
        min(gain * beyond, 0.0),
        max(gain * beyond, 0.0),
    )
    made.by_brakes = by_braking(car, coarse, speed, chassis.ay, inputs.tyres, outputs.wheels)
    if coarse * chassis.ay < 0.0:
        made.may_slide[0 if coarse > 0.0 else 1] = smoothstep(abs(beyond), *SLIDING_FRONT)
    made.wanted = authority * fine - own.split.moment + coarse
    outputs.reference.yaw_moment = made.by_motors + made.by_brakes


def keep_stable(
    car: Vehicle,
    parameters: LqParameters,
    tuning: Tuning,
    own: Memory,
    inputs: Inputs,
    outputs: Outputs,
) -> None:
    """`outputs` come cleared, but for the driver's wheel torques."""
    chassis, dt, speed = inputs.chassis, parameters.period, inputs.chassis.vx
    steer = clip(
        inputs.steering.hand_angle / car.steering.ratio, -car.steering.lock, car.steering.lock
    )
    update_target(
        car,
        parameters,
        tuning,
        own.target,
        steer,
        speed,
        own.envelope.friction,
        own.trust.front_steer,
    )
    asked = abs(own.target.yaw_rate - own.target.slow_yaw_rate) * speed
    rate = at_speed(tuning.slip_rate, speed)
    update_envelope(
        car,
        own.envelope,
        inputs,
        own.target.crab,
        rate,
        asked,
        dt,
    )
    own.yaw_rate += lag_share(dt, DIFFERENTIATING) * (chassis.yaw_rate - own.yaw_rate)
    update_trust(car, own.trust, inputs, own.levers.position[STEER], dt)
    outputs.reference.yaw_rate = own.target.yaw_rate
    if not tuning.active or speed <= 0.0:
        return
    fade = smoothstep(speed, parameters.off_speed, parameters.full_speed)
    outputs.reference.authority, outputs.allocation.in_charge = fade * own.trust.yaw_rate, 1.0
    level_body(car, tuning, own.body, chassis, fade, dt, outputs.actuators)
    if car.has_driveline:
        within_range(car, speed, outputs.wheels)
    steers = (own.trust.front_steer > 0.5 or car.rear_steer.high > 0.0) and own.trust.yaw_rate > 0.5
    hold_straight(
        car, own.split, chassis, inputs.tyres, own.target.yaw_rate, steers, dt, outputs.wheels
    )
    _control_yaw(car, tuning, own, inputs, outputs, dt)
    share_motors(car, speed, outputs.wheels)
