"""Values of a direct run in bounded memory: evenly spaced samples, and the extremes between."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from vd_analysis.signals import Signal
from vd_core.ros.messages import NANOSECONDS
from vd_runner.direct_loop import RECENT, SAMPLES_IN_BUCKET, VECTOR, WIRE, aligned_zeros

MOST_BUCKETS = 2000
AT_ONCE = 64  # buckets that are moved, since NumPy first copies all that overlaps
EMPTY = np.array([[np.inf], [-1], [-np.inf], [-1]])  # a time of -1 is unset


class Outline:
    """The loop fills it. Whenever it is full the interval doubles, so a run may end at any time."""

    def __init__(self, positions: Iterable[int], interval: int, duration: int) -> None:
        """Of these positions on the bus. Times are in nanoseconds."""
        vectors = sorted({position // VECTOR * VECTOR for position in positions})
        self._columns = {start: VECTOR * number for number, start in enumerate(vectors)}
        runs = (list(run) for _, run in groupby(vectors, lambda each: each - self._columns[each]))
        spans = [(run[0], self._columns[run[0]], VECTOR * len(run)) for run in runs]
        self.spans, self.interval, self._begun = np.array(spans, WIRE), interval, 0
        buckets = min(self._buckets_until(duration + 1), MOST_BUCKETS)
        columns = VECTOR * len(vectors)
        self.recent, self.times = aligned_zeros(RECENT, columns), np.full(RECENT, -1.0)
        self.samples = aligned_zeros(buckets * SAMPLES_IN_BUCKET, columns)
        self.extremes = aligned_zeros(buckets, 4, columns)

    def _buckets_until(self, end: int) -> int:
        return -(-end // (SAMPLES_IN_BUCKET * self.interval))

    def _halve(self) -> None:
        for first in range(0, self._begun, AT_ONCE):
            part = self.extremes[first : min(first + AT_ONCE, self._begun)]
            joined, later = part[::2].copy(), part[1::2]
            pairs = joined[: len(later)]
            np.copyto(pairs[:, :2], later[:, :2], where=later[:, :1] < pairs[:, :1])
            np.copyto(pairs[:, 2:], later[:, 2:], where=later[:, 2:3] > pairs[:, 2:3])
            self.extremes[first // 2 :][: len(joined)] = joined
            rows = self.samples[first * SAMPLES_IN_BUCKET :][: len(part) * SAMPLES_IN_BUCKET : 2]
            self.samples[first * SAMPLES_IN_BUCKET // 2 :][: len(rows)] = rows
        self.interval, self._begun = 2 * self.interval, -(-self._begun // 2)

    def make_room(self, end: int) -> None:
        """For the loop to go on until before that time."""
        while self._buckets_until(end) > len(self.extremes):
            self._halve()
        begun, self._begun = self._begun, self._buckets_until(end)
        self.extremes[begun : self._begun] = EMPTY

    def signal(self, position: int, period: int, last: int, value: float) -> Signal:
        """Of a node with that period, whose last step was at `last` and gave that value."""
        column = self._columns[position - position % VECTOR] + position % VECTOR
        regular = np.arange(0, last, self.interval)
        least, when_least, greatest, when_greatest = self.extremes[: self._begun, :, column].T
        times = np.concatenate([regular, [last], when_least, when_greatest, self.times])
        samples, recent = self.samples[: len(regular), column], self.recent[:, column]
        values = np.concatenate([samples, [value], least, greatest, recent])
        order = np.argsort(stamps := times.astype(np.int64) // period * period, kind="stable")
        order = order[np.diff(stamps[order], prepend=-period) > 0]  # each once, and none unset
        return Signal(stamps[order] / NANOSECONDS, values[order])
