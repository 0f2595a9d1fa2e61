"""Measures of a signal's response to a step."""

from dataclasses import dataclass
from math import nan

import numpy as np

from vd_analysis.signals import MissingSignalError, Signal

SETTLED = 0.25  # s over which a steady value is averaged


def crossing(signal: Signal, level: float) -> float:
    """When the signal first reaches a level from below; NaN if it never does."""
    reached = signal.value >= level
    index = int(reached.argmax())
    if index == 0:
        return float(signal.time[0]) if reached[0] else nan
    pair = slice(index - 1, index + 1)
    return float(np.interp(level, signal.value[pair], signal.time[pair]))


def settled(signal: Signal) -> float:
    return float(signal.between(signal.time[-1] - SETTLED).value.mean())


@dataclass(frozen=True)
class Response:
    """A response scaled to run from 0 to 1, with time counted from the step."""

    share: Signal

    @classmethod
    def of(cls, signal: Signal, start: float) -> "Response":
        """`signal` begins at or before the step, and ends when it has settled."""
        after = signal.between(start)
        before, final = float(signal.at(start)), settled(after)
        if abs(final - before) < 1e-9:
            raise MissingSignalError("the signal does not respond")
        return cls(Signal(after.time - start, (after.value - before) / (final - before)))

    def time_to(self, share: float) -> float:
        return crossing(self.share, share)

    @property
    def peak_time(self) -> float:
        """NaN if it overshoots by less than 1 %."""
        return float(self.share.time[self.share.value.argmax()]) if self.overshoot > 1 else nan

    @property
    def overshoot(self) -> float:
        """In per cent of the change."""
        return max(0.0, 100 * (float(self.share.value.max()) - 1))
