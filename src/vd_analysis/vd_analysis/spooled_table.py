"""Where in a spool the columns of one topic lie."""

from array import array
from bisect import bisect
from dataclasses import dataclass, field

import numpy as np

from vd_core.records import Array


@dataclass(eq=False)
class SpooledTable:
    """Columns with one time base, stored in chunks, each with its times apart."""

    units: dict[str, str]
    offsets: "array[int]" = field(default_factory=lambda: array("q"))
    time_offsets: "array[int]" = field(default_factory=lambda: array("q"))
    counts: "array[int]" = field(default_factory=lambda: array("q"))
    firsts: "array[float]" = field(default_factory=lambda: array("d"))  # times
    ordered: bool = True
    last: float = -np.inf

    def only(self, first: int, end: int) -> "SpooledTable":
        part = slice(first, end)
        return SpooledTable(
            self.units, self.offsets[part], self.time_offsets[part], self.counts[part]
        )

    def add_times(self, offset: int, time: Array) -> None:
        """Those of the next chunk."""
        self.time_offsets.append(offset)
        self.firsts.append(time[0])
        self.ordered &= bool(self.last < time[0] and np.all(time[:-1] <= time[1:]))
        self.last = time[-1]

    def forget_times(self) -> None:
        del self.time_offsets[:], self.firsts[:]
        self.ordered, self.last = True, -np.inf

    def around(self, start: float, end: float) -> "SpooledTable":
        """The chunks of this time, and one more to each side."""
        first = max(0, bisect(self.firsts, start) - 2)
        return self.only(first, bisect(self.firsts, end) + 1) if self.ordered else self
