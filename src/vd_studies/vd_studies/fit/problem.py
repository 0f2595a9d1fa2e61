"""The errors of all the logs as one vector, and how they change with each unknown."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from vd_core.records import Array
from vd_core.vehicle import Vehicle
from vd_studies.fit.trial import WEIGHTS, Track, Trial, weighted
from vd_studies.fit.unknowns import Unknown, changed
from vd_studies.sweep.workers import spread

BIN = 0.1  # s over which errors are averaged, so that a log counts by its length and not its rate
LARGE = 3.0  # a weighted error beyond this counts by its size and not its square
NUDGE = 0.02  # of an offset, for a derivative; less would drown in the traction limiter's switching
RESTING, SHORTEST_REST = 0.1, 2.0  # m/s; s that it takes to tell the noise at rest
_OF_THE_SENSOR = ("sensor_position", "sensor_heading", "yaw_rate_delay", "yaw_rate_bias")

Indices = NDArray[np.intp]


def _softened(error: Array) -> Array:
    """Its square is the soft L1 loss."""
    return np.asarray(error * np.sqrt(2 / (1 + np.sqrt(1 + (error / LARGE) ** 2))))


def _ranked(moments: Indices, resting: NDArray[np.bool_]) -> Indices:
    """Each error's place in time, without the gaps. Those at rest are dealt out over the others.

    A single stop is ample for a gyro's bias, but not if it can be left out whole.
    """
    ranks = np.zeros(len(moments), np.intp)
    for part in (resting, ~resting):
        ranks[part] = np.unique(moments[part], return_inverse=True)[1]
    ranks[resting] = ranks[resting] * (ranks.max() + 1) // (ranks[resting].max(initial=0) + 1)
    return ranks


class Problem:
    def __init__(
        self,
        trials: Sequence[Trial],
        car: Vehicle,
        unknowns: Sequence[Unknown],
        jobs: int = 1,
        progress: Callable[[], object] = lambda: None,
    ) -> None:
        self.trials, self.car, self.unknowns = trials, car, unknowns
        self._jobs, self._progress = jobs, progress
        self.low = np.array([each.offset_of(each.low) for each in unknowns])
        self.high = np.array([each.offset_of(each.high) for each in unknowns])
        self._bins: list[Indices] = []  # of each sample, for each log and field
        kinds, moments, start = [], [], 0
        for trial in trials:
            speed = trial.log.measured("vx")
            for field, signal in trial.measured.items():
                used, bins = np.unique((signal.time / BIN + 1e-3).astype(int), return_inverse=True)
                self._bins.append(bins)
                resting = np.abs(speed.at(BIN * used)) < RESTING
                resting &= resting.sum() * BIN >= SHORTEST_REST
                kinds.append(np.where(resting, len(WEIGHTS), list(WEIGHTS).index(field)))
                moments.append(start + used)
            start += round(trial.log.duration / BIN) + 1
        # Errors of a kind share a noise. At rest the model is exact, so that is a kind of its own.
        self.kinds: Indices = np.concatenate(kinds)
        self.moments = _ranked(np.concatenate(moments), self.kinds == len(WEIGHTS))
        self._driven: tuple[object, list[Track]] = None, []
        self._columns: dict[int, Array] = {}
        self._columns_at = np.empty(0)

    def values(self, offsets: Array) -> dict[str, float]:
        pairs = zip(self.unknowns, offsets.tolist(), strict=True)
        return {k: v for each, x in pairs for k, v in each.with_first(each.value_at(x)).items()}

    def _errors(self, offsets: Array, keep: bool = False) -> Array:
        """A change to the sensor alone needs no new replay, if the last one was kept."""
        values = self.values(offsets)
        car = changed(self.car, values)
        moving = {key: value for key, value in values.items() if not key.endswith(_OF_THE_SENSOR)}
        known, tracks = self._driven
        if known != moving:
            tracks = [trial.track(car) for trial in self.trials]
        if keep:
            self._driven = moving, tracks
        errors = (
            weighted(field, error.value)
            for trial, track in zip(self.trials, tracks, strict=True)
            for field, error in trial.errors(track, car.calibration).items()
        )
        means = (
            np.bincount(b, e) / np.bincount(b) for b, e in zip(self._bins, errors, strict=True)
        )
        return _softened(np.concatenate(list(means)))

    def errors(self, offsets: Array) -> Array:
        return self._errors(offsets, keep=True)

    def _column(self, offsets: Array, base: Array, index: int) -> Array:
        """A nudge that spins the car gives no slope, so it is then tried the other way."""
        tried = []
        for nudge in (NUDGE, -NUDGE):
            point = offsets.copy()
            point[index] += nudge
            if self.low[index] <= point[index] <= self.high[index]:
                tried.append((self._errors(point) - base) / nudge)
                if np.abs(tried[-1]).max() * NUDGE < LARGE:
                    break
        return min(tried, key=lambda column: column @ column, default=np.zeros(len(base)))

    def slopes(self, offsets: Array, wanted: Indices) -> Array:
        """A column for each of the wanted unknowns."""
        base, known = self.errors(offsets), self._columns
        if not np.array_equal(offsets, self._columns_at):
            self._columns_at = offsets.copy()
            known.clear()
        # The first item is worked out before the workers start, so begin with those of the sensor,
        # which need no replay.
        missing = sorted(
            set(wanted.tolist()) - known.keys(),
            key=lambda index: not self.unknowns[index].keys[0].endswith(_OF_THE_SENSOR),
        )
        found = spread(partial(self._column, offsets, base), missing, self._jobs)
        for index, column in zip(missing, found, strict=True):
            known[index] = column
            self._progress()
        return np.reshape([known[index] for index in wanted], (len(wanted), len(base))).T
