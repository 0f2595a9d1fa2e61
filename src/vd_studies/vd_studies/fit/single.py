"""A fit of one log in terms of shares of each range, as the first release offered it."""

from collections.abc import Callable, Sequence
from math import degrees

import numpy as np

from vd_analysis.signals import Signal
from vd_core.records import Array
from vd_core.vehicle import Vehicle
from vd_runner.scenario import Scenario, rebuild
from vd_studies.fit.problem import Problem
from vd_studies.fit.solver import solve
from vd_studies.fit.trial import Trial, weighted
from vd_studies.fit.unknowns import Unknown, changed, check_ranges
from vd_studies.replay.log import Log
from vd_studies.replay.scenario import FROM_LOG, SCRIPTED, with_driver


class Fit:
    def __init__(
        self, log: Log, scenario: Scenario, unknowns: Sequence[Unknown], split: float
    ) -> None:
        """Only the log before the time `split` is fitted."""
        self.log, self.scenario, self.unknowns = log, scenario, unknowns
        self.fitted = log.time < split
        keys = with_driver(scenario, dict.fromkeys(SCRIPTED, FROM_LOG))
        self._split, self._trial = split, Trial(log, rebuild(keys, scenario.name), split)
        self.measured = {field: log.measured(field).at(log.time) for field in self._trial.measured}
        self.start = np.clip(self._shares([each.values[0] for each in unknowns]), 0.01, 0.99)
        check_ranges(unknowns, scenario.graph.vehicle)

    def _shares(self, values: list[float]) -> Array:
        pairs = zip(self.unknowns, values, strict=True)
        return np.array([(value - each.low) / (each.high - each.low) for each, value in pairs])

    def values(self, shares: Array) -> dict[str, float]:
        pairs = zip(self.unknowns, shares, strict=True)
        return {key: value for each, share in pairs for key, value in each.at(share).items()}

    def vehicle(self, shares: Array) -> Vehicle:
        return changed(self.scenario.graph.vehicle, self.values(shares))

    def errors(self, car: Vehicle, until: float) -> dict[str, Array]:
        """Model less log at each sample; NaN past `until`, or past where the run broke."""
        trial, time = Trial(self.log, self._trial.scenario, until), self.log.time
        errors = trial.errors(trial.track(car), car.calibration)
        return {field: np.where(time <= until, e.at(time), np.nan) for field, e in errors.items()}

    def residuals(self, shares: Array) -> Array:
        errors = self.errors(self.vehicle(shares), self._split)
        return np.concatenate([weighted(field, e[self.fitted]) for field, e in errors.items()])

    def solve(self, rounds: int, progress: Callable[[], object]) -> Array:
        car, count = self.scenario.graph.vehicle, len(self.unknowns)
        problem = Problem([self._trial], car, self.unknowns, progress=progress)
        found = problem.values(solve(problem, np.zeros(count), np.ones(count, bool), rounds))
        return self._shares([found[each.keys[0]] for each in self.unknowns])

    def rms(self, car: Vehicle) -> dict[str, dict[str, float]]:
        """In degrees, for the fitted part and the held-out one."""
        errors = self.errors(car, np.inf)
        return {
            part: {
                field: degrees(Signal(self.log.time[inside], error[inside]).rms)
                for field, error in errors.items()
            }
            for part, inside in (("fitted", self.fitted), ("held out", ~self.fitted))
        }
