"""How much a log's errors say, given that each is much like the one before it.

Offsets are in units of the doubt beforehand, so the prior's information is the identity.
"""

import numpy as np
from numpy.typing import NDArray

from vd_core.records import Array
from vd_studies.fit.problem import BIN, Indices

FINEST = 0.02  # of a weighted error; the replay itself is no more exact
MEMORY = 10.0  # s over which errors may be alike
MOST_BLOCKS, FEWEST_BLOCKS, SHORTEST_BLOCK = 20, 5, 4.0  # the last in s


def _long_run(errors: Array) -> float:
    """The size of independent errors that would leave a mean as unsure (Newey and West 1987)."""
    count = max(1, min(round(MEMORY / BIN), len(errors) // 5))
    sums = np.convolve(errors, np.ones(count))
    return float(np.sqrt(sums @ sums / count / len(errors)))


def noise_of(errors: Array, kinds: Indices) -> Array:
    """For each error the RMS of its kind, times a factor for how little each one adds."""
    sizes = np.sqrt(np.bincount(kinds, errors**2) / np.maximum(np.bincount(kinds), 1))
    noise = np.maximum(sizes, FINEST)[kinds]
    return np.asarray(noise * max(1.0, _long_run(errors / noise)))


def _inverse_information(slopes: Array) -> Array:
    return np.asarray(np.linalg.inv(slopes.T @ slopes + np.eye(slopes.shape[1])), float)


def doubt_left(slopes: Array) -> Array:
    """The share of each unknown's doubt that is left. The slopes are over the noise."""
    return np.asarray(np.sqrt(np.diag(_inverse_information(slopes))))


def deviations(
    errors: Array, slopes: Array, offsets: Array, free: NDArray[np.bool_], moments: Indices
) -> Array:
    """The standard deviation of each free offset. Errors and slopes are over the noise.

    It has three parts: the scatter of the answers when each block of the logs is left out in turn
    (Kuensch's jackknife, linearised), the doubt that the logs do not remove, and the effect of the
    doubt about the values that were left alone.
    """
    own, span = slopes[:, free], int(moments.max()) + 1
    count = int(np.clip(span * BIN / SHORTEST_BLOCK, FEWEST_BLOCKS, MOST_BLOCKS))
    shifts = []
    for block in range(count):
        rest = moments * count // span != block
        gradient = own[rest].T @ errors[rest] + offsets[free]
        shifts.append(_inverse_information(own[rest]) @ gradient)
    inverse = _inverse_information(own)
    borrowed = inverse @ own.T @ slopes[:, ~free]
    variance = (count - 1) * np.var(shifts, axis=0)
    return np.asarray(np.sqrt(variance + (inverse**2).sum(axis=1) + (borrowed**2).sum(axis=1)))
