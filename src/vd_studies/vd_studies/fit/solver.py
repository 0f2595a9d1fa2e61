"""Bounded least squares, with each unknown drawn weakly towards its start."""

import numpy as np
from numpy.typing import NDArray

from vd_core.records import Array
from vd_studies.fit.problem import Problem
from vd_studies.fit.uncertainty import noise_of

FIRST_NOISE = 2.0  # at most; by a poor start's own errors, the log would seem to say nothing
MOST_PASSES = 4
SETTLED = 1.3  # the factor within which the noise must be the one that was assumed


def _descend(
    problem: Problem, offsets: Array, free: NDArray[np.bool_], noise: Array, rounds: int
) -> Array:
    from scipy.optimize import least_squares

    # The solver's first step is as long as its start is far from 0, so it starts from ones.
    shift = offsets[free] - 1

    def whole(moved: Array) -> Array:
        point = offsets.copy()
        point[free] += moved - 1
        return point

    def residuals(moved: Array) -> Array:
        return np.concatenate([problem.errors(whole(moved)) / noise, moved + shift])

    def jacobian(moved: Array) -> Array:
        slopes = problem.slopes(whole(moved), np.flatnonzero(free))
        return np.vstack([slopes / noise[:, None], np.eye(len(moved))])

    low, high = problem.low[free] - shift, problem.high[free] - shift
    found = least_squares(
        residuals,
        np.clip(1.0, low, high),
        jacobian,
        bounds=(low, high),
        ftol=3e-3,
        xtol=1e-3,
        max_nfev=rounds + 1,
    )
    return whole(found.x)


def solve(
    problem: Problem, offsets: Array, free: NDArray[np.bool_], rounds: int, near: bool = False
) -> Array:
    """From these offsets, which may be `near` the answer. The noise is found along the way."""
    noise = noise_of(problem.errors(offsets), problem.kinds)
    if not near:
        noise = np.minimum(noise, FIRST_NOISE)
    for _ in range(MOST_PASSES if free.any() else 0):
        offsets = _descend(problem, offsets, free, noise, rounds)
        assumed, noise = noise, noise_of(problem.errors(offsets), problem.kinds)
        if np.abs(np.log(noise / assumed)).max() < np.log(SETTLED):
            break
    return offsets
