"""The contract of an analysis: options, what it needs, its metrics, and any plots of its own."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

from vd_analysis.figures import Figure
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal, usual_of
from vd_core.schema import Model, setting

Method = TypeVar("Method", bound=Callable[[Any, Run], float])
Span = tuple[float, float] | None
SPEED = "state/chassis.vx"
SLACK = 0.1  # s by which a recording may fall short, as one on the wall clock does


class Plot(NamedTuple):
    """Where a limit on a metric is drawn."""

    title: str  # of a figure of any analysis, or of the report's own
    scale: float = 1.0  # from the metric's unit to the figure's
    mirrored: bool = False
    upright: bool = False


def level_on(title: str, scale: float = 1.0) -> Plot:
    """For a metric that is a height on that figure."""
    return Plot(title, scale)


def size_on(title: str) -> Plot:
    """For one that is a size, whose limit holds above and below zero."""
    return Plot(title, mirrored=True)


def time_on(title: str) -> Plot:
    """For one that is read along the figure's time."""
    return Plot(title, upright=True)


def metric(
    unit: str, label: str = "", plot: Plot | None = None, *, whole: bool = False
) -> Callable[[Method], Method]:
    """Mark a method as a metric. Its name and docstring are the metric's own; reports use `label`.

    It raises MissingSignalError, or returns NaN, where the run cannot tell. A `whole` metric, such
    as the speed at the end, says nothing of a manoeuvre that was cut short, as a peak still does.
    """

    def mark(method: Method) -> Method:
        method.__dict__.update(unit=unit, label=label or method.__name__, plot=plot, whole=whole)
        return method

    return mark


class Analysis(Model):
    @classmethod
    @cache
    def metrics(cls) -> dict[str, Any]:
        members = {name: m for base in cls.__mro__[::-1] for name, m in vars(base).items()}
        return {name: m for name, m in members.items() if "unit" in getattr(m, "__dict__", ())}

    def unmet_needs(self, run: Run) -> Iterator[str]:
        # Raises MissingSignalError if the manoeuvre did not happen, and yields the ways in which
        # it was cut short. The docstring of each analysis's own method is shown to users.
        yield from ()

    def time_needed(self, speed: float) -> float:
        """In s, for a car that starts at this speed to cover the test's course, if it has one."""
        return 0.0

    def standard_limits(self, mass: float) -> dict[str, float]:
        """By metric, what a check's `standard` stands for on a vehicle of this mass."""
        return {}

    def notes(self, run: Run) -> Iterator[str]:
        """What the reader of the metrics should know."""
        yield from ()

    def figures(self, run: Run) -> Iterator[Figure]:
        yield from ()

    def judged_over(self, run: Run, name: str) -> Span:
        """The stretch of its plot's x that a metric is taken over, unless that is all of it."""
        return None


class AtSpeed(Analysis):
    """An analysis that means nothing on a car that stands or creeps."""

    least_speed: float = setting(4.0, "m/s", "A slower car has not done the test.", ge=0)

    def need_speed(self, run: Run, when: float | None = None) -> None:
        """At that time, or at any."""
        if when is None:
            speed, words = run.signals.peak(SPEED), "the car reaches only {}"
        else:
            speed = abs(float(run.signals.around(SPEED, when, when).at(when)))
            words = f"the car is at {{}} when the test begins, at {when:.4g} s"
        if speed < self.least_speed:
            raise MissingSignalError(
                words.format(kmh(speed)) + f", and the test needs {kmh(self.least_speed)}"
            )


def kmh(speed: float) -> str:
    return f"{round(3.6 * speed, 1):g} km/h"


class UnfinishedError(MissingSignalError):
    """What a metric measures has not ended, but it has come to `so_far` and can only grow."""

    def __init__(self, words: str, so_far: float) -> None:
        super().__init__(words)
        self.so_far = so_far


class TooShort(str):
    """A reason, of which the user is told only the one that asks for the longest run."""

    needed: float


def too_short(end: float, needed: float, purpose: str) -> Iterator[str]:
    if end < needed - SLACK:
        reason = TooShort(f"the run ends at {end:.4g} s, and must last {needed:.4g} s {purpose}")
        reason.needed = needed
        yield reason


def need_length(end: float, needed: float, purpose: str) -> None:
    for reason in too_short(end, needed, purpose):
        raise MissingSignalError(reason)


def need_rate(signal: Signal, least: float) -> None:
    """In Hz."""
    step = usual_of(np.diff(signal.time[:10_000]))
    if not 0 < step * least <= 1.05:
        raise MissingSignalError(
            f"the test needs {least:g} samples a second, and the recording has "
            f"{1 / step if step else 0:.3g}"
        )
