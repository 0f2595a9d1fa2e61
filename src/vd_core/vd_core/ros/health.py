"""What a node knows of its own health, in memory that does not grow."""

import re
import time
from bisect import bisect_left
from collections.abc import Callable
from itertools import accumulate
from math import inf, log

from vd_core.ros.guard import Guard

OK, WARN, ERROR = range(3)
STALL = 500_000_000  # ns without a step that count as an error
ACTED, MISSING = "steps acted on", "not yet connected to"
LEVEL_NAMES = {WARN: "warning", ERROR: "error"}
_BIN_RATIO, _BINS = 1.03, 700  # loop times from 1 us, each bin 3 % wider than the last


def kind_of(words: str) -> str:
    """A trouble without its figures, by which it is known again."""
    return re.sub(r"(?<![\w\[])-?\d[\d.]*(e[-+]?\d+)?", "#", words)


def summary(causes: list[tuple[int, str]]) -> tuple[int, str]:
    return (causes[0][0], "; ".join(words for _, words in causes)) if causes else (OK, "running")


class Health:
    def __init__(self) -> None:
        self.guards: list[Guard] = []
        self.conditions: dict[str, tuple[int, str, float]] = {}  # level, words, and until when
        self._stalled_at = inf
        self.more_values: Callable[[], dict[str, object]] = dict
        self.missing: list[str] = []  # the nodes and topics that hold up the start
        self.missed = self.acted = 0
        self._loops, self._slowest = [0] * _BINS, 0

    def time_loop(self, nanoseconds: int) -> None:
        self._loops[min(int(log(max(nanoseconds / 1000, 1), _BIN_RATIO)), _BINS - 1)] += 1
        self._slowest = max(self._slowest, nanoseconds)

    def note(self, concern: str, level: int = OK, words: str = "", passing: bool = False) -> None:
        """A `passing` trouble is reported for a second, so that a slower reader still sees it."""
        self.conditions[concern] = (level, words, time.monotonic() + 1 if passing else inf)

    def fail(self, concern: str, words: str) -> None:
        """A passing error that may come at every step. While it does, its first words stand."""
        _, first, until = self.conditions.get(concern, (OK, "", 0.0))
        first = first if first and time.monotonic() < until else words
        self.note(concern, ERROR, first, passing=True)
        if kind_of(words) != kind_of(first):
            self.note(f"{concern}, later", ERROR, words, passing=True)

    def held_up(self, nanoseconds: int, now: int) -> None:
        """The node did not run for this long, and perhaps nothing else on its machine did."""
        words = f"it was held up for {nanoseconds / 1e9:.2f} s"
        self.note("held up", ERROR if nanoseconds > STALL else WARN, words, passing=True)
        for guard in self.guards:
            guard.excuse(now)

    def expect_loop(self, nanoseconds: int) -> None:
        """Another thread reports, so it must be told when the loop counts as stalled."""
        self._stalled_at = time.monotonic() + nanoseconds / 1e9

    def status(self) -> tuple[int, str]:
        """The worst level, and every cause, the worst first."""
        return summary(self.causes())

    def causes(self) -> list[tuple[int, str]]:
        troubles = [
            (ERROR if guard.failed_lately and guard.needed else WARN, guard.trouble)
            for guard in self.guards
        ]
        obeying = "obeying a request that was published by hand"
        troubles += [(WARN, f"{guard.topic}: {obeying}") for guard in self.guards if guard.by_hand]
        now = time.monotonic()
        noted = [
            (level, words) for level, words, until in self.conditions.copy().values() if now < until
        ]
        stalled = (ERROR, "the loop has stalled" if now > self._stalled_at else "")
        causes = [cause for cause in (*noted, *troubles, stalled) if cause[1]]
        return sorted(causes, key=lambda cause: -cause[0])

    def values(self) -> dict[str, object]:
        counts = list(accumulate(self._loops))
        values: dict[str, object] = {"steps": counts[-1], "missed deadlines": self.missed}
        values[ACTED] = self.acted
        if missing := self.missing:
            values[MISSING] = ", ".join(missing)
        for name, share in (("median", 0.5), ("p99", 0.99)):
            index = bisect_left(counts, share * counts[-1])
            values[f"loop time {name} (ms)"] = round(_BIN_RATIO ** (index + 1) / 1000, 3)
        values["loop time max (ms)"] = round(self._slowest / 1e6, 3)
        for guard in self.guards:
            values |= {
                f"{guard.topic}: {kind}": count for kind, count in dict(guard.rejected).items()
            }
        return values | self.more_values()
