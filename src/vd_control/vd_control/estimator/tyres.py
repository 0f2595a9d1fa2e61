"""The estimator's model of the tyres: their forces from their slip, and the other way round."""

from math import cos, hypot, sin

from vd_control.grip import real_slip, secant_along, secant_at
from vd_core.car.brush_tyre import brush_forces
from vd_core.car.tyre import longitudinal_stiffness, peak_friction, stiffness_per_load
from vd_core.numerics import GRAVITY
from vd_core.records import PerWheel, Record
from vd_core.vehicle import Vehicle, axle_of, wheel_position

LEAST_SPEED = 3.0  # m/s; the least divisor in a slip angle
SMOOTHING = 0.03  # s; of the accelerations, forces and slips that are compared with each other
MOST_USE = 0.995  # of a tyre's friction; nearer the peak, its force says nothing of its slip


class Conditions(Record):
    """What the tyre model takes as given."""

    speed: float
    air_force: float
    air_moment: float
    steer: PerWheel
    load: PerWheel
    push: PerWheel  # longitudinal force
    side_force: PerWheel  # the last result
    slip_ratio: PerWheel
    side_secant: PerWheel  # its side force, over that of a tyre that stays linear
    side_share: PerWheel  # of its axle's side force
    tread: PerWheel  # m/s
    coming_push: PerWheel  # what commands have added since `push` was sensed
    latency: float  # of the motion sensors
    grade: float  # m/s^2 of forward acceleration that the wheels' speeds do not bear out


def load_of(car: Vehicle, given: Conditions, wheel: int) -> float:
    """Never quite zero."""
    return float(max(given.load[wheel], 1e-3 * car.mass * GRAVITY))


def slip_angle(car: Vehicle, given: Conditions, wheel: int, vy: float, yaw_rate: float) -> float:
    """Its tangent, positive when the tyre pushes left."""
    ahead, left = wheel_position(car, wheel)
    cosine, sine = cos(given.steer[wheel]), sin(given.steer[wheel])
    u, v = given.speed - left * yaw_rate, vy + ahead * yaw_rate
    return (sine * u - cosine * v) / max(abs(cosine * u + sine * v), LEAST_SPEED)


def side_force(car: Vehicle, given: Conditions, wheel: int, friction: float, angle: float) -> float:
    tyre, load = axle_of(car, wheel).tyre, load_of(car, given, wheel)
    slip = abs(given.push[wheel]) / longitudinal_stiffness(tyre, load)
    return brush_forces(tyre, load, friction, max(slip, real_slip(given.slip_ratio[wheel])), angle)[
        1
    ]


def gripping_stiffness(
    car: Vehicle, given: Conditions, wheel: int, friction: float, force: float
) -> tuple[float, float]:
    """Side force over slip angle, were the tyre to carry that `force`; and its use of the road."""
    tyre, load = axle_of(car, wheel).tyre, load_of(car, given, wheel)
    push = given.push[wheel]
    use = hypot(push, force) / (peak_friction(tyre, load) * friction * load)
    secant = min(
        secant_at(min(use, MOST_USE)), secant_along(tyre, load, push, given.slip_ratio[wheel])
    )
    return secant * load * stiffness_per_load(tyre, load), use
