"""The recorder's own clock, made to run on where it began again. All times are in ns."""

from collections.abc import Collection

import numpy as np

from vd_analysis.bags.batches import Integers
from vd_analysis.bags.tracks import (
    JUMP,
    WALL_CLOCK,
    Times,
    Track,
    is_latency,
    starts_after,
    usual_step,
    without_strays,
)


def _restarts_in(received: Integers) -> Integers:
    """A leap to a date counts too: the clock was set while it recorded."""
    steps = np.diff(received)
    starts = starts_after((steps < -JUMP) | (steps > WALL_CLOCK))
    return np.empty(0, np.int64) if starts is None else starts


def _shares_clock(times: Times) -> bool:
    return bool(is_latency(times.received - times.stamps).mean() > 0.5)


class RecorderClock:
    """It restarted if the topics with most of the messages go back.

    The order of the whole file shows nothing, since a converter may write a topic at a time.
    """

    def __init__(self, tracks: Collection[Track]) -> None:
        self.restarts: list[int] = []  # the first time of each later part
        self._places, self._shifts = np.empty(0, np.int64), np.zeros(1, np.int64)
        fallen = [track for track in tracks if not track.rising]
        if not fallen or 2 * sum(t.count for t in fallen) < sum(t.count for t in tracks):
            return
        times = self._read(max(fallen, key=lambda track: track.count))
        self._places = times.places[_restarts_in(times.received)]
        firsts, lasts = self._extents(tracks)
        gaps = lasts[:-1] + usual_step(times.received) - firsts[1:]
        self._shifts = np.append(0, np.cumsum(gaps))
        self.restarts = (firsts + self._shifts)[1:].tolist()

    @staticmethod
    def _read(track: Track) -> Times:
        times = track.times()
        return times if track.rising else times._replace(received=without_strays(times.received))

    def _parts(self, times: Times) -> Integers:
        """A topic that missed a restart is divided by its messages' places in the bag."""
        own = times.places[_restarts_in(times.received)]
        places = own if len(own) == len(self._places) else self._places
        return np.searchsorted(places, times.places, "right")

    def _extents(self, tracks: Collection[Track]) -> tuple[Integers, Integers]:
        """The first and last time of each part, by receive times and the stamps near them."""
        limits = np.iinfo(np.int64)
        firsts, lasts = (np.full(len(self._places) + 1, end) for end in (limits.max, limits.min))
        for times in map(self._read, tracks):
            near = is_latency(times.received - times.stamps) & (times.stamps != 0)
            parts = self._parts(times)
            for each in (times.received, np.where(near, times.stamps, times.received)):
                np.minimum.at(firsts, parts, each)
                np.maximum.at(lasts, parts, each)
        return firsts, lasts

    def times(self, track: Track) -> Times:
        """With the parts end to end. Stamps from the same clock move with it."""
        if not self.restarts:
            return track.times()
        times = self._read(track)
        shifts = self._shifts[self._parts(times)]
        moved = (times.stamps != 0) & _shares_clock(times)
        return Times(times.places, times.received + shifts, times.stamps + shifts * moved)
