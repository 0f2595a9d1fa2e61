"""The time that a real-time node goes by: the system's, or with `use_sim_time` that of /clock."""

import struct
import time
from collections.abc import Iterator
from typing import NamedTuple

from vd_core.errors import RunError
from vd_core.ros import qos
from vd_core.ros.link import Link, take_all
from vd_core.ros.messages import NANOSECONDS

CLOCK_TYPE = "rosgraph_msgs/msg/Clock"
LONGEST_PAUSE = 86_400  # s
LONGEST_REPLAY = NANOSECONDS  # of a leap of /clock, no more than this is taken step by step
_CLOCK = struct.Struct("<4siI")


def encode_clock(now: int) -> bytes:
    return _CLOCK.pack(b"\0\1\0\0", *divmod(now, NANOSECONDS))


def decode_clock(data: bytes) -> int:
    _, seconds, nanoseconds = _CLOCK.unpack_from(data)
    return int(seconds * NANOSECONDS + nanoseconds)


class Tick(NamedTuple):
    periods: int  # since the tick before
    due: int
    jumped_back: bool = False


class WallClock:
    """All times are in nanoseconds."""

    simulated = False
    horizon = 0  # a message that is stamped between now and then waits for its time

    def __init__(self, link: Link) -> None:
        self.link = link

    def now(self) -> int:
        return time.time_ns()

    def latest(self) -> int:
        """The time, for a node that does not take ticks."""
        return self.now()

    def ticks(self, period: int) -> Iterator[Tick]:
        for periods, due in self.link.ticks(period):
            yield Tick(periods, due + time.time_ns() - time.monotonic_ns())


class SimulatedClock(WallClock):
    """/clock may be far coarser than a node's period, so each of its messages gives many ticks."""

    simulated = True

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._subscription = link.subscription("/clock", CLOCK_TYPE, qos.PLAYBACK_SUBSCRIBER)
        self._now, self._latest = 0, -1

    def now(self) -> int:
        return self._now

    def _wait(self) -> None:
        if (data := self.link.receive(self._subscription, LONGEST_PAUSE)) is None:
            raise RunError(f"use_sim_time is set, but no /clock came for {LONGEST_PAUSE:,} s")
        self._latest = decode_clock(data)

    def latest(self) -> int:
        if self._latest < 0:
            self._wait()
        for data in take_all(self._subscription):
            self._latest = decode_clock(data)
        self._now = self._latest
        return self._now

    def ticks(self, period: int) -> Iterator[Tick]:
        done = self.latest() // period - 1
        while not self.link.stop:
            last, self.horizon = self._latest // period, self._latest + LONGEST_REPLAY
            if last < done or (last - done) * period > max(LONGEST_REPLAY, period):
                self._now = last * period
                yield Tick(max(last - done, 1), self._now, jumped_back=last < done)
            else:
                for self._now in range((done + 1) * period, last * period + 1, period):
                    yield Tick(1, self._now)
            done = last
            self._wait()


def clock_of(link: Link) -> WallClock:
    return SimulatedClock(link) if link.uses_sim_time else WallClock(link)
