"""Which of the unknowns the logs cannot show, and why."""

from collections.abc import Sequence

import numpy as np

from vd_analysis.signals import Signal
from vd_core.car.tyre import peak_friction
from vd_core.numerics import GRAVITY
from vd_core.records import Array
from vd_core.vehicle import Vehicle, axle_of, static_load
from vd_studies.fit.problem import Problem
from vd_studies.fit.trial import WEIGHTS, Trial
from vd_studies.fit.uncertainty import doubt_left, noise_of
from vd_studies.fit.unknowns import changed

SWING, STEADY = 1.0, 3.0  # weighted: a smaller change is noise, and a smaller level may be bias
NEAR_LIMIT, AT_LIMIT = 0.6, 0.8  # shares of the friction: of the starting one, and of the fitted
MOMENT = 0.2  # s; short enough not to average a slalom away
LEARNT = 0.7  # of the doubt about a value, at most this may be left
_OF_SIDE_SLIP = ("sensor_position", "sensor_heading", "yaw_rate_delay")


def _smoothed(signal: Signal) -> Array:
    """The mean of each moment that has samples."""
    moments = np.unique(signal.time // MOMENT, return_inverse=True)[1]
    return np.asarray(np.bincount(moments, signal.value) / np.bincount(moments))


def _turns(trial: Trial) -> bool:
    field, signal = next(iter(trial.measured.items()))  # the yaw rate, if there is one
    means = WEIGHTS[field] * _smoothed(signal)
    level = np.median(means)
    # Smooth motion hardly shows in second differences, whose median is 1.65 times a noise's spread.
    jitter = np.median(np.abs(np.diff(signal.value, 2))) / 1.65 if len(signal.value) > 2 else 0.0
    noise = WEIGHTS[field] * jitter * np.sqrt(len(means) / len(signal.value))
    return bool(np.abs(means - level).max() > SWING + 4 * noise or abs(level) > STEADY)


def peak_grip(trials: Sequence[Trial]) -> float:
    """The greatest lateral acceleration, in g; 0 if no log has a yaw rate."""
    peak = 0.0
    for trial in trials:
        if rate := trial.measured.get("yaw_rate"):
            lateral = Signal(rate.time, rate.value * trial.log.measured("vx").at(rate.time))
            peak = max(peak, float(np.abs(_smoothed(lateral)).max()) / GRAVITY)
    return peak


def friction_of(car: Vehicle, key: str) -> float:
    """Of the axle that a key belongs to."""
    wheel = 0 if key.startswith("front.") else 2
    return peak_friction(axle_of(car, wheel).tyre, static_load(car, wheel))


def plainly_hidden(problem: Problem) -> dict[int, str]:
    """For each unknown that the kind of log rules out, the reason."""
    if not any(map(_turns, problem.trials)):
        return dict.fromkeys(range(len(problem.unknowns)), "the car never turns")
    if any("side_slip" in trial.measured for trial in problem.trials):
        return {}
    return {
        index: "no side slip is logged"
        for index, each in enumerate(problem.unknowns)
        if each.keys[0].endswith(_OF_SIDE_SLIP)
    }


def too_gentle(problem: Problem, offsets: Array) -> dict[int, str]:
    """Far from the limit, a fit would use friction only to bend the tyre's curve a little."""
    grip, fitted = peak_grip(problem.trials), changed(problem.car, problem.values(offsets))
    return {
        index: f"the driving reaches only {grip:.2f} g, far from that axle's limit"
        for index, each in enumerate(problem.unknowns)
        if each.needs_limit
        and grip < NEAR_LIMIT * friction_of(problem.car, each.keys[0])
        and grip < AT_LIMIT * friction_of(fitted, each.keys[0])
    }


def still_doubtful(problem: Problem, offsets: Array, free: list[int]) -> dict[int, str]:
    """Those that are known hardly better than before, and that could well be at their start.

    They go one at a time, since of two that do the same the other is then known.
    """
    noise = noise_of(problem.errors(offsets), problem.kinds)
    slopes = problem.slopes(offsets, np.array(free, int)) / noise[:, None]
    hidden: dict[int, str] = {}
    for _ in free:
        places = [place for place, index in enumerate(free) if index not in hidden]
        left = doubt_left(slopes[:, places])
        left[np.abs(offsets[free][places]) > 2 * left] = 0.0
        if left.max() <= LEARNT:
            break
        worst = places[int(left.argmax())]
        alone = doubt_left(slopes[:, [worst]])[0] > LEARNT
        reason = "it changes too little here" if alone else "other values can stand in for it here"
        hidden[free[worst]] = reason
    return hidden
