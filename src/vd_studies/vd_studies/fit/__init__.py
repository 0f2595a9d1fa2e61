"""Identifies vehicle parameters from a log, by least squares on replays of it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from math import degrees
from typing import Any

import numpy as np

from vd_analysis.signals import MissingSignalError, Signal
from vd_core.errors import InputError, RunError, suggest
from vd_core.files.documents import merge
from vd_core.records import Array
from vd_core.ros.messages import layout
from vd_core.schema import leaves, nest, validate
from vd_core.topics import TOPICS
from vd_core.vehicle import Vehicle
from vd_runner.direct import DirectRun
from vd_runner.scenario import Scenario
from vd_studies.replay import Log

DEFAULT = (
    "yaw_inertia",
    "front.tyre.stiffness",
    "rear.tyre.stiffness",
    "front.tyre.static_friction+front.tyre.sliding_friction",
    "rear.tyre.static_friction+rear.tyre.sliding_friction",
)
# Errors of these sizes weigh the same: 1 deg/s of yaw rate, and 0.3 deg of side slip.
WEIGHTS = {"yaw_rate": degrees(1) / 1.0, "side_slip": degrees(1) / 0.3}
WORST = 30.0  # a weighted error counts as at most this, as it does throughout a run that broke


@dataclass(frozen=True)
class Unknown:
    keys: list[str]  # the first is fitted, and the others keep their ratios to it
    values: list[float]  # at the start
    low: float
    high: float

    def at(self, share: float) -> dict[str, float]:
        value = self.low + share * (self.high - self.low)
        ratios = [other / self.values[0] if self.values[0] else 1.0 for other in self.values]
        return {
            key: float(f"{ratio * value:.5g}") for key, ratio in zip(self.keys, ratios, strict=True)
        }


def unknown(text: str, car: Vehicle) -> Unknown:
    """From `KEY[+KEY...][=LOW:HIGH]`. By default a value may halve or double."""
    names, _, span = text.partition("=")
    known = {name: value for name, _, value in leaves(car) if type(value) in (float, int)}
    keys = [key.strip().removeprefix("vehicle.") for key in names.split("+")]
    for key in keys:
        if key not in known:
            raise InputError(
                f"--fit {text}: the vehicle has no number '{key}'; {suggest(key, known):.300}"
            )
        tyre, _, own = key.partition(".tyre.")
        if own and getattr(car, tyre).tyre.tir and not own.startswith("tir."):
            raise InputError(
                f"--fit {text}: that tyre comes from a file; fit {tyre}.tyre.tir.lky or .lmuy"
            )
    values = [float(known[key]) for key in keys]
    try:
        low, high = map(float, span.split(":")) if span else sorted((values[0] / 2, values[0] * 2))
    except ValueError:
        low = high = 0.0
    if not -np.inf < low < high < np.inf:
        raise InputError(
            f"--fit {text}: give a range with its lower end first, as in {keys[0]}=0:1"
        )
    return Unknown(keys, values, low, high)


class Fit:
    def __init__(
        self, log: Log, scenario: Scenario, unknowns: Sequence[Unknown], split: float
    ) -> None:
        """Only the log before the time `split` is fitted."""
        self.log, self.scenario, self.unknowns = log, scenario, unknowns
        self.fitted = log.time < split
        self.measured = {}
        for field in WEIGHTS:
            with suppress(MissingSignalError):
                self.measured[field] = log.measured(field).at(log.time)
        if not self.measured:
            raise InputError(f"{log.run.name}: it has no yaw rate or side slip to fit")
        self.start = np.array(
            [np.clip((u.values[0] - u.low) / (u.high - u.low), 0.01, 0.99) for u in unknowns]
        )
        for end in (0.0, 1.0):
            self.vehicle(np.full(len(unknowns), end))

    def values(self, shares: Array) -> dict[str, float]:
        return {
            k: v
            for u, share in zip(self.unknowns, shares, strict=True)
            for k, v in u.at(share).items()
        }

    def vehicle(self, shares: Array) -> Vehicle:
        changes = (nest(key.split("."), value) for key, value in self.values(shares).items())
        return validate(
            Vehicle, reduce(merge, changes, self.scenario.graph.vehicle.model_dump()), "--fit"
        )

    def errors(self, car: Vehicle, until: float) -> dict[str, Array]:
        """Model less log at each sample; NaN past `until`, or past where the run broke."""
        graph = self.scenario.graph.model_copy(
            update={"vehicle": car, "duration": round(until * 1e9)}
        )
        columns = [
            list(layout(TOPICS["state/chassis"]).units).index(field) for field in self.measured
        ]
        parts: list[tuple[Any, Array]] = []
        with suppress(RunError):
            for batch in DirectRun(replace(self.scenario, graph=graph)):
                parts.append(
                    (batch["state/chassis"][0] / 1e9, batch["state/chassis"][1][:, columns])
                )
        time, rows = (np.concatenate(column) for column in zip(*parts, strict=True))
        return {
            field: np.interp(self.log.time, time, rows[:, index], right=np.nan) - measured
            for index, (field, measured) in enumerate(self.measured.items())
        }

    def residuals(self, shares: Array) -> Array:
        errors = self.errors(self.vehicle(shares), self.log.time[self.fitted][-1] + 0.02)
        weighted = np.concatenate(
            [WEIGHTS[field] * error[self.fitted] for field, error in errors.items()]
        )
        return np.asarray(np.clip(np.nan_to_num(weighted, nan=WORST), -WORST, WORST))

    def solve(self, rounds: int, progress: Callable[[], object]) -> Array:
        from scipy.optimize import least_squares

        def residuals(shifted: Array) -> Array:
            progress()
            return self.residuals(shifted - 1)

        # Shifted away from zero, since the solver's steps for derivatives are relative.
        found = least_squares(
            residuals,
            self.start + 1,
            bounds=(1, 2),
            diff_step=2e-3,
            loss="soft_l1",
            f_scale=3.0,
            ftol=1e-3,
            max_nfev=rounds,
        )
        return np.asarray(found.x - 1)

    def rms(self, car: Vehicle) -> dict[str, dict[str, float]]:
        """In degrees, for the fitted part and the held-out one."""
        errors = self.errors(car, self.log.time[-1] + 0.02)
        return {
            part: {
                field: degrees(Signal(self.log.time[inside], error[inside]).rms)
                for field, error in errors.items()
            }
            for part, inside in (("fitted", self.fitted), ("held out", ~self.fitted))
        }
