"""The contract of an analysis: options, the metrics that it offers, and any plots of its own."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from vd_analysis.figures import Figure
from vd_analysis.run import Run
from vd_core.schema import Model

Method = TypeVar("Method", bound=Callable[[Any, Run], float])


def metric(unit: str) -> Callable[[Method], Method]:
    """Mark a method as a metric. Its name and docstring are the metric's own.

    It raises MissingSignalError, or returns NaN, where the run cannot tell.
    """

    def mark(method: Method) -> Method:
        method.__dict__["unit"] = unit
        return method

    return mark


class Analysis(Model):
    @classmethod
    def metrics(cls) -> dict[str, Any]:
        members = {name: m for base in cls.__mro__[::-1] for name, m in vars(base).items()}
        return {name: m for name, m in members.items() if "unit" in getattr(m, "__dict__", ())}

    def notes(self, run: Run) -> Iterator[str]:
        """What the reader of the metrics should know."""
        yield from ()

    def figures(self, run: Run) -> Iterator[Figure]:
        yield from ()
