"""Holds a wheel near its tyre's peak, with slow brakes and late wheel speeds.

An observer gives the road's torque, and the wheel is asked for that plus what brings it to its
target slip. Speeds, slips and torques here are positive the way that the request pushes.
"""

from math import pi, sin

import numpy as np

from vd_control.grip import sticking_share
from vd_control.lateness import Late, delay, mean_since
from vd_control.linear_model import Response
from vd_core.car.tyre import longitudinal_stiffness, peak_friction
from vd_core.numerics import clip, lag_share
from vd_core.records import Record
from vd_core.vehicle import Vehicle, axle_of, radius_of

PEAK = 2.5  # times the slip that the force would need of a tyre that stayed linear
LEAST_TARGET = (0.08, 0.05)  # of a brush tyre, and of a .tir file's, which has a sharper peak
SLOPE_SHARE = 0.6  # of the tyre's slope that is counted on; all of it would overshoot a softer one
CLOSING = 3.5  # the wheel closes on its target in this many of the loop's lags
REMEMBERING = 0.3  # s for which the force that was reached sets the target
SLOW = 2.0  # m/s; the least divisor in a slip
WOBBLE, WOBBLE_FREQUENCY = 0.15, 2.0  # share of the target; Hz
CLIMB_RATE, FLAT = 3.0, 0.04  # 1/s for a force proportional to slip; and what counts as the peak
BACKING_OFF = 0.35  # of the target, for a wheel that keeps falling off its peak
SMOOTH_ROAD, ROUGH_SLIP = 0.02, 2.0  # of shaking; and the slip that each unit beyond that adds
NEAREST = 0.9  # of that peak, at the least, so that a better road is used at once
REACH = (0.6, 3.0)  # of the search, over the target that the tyre's stiffness gives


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
    mean_use: float
    shaking: float  # the usual size of quick changes in force over load
    wary: float  # rises to 1 while the wheel falls off its peak
    load: float  # smoothed
    earlier_load: float  # as late as the road torque is
    sticking: float  # share of the contact patch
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


def follow_load(own: Observed, timing: Timing, load: float) -> None:
    """Too slowly for a hopping wheel, whose load no brake can follow."""
    own.load, own.earlier_load = own.load or load, own.earlier_load or load
    own.load += lag_share(timing.period, timing.lag) * (load - own.load)
    own.earlier_load += lag_share(timing.period, 2.0 * timing.lag) * (own.load - own.earlier_load)


def _slope(car: Vehicle, wheel: int, load: float, speed: float) -> float:
    """N m for each m/s of sliding, of a tyre that stays linear."""
    stiffness = longitudinal_stiffness(axle_of(car, wheel).tyre, load)
    return radius_of(car, wheel) * stiffness / max(speed, SLOW)


def judge_tyre(
    car: Vehicle, own: Observed, wheel: int, load: float, way: float, speed: float
) -> None:
    """While the torque rises, the tyre is given the benefit of any doubt about the latency."""
    rising = max(way * (mean_since(own.torque) - own.torque.value), 0.0)
    play, linear = (
        0.03 * radius_of(car, wheel) * load,
        _slope(car, wheel, load, speed) * way * own.sliding,
    )
    own.sticking = sticking_share(
        (max(way * own.road_torque, 0.0) + 0.7 * rising + play) / (max(linear, 0.0) + play)
    )


def target_slip(
    car: Vehicle,
    own: Observed,
    wheel: int,
    load: float,
    use: float,
    friction: float,
    time: float,
    most: float,
    dt: float,
) -> float:
    """Just short of the peak of a tyre that gives `use` of this `friction`, or as searched."""
    tyre = axle_of(car, wheel).tyre
    stiffness = longitudinal_stiffness(tyre, load) / load
    own.use = max(use, own.use * (1.0 - lag_share(dt, REMEMBERING)))
    # On a rough road the wheel must slip more, to have any slip left when its load is high.
    own.mean_use += lag_share(dt, 0.02) * (use - own.mean_use)
    own.shaking += lag_share(dt, 0.3) * (min(abs(use - own.mean_use), 0.1) - own.shaking)
    hoped = min(own.use / max(1.0 - own.sticking**3, 1e-3), friction)
    # Far more than the tyre should give probably comes from a payload, and is left to the search.
    peak = PEAK * min(max(own.use, hoped), 1.2 * peak_friction(tyre, load)) / stiffness
    peak *= 1.0 - BACKING_OFF * own.wary
    usual = max(peak, LEAST_TARGET[int(tyre.from_file)])
    rough = ROUGH_SLIP * max(own.shaking - SMOOTH_ROAD, 0.0) * (1.0 - own.wary) ** 2
    own.search.scale = min(own.search.scale, max(most / usual - 1.0, 0.0))
    # The search matters most on a slippery road. On a dry one, a large wobble would pitch the car.
    wobble = (
        WOBBLE * min(LEAST_TARGET[0] / usual, 1.0) ** 2 * sin(2.0 * pi * WOBBLE_FREQUENCY * time)
    )
    return min(max(usual * (1.0 + own.search.scale), NEAREST * peak) * (1.0 + wobble) + rough, most)


def watch_overshoot(own: Observed, slip: float, target: float, dt: float) -> None:
    own.wary += lag_share(dt, 0.15) * (1.0 - own.wary) * (slip > 0.15 + 1.5 * target)
    own.wary *= 1.0 - lag_share(dt, 2.0)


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
    rising = (own.force_swing - FLAT * own.slip_swing) / (own.slip_swing + 0.02 * WOBBLE**2)
    growth = 1.0 + dt * CLIMB_RATE * clip(rising, -0.3, 0.3)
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
    stiffness, sticking = _slope(car, wheel, load, speed), own.sticking
    # What the wheel has been given since it was measured, and a gripping tyre has not taken.
    spare = way * mean_since(own.torque) - road - mass * speeding_up
    room = allowed - sliding - (1.0 - sticking) ** 2 * timing.latency * spare / mass
    gain = mass / (CLOSING * timing.lag) + SLOPE_SHARE * stiffness * sticking**2
    shift = clip(own.load / own.earlier_load - 1.0, -0.3, 0.3)  # a tyre's force goes with its load
    return road * (1.0 + shift) + mass * speeding_up + gain * room


def loop_at_the_peak(actuator_lag: float, period: float, latency: float, s: Response) -> Response:
    """The open loop where more slip gives no more force, and only its inertia holds the wheel."""
    lag, stage = loop_lag(period, latency), 1 / (1 + latency / 3 * s)
    observer, closing = 1 / (1 + lag * s), 1 / (CLOSING * lag)
    ahead = closing * latency
    own = 1 + min(actuator_lag, lag) * s - (1 + ahead) * observer * stage**3
    own += ahead * (stage + stage**2 + stage**3) / 3
    late: Response = np.exp(-(latency + period / 2) * s)
    return late * ((1 + ahead) * observer * s + closing) / (s * own)
