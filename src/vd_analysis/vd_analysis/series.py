"""One quantity over time."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vd_core.records import Array

MANY = 1000  # samples, for which a short cut is worth looking for
SHORTEST_HOLE, HOLE_STEPS = 0.5, 10  # s, and usual steps, that a wait must exceed to be a hole


class MissingSignalError(LookupError):
    """The run does not hold the signal, or the stretch of time, that was asked for."""


def usual_of(steps: NDArray[Any]) -> float:
    """The median of the steps in which a time moves on; 0 if it never does."""
    forward = steps[steps > 0]
    return float(np.median(forward)) if len(forward) else 0.0


@dataclass(frozen=True)
class Signal:
    """One quantity over time."""

    time: Array
    """In seconds, rising."""
    value: Array
    """One for each time."""

    def at(self, time: ArrayLike) -> Array:
        """The value at any times, on straight lines between the samples."""
        times = np.asarray(time, float)
        if times.ndim == 1 and len(times) > MANY:  # often its own, as those of one message are
            first = int(np.searchsorted(self.time, times[0]))
            own = self.time[first : first + len(times) + 1]
            if np.array_equal(own[: len(times)], times) and (own[:-1] < own[1:]).all():
                return self.value[first : first + len(times)].astype(float)
        return np.asarray(np.interp(times, self.time, self.value))

    def held_at(self, time: ArrayLike) -> Array:
        """The latest value at each time; NaN before the first."""
        latest = np.searchsorted(self.time, np.asarray(time, float), "right") - 1
        return np.append(self.value, np.nan)[latest]

    def __sub__(self, other: "Signal") -> "Signal":
        return Signal(self.time, self.value - other.at(self.time))

    def between(self, start: float, end: float = np.inf) -> "Signal":
        """The part from one time to another, with both ends."""
        first = np.searchsorted(self.time, start - 1e-9)
        last = np.searchsorted(self.time, end + 1e-9)
        if first >= last:
            until = f"to {end:g} s" if end < np.inf else "on"
            raise MissingSignalError(f"there are no samples from {start:g} s {until}")
        return Signal(self.time[first:last], self.value[first:last])

    def rate(self, window: float) -> "Signal":
        """The mean rate of change over a window, in seconds, around each sample."""
        before = np.maximum(self.time - window / 2, self.time[0])
        after = np.minimum(self.time + window / 2, self.time[-1])
        return Signal(
            self.time, (self.at(after) - self.at(before)) / np.maximum(after - before, 1e-9)
        )

    def integral(self) -> "Signal":
        """The area under it from the first sample on, by the trapezoidal rule."""
        steps = np.diff(self.time) * (self.value[1:] + self.value[:-1]) / 2
        return Signal(self.time, np.append(0, np.cumsum(steps)))

    def mean(self, window: float) -> "Signal":
        """The mean over a window, in seconds, around each sample."""
        return self.integral().rate(window)

    def holes(self) -> Array:
        """A row for each stretch in which samples are missing: the times on either side of it."""
        steps = np.diff(self.time)
        if not (steps > SHORTEST_HOLE).any():  # which spares the median
            return np.empty((0, 2))
        before = np.flatnonzero(steps > max(SHORTEST_HOLE, HOLE_STEPS * usual_of(steps)))
        return np.column_stack([self.time[before], self.time[before + 1]])

    @property
    def peak(self) -> float:
        """The greatest size of the value."""
        return float(np.abs(self.value).max())

    @property
    def rms(self) -> float:
        """The root mean square of the samples."""
        return rms_of([self])


def rms_of(pieces: Iterable[Signal]) -> float:
    """Of one signal, whole or as `Signals.pieces` gives it; NaN if it has no samples."""
    total = count = 0.0
    for piece in pieces:
        values = piece.value[1 if count else 0 :]
        total, count = total + float(np.sum(values**2)), count + len(values)
    return float(np.sqrt(total / count)) if count else np.nan
