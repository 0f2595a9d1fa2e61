"""The parts of a log between its breaks. The car starts afresh in each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil, floor

import numpy as np
from numpy.typing import NDArray

from vd_core.records import Array

PERIOD = 0.01  # s
SHORTEST = 1.0  # s; a shorter stretch is not worth starting the car for
WINDOW = 5000  # steps that are in memory at once
_ROUNDING = 1e-3  # of a step; times since the epoch are this coarse


@dataclass(frozen=True)
class Stretch:
    """Times are in s, from the log's first speed sample."""

    start: float
    end: float
    settling: float = 0.0  # for so long the car is still finding the motion that the real one had

    def _steps(self, period: float) -> range:
        return range(
            ceil(self.start / period - _ROUNDING), floor(self.end / period + _ROUNDING) + 1
        )

    @property
    def steps(self) -> range:
        """The steps of the replay that lie in it, counted from time 0."""
        return self._steps(PERIOD)

    def windows(self, period: float = PERIOD) -> Iterator[Array]:
        """The times of its steps, some at a time."""
        steps = self._steps(period)
        for first in steps[::WINDOW]:
            yield period * np.arange(first, min(first + WINDOW, steps.stop), dtype=np.float64)


def spans_between(breaks: Iterable[Sequence[float]], end: float) -> Iterator[tuple[float, float]]:
    """What is left from 0 to `end` without the breaks, which may overlap."""
    start = 0.0
    for before, after in [*sorted(map(tuple, breaks)), (end, end)]:
        if min(before, end) - start >= SHORTEST:
            yield start, min(before, end)
        start = max(start, after)


def until(stretches: Iterable[Stretch], end: float) -> list[Stretch]:
    cut = (replace(each, end=min(each.end, end)) for each in stretches)
    return [each for each in cut if each.steps]


def scored(stretches: Sequence[Stretch], time: Array) -> NDArray[np.bool_]:
    """Which of these times lie in a stretch, after the car has settled."""
    slack = _ROUNDING * PERIOD
    starts = [each.start + each.settling - slack for each in stretches]
    ends = np.array([*(each.end + slack for each in stretches), -np.inf])
    return np.asarray(time <= ends[np.searchsorted(starts, time, "right") - 1])
