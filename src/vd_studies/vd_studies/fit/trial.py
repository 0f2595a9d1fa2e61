"""One log as evidence: a car drives it, and is compared with what was measured."""

from collections.abc import Sequence
from dataclasses import replace
from math import degrees

import numpy as np

from vd_analysis.signals import Signal
from vd_core.car.calibration import Calibration
from vd_core.errors import InputError, RunError
from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS, layout
from vd_core.topics import TOPICS
from vd_core.vehicle import Vehicle
from vd_runner.scenario import Scenario
from vd_studies.replay.driving import drive
from vd_studies.replay.log import MOVING, Log
from vd_studies.replay.sensing import reading
from vd_studies.replay.stretches import PERIOD, Stretch, until

# Errors of these sizes count as alike: 1 deg/s of yaw rate, and 0.3 deg of side slip.
WEIGHTS = {"yaw_rate": degrees(1) / 1.0, "side_slip": degrees(1) / 0.3}
WORST = 30.0  # a weighted error counts as at most this, as it does throughout a run that broke
UNITS = {"yaw_rate": "deg/s", "side_slip": "deg"}
AT_REST = 3.0  # s that are kept at each end of a stop, where they show the gyro's bias

_FIELDS = ("vx", "vy", "yaw_rate")
Track = dict[str, Signal]  # those fields of the simulated car


def weighted(field: str, error: Array) -> Array:
    return np.asarray(np.clip(np.nan_to_num(WEIGHTS[field] * error, nan=WORST), -WORST, WORST))


def _long_stops(speed: Signal) -> list[list[float]]:
    moving = speed.time[np.abs(speed.value) >= MOVING]
    times = np.concatenate([speed.time[:1], moving, speed.time[-1:]])
    before = np.flatnonzero(np.diff(times) > 3 * AT_REST)
    return [[times[i] + AT_REST, times[i + 1] - AT_REST] for i in before]


def time_after(log: Log, share: float) -> float:
    """When this share of the log's driving is done. A stop, however long, is no part of that."""
    speed = log.measured("vx")
    done = np.cumsum(np.maximum(np.abs(speed.value) >= MOVING, 1e-9))
    return float(speed.time[np.searchsorted(done, share * done[-1])])


class Trial:
    def __init__(self, log: Log, scenario: Scenario, end: float = np.inf) -> None:
        """`scenario` is the log's `outline`. Only the log before the time `end` is used."""
        self.log, self.scenario = log, scenario
        end = min(end, scenario.settings["duration"])
        self.stretches = until(log.split(_long_stops(log.measured("vx"))), end)
        self.measured: dict[str, Signal] = {}
        for field in filter(log.has, WEIGHTS):
            if pieces := list(log.samples(field, self.stretches)):
                self.measured[field] = _joined(pieces)
        if not self.measured:
            raise InputError(f"{log.run.name}: it has no yaw rate or side slip to fit")

    def _rows(self, scenario: Scenario, stretch: Stretch) -> Array:
        """Time and the fields. They are NaN from where the run broke."""
        names = list(layout(TOPICS["state/chassis"]).units)
        columns, parts = [names.index(field) for field in _FIELDS], []
        try:
            for batch in drive(self.log, scenario, [stretch], {"state/chassis": columns}):
                stamps, rows = batch["state/chassis"]
                parts.append(np.column_stack([stamps / NANOSECONDS, rows]))
        except RunError:
            parts.append(np.full((1, 1 + len(columns)), stretch.end + PERIOD / 2))
            rows = np.concatenate(parts)
            rows[-2:, 1:] = np.nan
            return rows
        return np.concatenate(parts)

    def track(self, car: Vehicle) -> Track:
        graph = self.scenario.graph.model_copy(update={"vehicle": car})
        scenario = replace(self.scenario, graph=graph)
        rows = np.concatenate([self._rows(scenario, each) for each in self.stretches])
        time, *columns = np.ascontiguousarray(rows.T)
        return {field: Signal(time, value) for field, value in zip(_FIELDS, columns, strict=True)}

    def errors(self, track: Track, known: Calibration) -> dict[str, Signal]:
        """Model less log, at each sample that is scored."""
        return {
            field: Signal(
                seen.time, reading(field, seen.time, track.__getitem__, known) - seen.value
            )
            for field, seen in self.measured.items()
        }


def _joined(pieces: Sequence[Signal]) -> Signal:
    time = np.concatenate([piece.time for piece in pieces])
    return Signal(time, np.concatenate([piece.value for piece in pieces]))
