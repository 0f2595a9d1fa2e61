"""A log's times, made to run on where its clock began again."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

import can

from vd_core.files.dates import DAY

DISORDER = 1.0  # s by which a logger may write frames out of order
MIDNIGHT = 60.0  # s; the longest silence that is taken to span midnight
LEAP = 1e8  # s; a clock that gains this in one step has been set to the date
LATEST = 2**31  # s; the last that a stamp can hold


class LogClock:
    def __init__(self) -> None:
        self.restarts: list[float] = []  # the first time of each later part
        self.earliest = 0.0  # unless all are later
        self._strays = self._midnights = 0
        self._first: float | None = None

    def _believable(self, messages: Iterable[can.Message]) -> Iterator[can.Message]:
        """Without a frame that leaves the times of those on both sides: its line is damaged."""
        before = None
        for message, following in pairwise(chain(messages, [None])):
            assert message is not None
            time, stray = message.timestamp, False
            if before is not None and following and following.timestamp >= before - DISORDER:
                stray = not before - DISORDER <= time <= following.timestamp + DISORDER
            if stray or not abs(time) < LATEST:
                self._strays += 1
            else:
                before = time
                yield message

    def timed(self, messages: Iterable[can.Message]) -> Iterator[tuple[float, can.Message]]:
        latest, shift, step = None, 0.0, 1e-3
        for message in self._believable(messages):
            time = message.timestamp + shift
            if latest is None:
                self._first = latest = time
            elif 0 <= time + DAY - latest < MIDNIGHT:
                shift, self._midnights = shift + DAY, self._midnights + 1
            elif not -DISORDER <= time - latest < LEAP:
                shift += latest + step - time
                self.restarts.append(latest + step)
            time = message.timestamp + shift
            step = min(time - latest, DISORDER) if time > latest + 1e-6 else step
            latest, self.earliest = max(latest, time), min(self.earliest, time)
            yield time, message

    def notes(self) -> list[str]:
        notes = []
        if self.restarts:
            notes.append(
                "Its clock restarts or jumps, so its parts are laid end to end: "
                f"{len(self.restarts) + 1}, the second from "
                f"{self.restarts[0] - (self._first or 0):.3f} s after the start."
            )
        if self._midnights:
            notes.append("Its clock passes midnight, so a day is added from there on.")
        if self.earliest < 0:
            notes.append(f"Its times begin below zero, so {-self.earliest:g} s is added to all.")
        if self._strays:
            notes.append(f"Left out frames whose times are far out of line: {self._strays}.")
        return notes
