"""What the standard tests find: a row for each figure, with its limits and the better car."""

from collections.abc import Mapping, Sequence
from math import inf, isfinite, isnan
from typing import NamedTuple

from vd_analysis.figures import Figure
from vd_analysis.readings import describe
from vd_analysis.verdict import Check, Metric

CARS = ("passive", "controlled")
LESS, MORE, NEITHER = -1, 1, 0  # which is better
ALIKE = 0.02  # share by which two figures must differ for one to be better
ENTRY_SPEED = "highest clean entry speed (km/h)"


class Spun(float):
    """A figure from a run in which the car was lost. Any other figure is better."""


class Found(dict[str, float]):
    """One car's metrics in one test, and what the page needs beside them."""

    def __init__(
        self, metrics: Mapping[str, float], driver: Sequence[str] = (), start: Sequence[str] = ()
    ) -> None:
        """`driver` and `start` are the overrides that give the same run again."""
        super().__init__(metrics)
        self.driver, self.start = driver, start
        self.figures: list[Figure] = []
        self.unmet: list[str] = []  # the scenario's checks that did not pass
        self.doubts: list[str] = []  # why the run cannot pass, whatever its checks say


class Row(NamedTuple):
    test: str
    metric: str
    passive: float
    controlled: float
    better: int
    title: str = ""  # of the test, in plain words
    min: float | None = None
    max: float | None = None

    @property
    def winner(self) -> str:
        passive, controlled = (isnan(side) or isinstance(side, Spun) for side in self[2:4])
        if passive or controlled:
            return "–" if passive == controlled or not self.better else CARS[passive]
        lead = self.better * (self.controlled - self.passive)
        alike = abs(lead) <= ALIKE * abs(self.passive) < inf or isnan(lead)
        return "–" if alike else CARS[lead > 0]

    @property
    def described(self) -> Metric:
        if self.metric == ENTRY_SPEED:
            return Metric(0, "km/h", "", "Highest clean entry speed")
        return describe(self.metric)

    @property
    def limits(self) -> str:
        return self.check(self.controlled).limits_in(self.described.unit)

    def check(self, value: float) -> Check:
        return Check(self.metric, float(value) if isfinite(value) else None, self.min, self.max)

    def status(self, value: float) -> str:
        """Of either car's figure; empty where there is no limit. A car that spins meets none."""
        if not self.limits:
            return ""
        return "fail" if isinstance(value, Spun) or value == inf else self.check(value).status

    def reading(self, value: float) -> str:
        return self.check(value).reading(self.described.unit) + " (spins)" * isinstance(value, Spun)
