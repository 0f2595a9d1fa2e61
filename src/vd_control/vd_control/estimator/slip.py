"""Side slip, yaw rate and the road's bank: a Kalman filter.

Lateral speed is integrated from the accelerometer and the gyro. That drifts, so it is corrected by
the slip angles that the tyres need for their measured forces, for as long as they grip.
"""

from math import cos, sin, sqrt
from typing import Annotated

from vd_control.estimator.axles import Axles, excess, update_axles
from vd_control.estimator.foresight import Foresight, look_ahead
from vd_control.estimator.friction import (
    LEAST_FRICTION,
    MOST_FRICTION,
    Frictions,
    update_frictions,
)
from vd_control.estimator.slide import Slide, bound_drift, judge_grip, reckon, side_load
from vd_control.estimator.tyres import LEAST_SPEED, Conditions, load_of, side_force, slip_angle
from vd_core.car.tyre import relaxation_length, stiffness_per_load
from vd_core.numerics import clip, lag_share, smoothstep
from vd_core.records import Array, PerWheel, Record, Shape
from vd_core.schema import Model, setting
from vd_core.vehicle import Vehicle, axle_of, wheel_position

VY, YAW_RATE, FRICTION, BANK, STATES = range(5)  # the bank is in m/s^2, with the sensor's bias
USUAL_SLOPE = 150.0  # m/s^2 for each radian of a usual car; turns a force's noise into a slip's
LEAST_NOISE = 0.018  # m/s; with less, the filter would outrun the smoothing of its forces
RETURNING = 0.2  # s in which a slide takes the filter back to dead reckoning
KNOWING = 0.006  # of friction; the change that it takes for one that was seen to be a guess again
Vector = Annotated[Array, Shape(STATES)]


class Trust(Model):
    """Noise densities: how far each source is expected to be off, averaged over one second."""

    kinematics: float = setting(
        0.12, "m/s^2", "Expected error of the accelerometer, averaged over 1 s.", gt=0
    )
    tyre_force: float = setting(
        0.12,
        "m/s^2",
        "Expected error of the tyre model's lateral acceleration, averaged over 1 s.",
        gt=0,
    )
    tyre_moment: float = setting(
        0.15,
        "rad/s^2",
        "Expected error of the tyre model's yaw acceleration, averaged over 1 s.",
        gt=0,
    )
    gyro: float = setting(
        0.0003, "rad/s", "Expected error of the yaw-rate sensor, averaged over 1 s.", gt=0
    )
    bank: float = setting(0.08, "m/s^3", "How fast the road's bank is expected to change.", ge=0)
    friction: float = setting(
        0.002, "1/s", "How fast the road's friction is expected to change.", gt=0
    )


class SlipFilter(Record):
    x: Vector  # its friction is the one that gripping tyres are taken to have
    covariance: Annotated[Array, Shape(STATES, STATES)]
    ay_slope: Vector
    spare: Vector
    axles: Axles
    slide: Slide
    frictions: Frictions
    relaxed: PerWheel  # slip angles
    yaw: Foresight


def correct(own: SlipFilter, slope: Array, surprise: float, variance: float) -> None:
    """The update for one measurement, whose derivative by the states is `slope`."""
    spread = own.spare
    for i in range(STATES):
        spread[i] = 0.0
        for j in range(STATES):
            spread[i] += own.covariance[i, j] * slope[j]
        variance += slope[i] * spread[i]
    for i in range(STATES):
        own.x[i] += spread[i] * surprise / variance
        for j in range(STATES):
            own.covariance[i, j] -= spread[i] * spread[j] / variance
    own.x[FRICTION] = clip(own.x[FRICTION], LEAST_FRICTION, MOST_FRICTION)


def measure_state(own: SlipFilter, state: int, value: float, variance: float) -> None:
    for i in range(STATES):
        own.ay_slope[i] = 1.0 if i == state else 0.0
    correct(own, own.ay_slope, value - own.x[state], variance)


def _predict_covariance(own: SlipFilter, trust: Trust, dt: float) -> None:
    """P = F P F' + Q, where F differs from the identity only in what the bank does to vy."""
    p, grips = own.covariance, 1.0 - own.slide.doubt
    p[VY, VY] += dt * (trust.kinematics**2 - 2.0 * p[VY, BANK] + dt * p[BANK, BANK])
    p[VY, BANK] = p[BANK, VY] = p[VY, BANK] - dt * p[BANK, BANK]
    p[BANK, BANK] += dt * (grips * trust.bank) ** 2
    p[YAW_RATE, YAW_RATE] += dt * trust.tyre_moment**2


def _yaw_acceleration(car: Vehicle, own: SlipFilter, given: Conditions, dt: float) -> float:
    """By the model, under the present steering and commands. It also sets the side forces."""
    moment, speed = given.air_moment, max(abs(given.speed), LEAST_SPEED)
    for wheel in range(4):
        angle = slip_angle(car, given, wheel, own.x[VY], own.x[YAW_RATE] + own.yaw.ahead)
        relaxation = relaxation_length(axle_of(car, wheel).tyre) / speed
        own.relaxed[wheel] += lag_share(dt, relaxation) * (angle - own.relaxed[wheel])
        force = side_force(car, given, wheel, own.frictions.road[wheel], own.relaxed[wheel])
        given.side_force[wheel], push = force, given.push[wheel] + given.coming_push[wheel]
        tyre, load = axle_of(car, wheel).tyre, load_of(car, given, wheel)
        linear = load * stiffness_per_load(tyre, load) * abs(own.relaxed[wheel])
        given.side_secant[wheel] = min((abs(force) + 0.05 * load) / (linear + 0.05 * load), 1.0)
        ahead, left = wheel_position(car, wheel)
        cosine, sine = cos(given.steer[wheel]), sin(given.steer[wheel])
        moment += ahead * (cosine * force + sine * push) - left * (cosine * push - sine * force)
    return moment / car.yaw_inertia


def _correct_by_tyres(own: SlipFilter, trust: Trust, speed: float, dt: float) -> None:
    x, slide, rear = own.x, own.slide, own.axles.views[1]
    spread = trust.tyre_force / USUAL_SLOPE
    spread += 0.003 * abs(rear.slip_rate) + 2.0 * slide.doubt * (abs(slide.mismatch) + 0.01)
    # Tyres that skid, or are known to be near their peak, say little of their slip angle.
    known = (own.frictions.known[2] + own.frictions.known[3]) / 2.0
    use = 2.0 * rear.use * x[FRICTION] / (own.frictions.road[2] + own.frictions.road[3])
    spread += (
        0.02
        * own.slide.turning
        * max(smoothstep(own.axles.skidding, 0.04, 0.1), known * smoothstep(use, 0.6, 0.9))
    )
    # A tyre may slip more than its force needs but never less, so in oversteer the front counts.
    oversteer = clip(slide.mismatch, -slide.tolerance, slide.tolerance)
    surplus = excess(rear) + side_load(own.axles) * oversteer * (oversteer * rear.force < 0.0)
    measure_state(own, VY, x[VY] + speed * surplus, max(speed * spread, LEAST_NOISE) ** 2 / dt)

    share = slide.doubt * lag_share(dt, RETURNING)
    x[VY] += share * (slide.vy - x[VY])
    x[BANK] += share * (slide.bank - x[BANK])


def update_slip(
    car: Vehicle,
    trust: Trust,
    own: SlipFilter,
    given: Conditions,
    ay: float,
    yaw_rate: float,
    dt: float,
) -> None:
    x, slide, speed = own.x, own.slide, max(abs(given.speed), LEAST_SPEED)
    for wheel in range(4):
        own.frictions.road[wheel] = own.frictions.road[wheel] or x[FRICTION]
    measure_state(own, YAW_RATE, yaw_rate, trust.gyro**2 / dt)
    update_axles(car, own.axles, given, x[FRICTION], x[VY], ay, x[YAW_RATE], dt)
    judge_grip(slide, own.axles, x[VY], given.speed, given.grade, dt)
    _correct_by_tyres(own, trust, speed, dt)
    bound_drift(slide, own.axles, speed, given.grade, dt)
    update_frictions(
        car, own.frictions, given, own.axles, slide.doubt, KNOWING / trust.friction, dt
    )

    turning = given.speed * x[YAW_RATE]
    reckon(slide, x[VY], x[BANK], given.grade, ay, turning, dt)
    x[VY] += dt * (ay - turning - x[BANK])
    rolling = smoothstep(given.speed, LEAST_SPEED, 3.0 * LEAST_SPEED)  # else the model is too stiff
    look_ahead(
        own.yaw, x[YAW_RATE], rolling * _yaw_acceleration(car, own, given, dt), given.latency, dt
    )
    x[YAW_RATE] += dt * (own.yaw.model.value - own.yaw.misfit)
    _predict_covariance(own, trust, dt)


def side_slip_error(own: SlipFilter, speed: float) -> float:
    """In rad: half the filter's own spread, and how far dead reckoning differs from it."""
    error = 0.5 * sqrt(own.covariance[VY, VY]) + abs(own.x[VY] - own.slide.vy)
    return float(min(error / max(abs(speed), LEAST_SPEED), 1.0))
