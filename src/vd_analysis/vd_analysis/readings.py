"""A metric's value and a check on it, and how both are put in words."""

from dataclasses import dataclass, replace
from functools import cache
from math import nan
from typing import Any

from vd_analysis.analyses import Analyses
from vd_analysis.analyses.contract import Plot
from vd_analysis.digits import exact, judged, number, with_unit
from vd_core.schema import model_in


@dataclass(frozen=True)
class Metric:
    value: float
    unit: str
    description: str
    label: str = ""  # in plain words
    plot: Plot | None = None

    def __str__(self) -> str:
        return with_unit(number(self.value), self.unit)


def metric_of(method: Any, value: float) -> Metric:
    description = " ".join(method.__doc__.replace("`", "").split())
    return Metric(value, method.unit, description, method.label, method.plot)


@cache
def describe(name: str) -> Metric:
    """A metric of any analysis, with no value."""
    for field in Analyses.model_fields.values():
        kind: Any = model_in(field.annotation)
        if method := kind.metrics().get(name):
            return metric_of(method, nan)
    return Metric(nan, "", "", name)


@dataclass(frozen=True)
class Check:
    """A limit on a metric, and how the run stands to it."""

    metric: str
    """Its name."""
    value: float | None
    """None if it could not be measured."""
    min: float | None
    """The least that passes, if there is such a limit."""
    max: float | None
    """The greatest that passes, likewise."""

    @property
    def status(self) -> str:
        """`pass`, `fail` or `unmeasured`."""
        if self.value is None:
            return "unmeasured"
        low = self.min is not None and self.value < self.min
        return "fail" if low or (self.max is not None and self.value > self.max) else "pass"

    @property
    def limits(self) -> str:
        """Both limits in words."""
        return self.limits_in("")

    @property
    def bounds(self) -> tuple[float, ...]:
        """Those limits that it has, the greater first."""
        return tuple(bound for bound in (self.max, self.min) if bound is not None)

    def limits_in(self, unit: str) -> str:
        """The same words with a unit."""
        bounds = (("at least", self.min), ("at most", self.max))
        words = ", ".join(f"{words} {exact(bound)}" for words, bound in bounds if bound is not None)
        return words and with_unit(words, unit)

    def reading(self, unit: str) -> str:
        """The value, with enough digits to show which side of a limit it is on."""
        if self.value is None:
            return "–"
        text = judged(self.value, lambda shown: replace(self, value=shown).status == "pass")
        return with_unit(text, unit)
