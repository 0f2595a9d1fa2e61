"""From logs and a starting car to each value, with its uncertainty or why it is left alone."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vd_core.records import Array
from vd_core.schema import leaves, unit_of
from vd_core.vehicle import Vehicle
from vd_studies.fit.evidence import (
    friction_of,
    peak_grip,
    plainly_hidden,
    still_doubtful,
    too_gentle,
)
from vd_studies.fit.problem import Problem
from vd_studies.fit.solver import solve
from vd_studies.fit.uncertainty import deviations, noise_of
from vd_studies.fit.unknowns import changed, rounded

AT_BOUND = 0.01  # of the range
MARGINS = {"front": 1.15, "rear": 1.3}  # of friction over the log's, for a car that understeers


@dataclass(frozen=True)
class Value:
    key: str
    unit: str
    before: float
    after: float
    uncertainty: float | None  # one standard deviation
    at_bound: bool
    left_alone: str | None  # the reason


@dataclass(frozen=True)
class Identified:
    car: Vehicle
    values: list[Value]
    offsets: Array


def _without(problem: Problem, hidden: dict[int, str]) -> NDArray[np.bool_]:
    return np.array([index not in hidden for index in range(len(problem.unknowns))])


def _stable_start(problem: Problem) -> Array:
    """A start with more grip, and most at the rear. No slope leads away from a car that spins."""
    offsets, grip = np.zeros(len(problem.unknowns)), peak_grip(problem.trials)
    for index, each in enumerate(problem.unknowns):
        key = each.keys[0]
        if each.needs_limit:
            factor = MARGINS[key.partition(".")[0]] * grip / friction_of(problem.car, key)
            offsets[index] = each.offset_of(each.values[0] * max(factor, 1.0))
        elif key.endswith(("tyre.stiffness", "tir.lky")):
            offsets[index] = 1.0 if key.startswith("rear.") else -0.5
    return np.asarray(np.clip(offsets, problem.low, problem.high))


def _values(problem: Problem, offsets: Array, hidden: dict[int, str]) -> list[Value]:
    free, spreads = _without(problem, hidden), np.zeros(len(offsets))
    if free.any():
        noise = noise_of(errors := problem.errors(offsets), problem.kinds)
        slopes = problem.slopes(offsets, np.arange(len(offsets))) / noise[:, None]
        spreads[free] = deviations(errors / noise, slopes, offsets, free, problem.moments)
    units = {name: unit_of(field) for name, field, _ in leaves(problem.car)}
    after, values = rounded(problem.values(offsets)), []
    shares = (offsets - problem.low) / (problem.high - problem.low)
    for index, each in enumerate(problem.unknowns):
        unsure = each.with_first(float(spreads[index]) * each.slope_at(float(offsets[index])))
        at_bound, reason = not AT_BOUND < shares[index] < 1 - AT_BOUND, hidden.get(index)
        for key, before in zip(each.keys, each.values, strict=True):
            unit = "" if units[key] == "1" else units[key]
            if reason and each.low <= each.values[0] <= each.high:
                values.append(Value(key, unit, before, before, None, False, reason))
            else:
                spread = None if reason else float(f"{abs(unsure[key]):.2g}")
                values.append(Value(key, unit, before, after[key], spread, at_bound, reason))
    return values


def identify(problem: Problem, rounds: int, guess: Array | None = None) -> Identified:
    """`guess` is where an earlier fit of the same unknowns ended."""
    hidden = plainly_hidden(problem)
    free = _without(problem, hidden)
    starts = [np.zeros(len(free)), _stable_start(problem)]
    if guess is not None:  # it may slide where it was not fitted, and less so if it is drawn back
        starts += [guess, 0.75 * guess, 0.5 * guess]
    offsets = min((start * free for start in starts), key=lambda x: np.sum(problem.errors(x) ** 2))
    offsets = solve(problem, offsets, free, rounds, near=guess is not None)
    hidden = too_gentle(problem, offsets) | hidden
    hidden |= still_doubtful(problem, offsets, np.flatnonzero(_without(problem, hidden)).tolist())
    if ((shown := _without(problem, hidden)) != free).any():
        offsets = solve(problem, offsets * shown, shown, rounds, near=True)
    values = _values(problem, offsets, hidden)
    return Identified(changed(problem.car, {v.key: v.after for v in values}), values, offsets)
