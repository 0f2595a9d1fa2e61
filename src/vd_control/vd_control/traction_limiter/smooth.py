"""Holds a wheel near its tyre's peak, with slow brakes and late wheel speeds.

An observer gives the road's torque, and the wheel is asked for that plus what brings it to its
target slip. Speeds, slips and torques here are positive the way that the request pushes.
"""

from math import pi, sin

from vd_control.grip import sticking_share
from vd_control.lateness import Late, delay, mean_since
from vd_core.car.tyre import longitudinal_stiffness
from vd_core.numerics import clip, lag_share
from vd_core.records import Record
from vd_core.vehicle import Vehicle, axle_of, radius_of

PEAK = 2.6  # times the slip that the force would need of a tyre that stayed linear
LEAST_TARGET = 0.08
SLOPE_SHARE = 0.6  # of the tyre's slope that is counted on; all of it would overshoot a softer one
CLOSING = 3.5  # the wheel closes on its target in this many of the loop's lags
REMEMBERING = 0.3  # s for which the force that was reached sets the target
SLOW = 2.0  # m/s; the least divisor in a slip
WOBBLE, WOBBLE_FREQUENCY = 0.15, 2.0  # share of the target; Hz
CLIMB_RATE, FLAT = 3.0, 0.04  # 1/s for a force proportional to slip; and what counts as the peak
REACH = (0.4, 3.0)  # of the search, over the target that the tyre's stiffness gives


class Timing(Record):
    period: float
    latency: float  # that is known, and so predicted over
    lag: float  # of the observer, and what a slow actuator is hurried to


class Search(Record):
    """The slope of force over slip, from how both follow a wobble of the target."""

    scale: float  # of the target, less 1
    holding: float  # s for which the wheel has been limited
    mean_slip: float
    mean_force: float
    slip_swing: float
    force_swing: float


class Observed(Record):
    """Positive forwards."""

    torque: Late
    spin: float
    road_torque: float
    sliding: float  # m/s, smoothed as the road torque is
    use: float  # the most force over load of late
    search: Search


def loop_lag(period: float, latency: float) -> float:
    return 0.02 + 0.5 * period + 0.2 * latency


def observe(
    own: Observed, timing: Timing, inertia: float, torque: float, spin: float, sliding: float
) -> None:
    """The road takes whatever torque does not speed the wheel up."""
    dt, share = timing.period, lag_share(timing.period, timing.lag)
    taken = delay(own.torque, torque, timing.latency, dt) - inertia * (spin - own.spin) / dt
    own.road_torque += share * (taken - own.road_torque)
    own.sliding += share * (sliding - own.sliding)
    own.spin = spin


def target_slip(
    car: Vehicle,
    own: Observed,
    wheel: int,
    load: float,
    use: float,
    time: float,
    most: float,
    dt: float,
) -> float:
    """Just short of the peak of a tyre that has reached `use`, wherever the search finds that."""
    stiffness = longitudinal_stiffness(axle_of(car, wheel).tyre, load) / load
    own.use = max(use, own.use * (1.0 - lag_share(dt, REMEMBERING)))
    usual = max(PEAK * own.use / stiffness, LEAST_TARGET)
    own.search.scale = min(own.search.scale, max(most / usual - 1.0, 0.0))
    wobble = WOBBLE * sin(2.0 * pi * WOBBLE_FREQUENCY * time)
    return min(usual * (1.0 + own.search.scale), most / (1.0 + WOBBLE / 2.0)) * (1.0 + wobble)


def search(own: Search, slip: float, force: float, limited: bool, dt: float) -> None:
    """Climb the tyre's curve while the wheel is held on it, and else return to the usual target."""
    own.holding = own.holding + dt if limited else 0.0
    settled = own.holding > 0.5 and own.mean_slip > 0.01 and own.mean_force > 0.0
    trend, keep = lag_share(dt, 0.12), 1.0 - lag_share(dt, 0.5)
    own.mean_slip += trend * (slip - own.mean_slip)
    own.mean_force += trend * (force - own.mean_force)
    if not settled:
        own.scale *= 1.0 - lag_share(dt, 2.0)
        own.slip_swing = own.force_swing = 0.0
        return
    slip_change = clip(slip / own.mean_slip - 1.0, -0.5, 0.5)
    force_change = clip(force / own.mean_force - 1.0, -0.3, 0.3)
    own.slip_swing = keep * own.slip_swing + dt * slip_change * slip_change
    own.force_swing = keep * own.force_swing + dt * slip_change * force_change
    elasticity = own.force_swing / (own.slip_swing + 0.05 * WOBBLE**2)
    growth = 1.0 + dt * CLIMB_RATE * clip(elasticity - FLAT, -0.3, 0.3)
    own.scale = clip((1.0 + own.scale) * growth, *REACH) - 1.0


def ceiling(
    car: Vehicle,
    own: Observed,
    timing: Timing,
    wheel: int,
    load: float,
    way: float,
    sliding: float,
    allowed: float,
    speed: float,
    speeding_up: float,
) -> float:
    """The torque that brings the `sliding` speed to what is `allowed`. `way` is 1 for forwards."""
    axle, radius = axle_of(car, wheel), radius_of(car, wheel)
    mass, road = axle.wheel_inertia / radius, way * own.road_torque  # N m for each m/s^2 of tread
    stiffness = radius * longitudinal_stiffness(axle.tyre, load) / max(speed, SLOW)
    play = 0.03 * radius * load
    sticking = sticking_share(
        (max(road, 0.0) + play) / (stiffness * max(way * own.sliding, 0.0) + play)
    )
    # What the wheel has been given since it was measured, and a gripping tyre has not taken.
    spare = way * mean_since(own.torque) - road - mass * speeding_up
    room = allowed - sliding - (1.0 - sticking) ** 2 * timing.latency * spare / mass
    gain = mass / (CLOSING * timing.lag) + SLOPE_SHARE * stiffness * sticking**2
    return road + mass * speeding_up + gain * room
