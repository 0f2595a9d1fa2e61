"""When each message of a topic was recorded and stamped, kept in a temporary file. All in ns."""

from array import array
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vd_analysis.bags.batches import Integers
from vd_analysis.signals import usual_of
from vd_analysis.spool import Spool
from vd_core.ros.messages import NANOSECONDS

WALL_CLOCK = 10**17  # a later stamp is a date, and an earlier one simulated time
LATENCY = NANOSECONDS  # the most that is ordinary, from a stamp to the recording
AHEAD = NANOSECONDS // 4  # a stamp that precedes its arrival is no latency, so less is allowed
JUMP = NANOSECONDS // 2  # a smaller step back is only disorder
FEW = 10  # messages, which are too few to show a clock of their own
MAX_PARTS = 1000


class Times(NamedTuple):
    """Of a topic's messages, in the order in which they were written."""

    places: Integers  # rising through the whole bag
    received: Integers
    stamps: Integers  # 0 where there is none


def is_latency(lag: Integers | float) -> NDArray[np.bool_]:
    """Whether a stamp that is so much older than its arrival can be from the same clock."""
    return np.logical_and(lag >= -AHEAD, lag <= LATENCY)


def usual_step(times: Integers) -> int:
    return int(usual_of(np.diff(times))) or 1


def without_strays(times: Integers) -> Integers:
    """A time that is far from those around it gives way to their median. A lasting jump stays."""
    if len(times) < FEW or np.abs(np.diff(times)).max() <= JUMP / 2:
        return times
    around = np.lib.stride_tricks.sliding_window_view(np.pad(times, 2, "reflect"), 5)
    middle = np.sort(around, axis=1)[:, 2]
    return np.where(np.abs(times - middle) > JUMP + 3 * usual_step(times), middle, times)


def starts_after(jumps: NDArray[np.bool_]) -> Integers | None:
    """Where the later parts begin, given the steps that jump; None if they are mere disorder."""
    starts = np.flatnonzero(jumps) + 1
    return starts if len(starts) <= min(MAX_PARTS, 1 + len(jumps) // FEW) else None


def breaks(arrivals: Integers, stamps: Integers) -> NDArray[np.bool_]:
    """The steps in which the stamps go back, or get ahead of the time that passes."""
    steps = np.diff(stamps)
    return (steps < -JUMP) | (steps - np.diff(arrivals) > LATENCY)


def is_stuck(arrivals: Integers, stamps: Integers) -> bool:
    """Whether the stamps stand still for most of the time that passes."""
    waits = np.diff(arrivals)
    return bool(waits[stamps[1:] == stamps[:-1]].sum() > max(waits.sum() / 2, AHEAD))


class Track:
    """It notices on the way whether a topic is sound, so that most are never read back."""

    def __init__(self, type_name: str, spool: Spool) -> None:
        self.type_name, self.count = type_name, 0
        self.stamped = False
        self.rising = True  # its receive times neither go back nor leap to a date
        self.sound = True  # its stamps, if any, run with its receive times
        self._spool, self._chunks = spool, array("q")
        self._last = np.empty((3, 0), np.int64)

    def add(self, times: Times) -> Integers:
        """Returns each message's time as it stands if the whole bag is sound."""
        chunk = np.array(times, np.int64)
        self._chunks.extend((len(self._spool), chunk.nbytes))
        self._spool.append(chunk.data.cast("B"))
        _, received, stamps = np.hstack([self._last, chunk])
        self._last, self.count = chunk[:, -1:].copy(), self.count + chunk.shape[1]
        waits = np.diff(received)
        self.rising &= bool(np.all((waits >= -JUMP) & (waits < WALL_CLOCK)))
        if not (given := stamps != 0).any():
            return times.received
        received, stamps, self.stamped = received[given], stamps[given], True
        self.sound &= bool(
            is_latency(received - stamps).all()
            and np.all(np.diff(stamps) >= -JUMP)
            and not is_stuck(received, stamps)
        )
        blank = (times.stamps == 0) & ~is_latency(times.received)  # as when it is sent by hand
        return np.where(blank, times.received, times.stamps)

    def times(self) -> Times:
        times, start = np.empty((3, self.count), np.int64), 0
        for offset, size in zip(self._chunks[::2], self._chunks[1::2], strict=True):
            chunk = np.frombuffer(self._spool.read(offset, size), np.int64).reshape(3, -1)
            times[:, start : start + chunk.shape[1]] = chunk
            start += chunk.shape[1]
        return Times(*times)
