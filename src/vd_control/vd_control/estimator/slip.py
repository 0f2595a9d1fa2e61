"""Side slip and friction: an extended Kalman filter on a four-wheel model with brush tyres.

Lateral speed is integrated from the accelerometer and the gyro. That drifts, so it is corrected by
how well the tyre model explains the lateral acceleration and the change of yaw rate.
"""

from math import copysign, cos, sin, sqrt
from typing import Annotated

from vd_core.car.brush_tyre import brush_forces
from vd_core.car.tyre import peak_friction
from vd_core.numerics import clip, lag_share
from vd_core.records import Array, PerWheel, Record, Shape
from vd_core.schema import Model, setting
from vd_core.vehicle import Vehicle, axle_of, wheel_position

VY, YAW_RATE, FRICTION, BANK, STATES = range(5)  # the bank is in m/s^2, with the sensor's bias
LEAST_SLOPE = 10.0  # m/s^2 for each radian; with none, a filter that has the tyres sliding is lost
HEADROOM = 1.04  # the friction is at least this much more than the car is seen to use
AVERAGING, MISFIT = 0.1, 1.0  # s; and the m/s^2 of misfit from which the road counts as changed
NUDGE = 1e-4  # of each state, for derivatives
LEAST_SPEED, LEAST_FRICTION, MOST_FRICTION = 3.0, 0.05, 1.5
Vector = Annotated[Array, Shape(STATES)]


class Trust(Model):
    """Noise densities: how far each source is expected to be off, averaged over one second."""

    kinematics: float = setting(0.12, "m/s^2", "The accelerometer.", gt=0)
    tyre_force: float = setting(0.12, "m/s^2", "The model's lateral acceleration.", gt=0)
    tyre_moment: float = setting(0.15, "rad/s^2", "The model's yaw acceleration.", gt=0)
    gyro: float = setting(0.0003, "rad/s", "The yaw-rate sensor.", gt=0)
    bank: float = setting(0.08, "m/s^3", "How fast the road's bank changes.", ge=0)
    friction: float = setting(0.002, "1/s", "How fast the road's friction changes.", gt=0)


class Conditions(Record):
    """What the tyre model takes as given."""

    speed: float
    air_force: float
    air_moment: float
    steer: PerWheel
    load: PerWheel
    push: PerWheel  # longitudinal force
    side_force: PerWheel  # the last result


class SlipFilter(Record):
    x: Vector
    covariance: Annotated[Array, Shape(STATES, STATES)]
    ay_slope: Vector
    yaw_slope: Vector
    spare: Vector
    misfit: float  # by how much the model overstates the lateral acceleration
    ay: float


def _accelerations(car: Vehicle, given: Conditions, x: Array) -> tuple[float, float]:
    """Lateral and yaw acceleration, by the model."""
    side, moment = given.air_force, given.air_moment
    for wheel in range(4):
        (ahead, left), tyre, load = (
            wheel_position(car, wheel),
            axle_of(car, wheel).tyre,
            given.load[wheel],
        )
        cosine, sine = cos(given.steer[wheel]), sin(given.steer[wheel])
        u, v = given.speed - left * x[YAW_RATE], x[VY] + ahead * x[YAW_RATE]
        slip = (sine * u - cosine * v) / max(abs(cosine * u + sine * v), LEAST_SPEED)
        grip = peak_friction(tyre, load) * x[FRICTION] * load + 1e-9
        push = clip(given.push[wheel], -0.98 * grip, 0.98 * grip)
        left_over = sqrt(1.0 - (push / grip) ** 2)  # on the friction circle
        force = left_over * brush_forces(tyre, load, x[FRICTION], 0.0, slip)[1]
        given.side_force[wheel] = force
        side += cosine * force + sine * push
        moment += ahead * (cosine * force + sine * push) - left * (cosine * push - sine * force)
    return side / car.mass, moment / car.yaw_inertia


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


def _predict_covariance(own: SlipFilter, trust: Trust, speed: float, dt: float) -> None:
    """P = F P F' + Q, where F differs from the identity in the rows of vy and yaw rate."""
    p = own.covariance
    for _ in range(2):  # multiply by F and transpose, twice
        for j in range(STATES):
            turning = 0.0
            for k in range(STATES):
                turning += own.yaw_slope[k] * p[k, j]
            p[VY, j] -= dt * (speed * p[YAW_RATE, j] + p[BANK, j])
            p[YAW_RATE, j] += dt * turning
        for i in range(STATES):
            for j in range(i):
                p[i, j], p[j, i] = p[j, i], p[i, j]
    p[BANK, BANK] += dt * trust.bank**2
    p[VY, VY] += dt * trust.kinematics**2
    p[YAW_RATE, YAW_RATE] += dt * trust.tyre_moment**2
    change = trust.friction + 0.5 * max(own.misfit / MISFIT - 1.0, 0.0)
    p[FRICTION, FRICTION] += dt * change**2 * (p[FRICTION, FRICTION] < 0.1)


def update_slip(
    car: Vehicle,
    trust: Trust,
    own: SlipFilter,
    given: Conditions,
    ay: float,
    yaw_rate: float,
    dt: float,
) -> None:
    x = own.x
    measure_state(own, YAW_RATE, yaw_rate, trust.gyro**2 / dt)
    for i in range(BANK):
        x[i] += NUDGE
        own.ay_slope[i], own.yaw_slope[i] = _accelerations(car, given, x)
        x[i] -= NUDGE
    model_ay, yaw_acceleration = _accelerations(car, given, x)
    for i in range(BANK):
        own.ay_slope[i] = (own.ay_slope[i] - model_ay) / NUDGE
        own.yaw_slope[i] = (own.yaw_slope[i] - yaw_acceleration) / NUDGE
    own.ay_slope[VY] = min(own.ay_slope[VY], -LEAST_SLOPE / max(abs(given.speed), LEAST_SPEED))
    correct(own, own.ay_slope, ay - model_ay, trust.tyre_force**2 / dt)

    share, grip = lag_share(dt, AVERAGING), 0.0
    own.ay += share * (ay - own.ay)
    own.misfit += share * (copysign(1.0, model_ay) * (model_ay - ay) - own.misfit)
    for wheel in range(4):
        grip += peak_friction(axle_of(car, wheel).tyre, given.load[wheel]) * given.load[wheel]
    used = HEADROOM * abs(car.mass * own.ay - given.air_force) / max(grip, car.mass)
    x[FRICTION] = clip(x[FRICTION], used, MOST_FRICTION)

    x[VY] += dt * (ay - given.speed * x[YAW_RATE] - x[BANK])
    x[YAW_RATE] += dt * yaw_acceleration
    _predict_covariance(own, trust, given.speed, dt)
