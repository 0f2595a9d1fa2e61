"""The clock behind a topic's stamps, as it ran against the recorder's. All times are in ns."""

from dataclasses import dataclass

import numpy as np

from vd_analysis.bags.batches import Integers
from vd_analysis.bags.tracks import (
    FEW,
    JUMP,
    LATENCY,
    breaks,
    starts_after,
    usual_step,
    without_strays,
)
from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS

LEAP = 60 * NANOSECONDS  # a clock that gains so much in one step has been set
WOBBLE = NANOSECONDS // 20  # by which an even clock may leave a straight line
DRIFT = 0.005  # the most by which two real clocks differ in pace
STRETCHES = 16


def _whole(times: Array) -> Integers:
    """A damaged time can lead beyond what an integer holds."""
    return np.asarray(np.round(np.clip(times, -(2**62), 2**62)), np.int64)


def fitted(arrivals: Integers, stamps: Integers) -> tuple[Integers, float] | None:
    """Stamps on the clock of their arrivals, and what they gain on it; None unless both run evenly.

    Latency only adds, so the line goes through the quickest message of each stretch.
    """
    if len(stamps) < FEW or stamps[-1] <= stamps[0]:
        return None
    since, lags = stamps - stamps[0], (arrivals - arrivals[0]) - (stamps - stamps[0])
    stretches = np.array_split(np.arange(len(lags)), min(STRETCHES, len(lags) // 3))
    quickest = [each[np.argmin(lags[each])] for each in stretches]
    if not np.ptp(since[quickest]):
        return None
    drift, lag = np.polyfit(since[quickest], lags[quickest], 1)
    line = _whole(drift * since + lag)
    if np.abs(lags - line)[quickest].max() > WOBBLE:
        return None
    return arrivals[0] + since + line, float(drift * since[-1])


@dataclass(frozen=True)
class StampClock:
    """Its parts lie end to end. It is known at each arrival of a new stamp, pauses and all."""

    received: Integers
    time: Integers
    starts: Integers  # the index of each part's first
    shifts: Integers  # what each part's stamps gain

    @classmethod
    def of(cls, received: Integers, stamps: Integers) -> "StampClock | None":
        """None if the stamps are no clock: too few, constant or in disorder."""
        received, stamps = received[stamps != 0], stamps[stamps != 0]
        new = (stamps == without_strays(stamps)) & (np.diff(stamps, prepend=0) != 0)
        received, stamps = np.maximum.accumulate(received[new]), stamps[new]
        if len(stamps) < 3 or received[-1] == received[0]:
            return None
        steps, step = np.diff(stamps), usual_step(stamps)
        expected = np.diff(received) * max(1.0, step / usual_step(received))
        if (starts := starts_after((steps < -JUMP) | (steps > LEAP + 2 * expected))) is None:
            return None
        shifts = np.append(0, np.cumsum(step - steps[starts - 1]))
        starts = np.append(0, starts)
        time = stamps + np.repeat(shifts, np.diff(starts, append=len(stamps)))
        return cls(received, np.maximum.accumulate(time), starts, shifts)

    @property
    def pace(self) -> float:
        """Its seconds for each of the recorder's."""
        return float((self.time[-1] - self.time[0]) / (self.received[-1] - self.received[0]))

    @property
    def restarts(self) -> list[int]:
        return list(self.time[self.starts[1:]].tolist())

    @property
    def keeps_pace(self) -> bool:
        """Whether it runs as a real clock does, where a simulation would lag, race or pause."""
        cuts = np.union1d(self.starts[1:], np.flatnonzero(breaks(self.received, self.time)) + 1)
        parts = zip(np.split(self.received, cuts), np.split(self.time, cuts), strict=True)
        return all(
            (line := fitted(received, time)) and abs(line[1]) < WOBBLE + DRIFT * np.ptp(time)
            for received, time in parts
            if len(time) >= FEW
        )

    def at(self, received: Integers) -> Integers:
        """What it showed at any receive times."""
        inside = np.clip(received, self.received[0], self.received[-1])
        known = self.received - self.received[0], self.time - self.time[0]
        since = np.interp(inside - self.received[0], *known) + (received - inside) * self.pace
        return np.asarray(self.time[0] + _whole(since))

    def laid_out(self, received: Integers, stamps: Integers) -> Integers:
        """Stamps of this clock, each moved with its part. Those of another come out far off."""
        if len(self.starts) == 1:
            return stamps
        now, last = self.at(received), len(self.starts) - 1
        part = np.searchsorted(self.received[self.starts[1:]], received, "right")
        near = np.clip(part + np.array([[0], [-1], [1]]), 0, last)  # it may cross a restart
        part = near[np.abs(stamps + self.shifts[near] - now).argmin(axis=0), np.arange(len(part))]
        moved, limits = stamps + self.shifts[part], np.iinfo(np.int64)
        bounds = np.array([limits.min, *self.restarts, limits.max])
        within = np.clip(moved, bounds[part], bounds[part + 1] - 1)
        return np.asarray(np.where(np.abs(moved - now) <= LATENCY, within, moved))
