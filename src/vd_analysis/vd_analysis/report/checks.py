"""A check as a row of a table: its words, and a small bar of the value against its limits."""

from dataclasses import replace
from typing import NamedTuple

from vd_analysis.readings import describe
from vd_analysis.verdict import Check, Result

MEANINGS = {
    "pass": "Every check is met.",
    "fail": "{failed} of {checks} checks {are} not met.",
    "incomplete": "No check fails, but the run does not show enough to pass.",
    "unchecked": "There are no checks, so nothing is judged.",
    "broken": "The run ended early, so its figures cover only a part of it.",
}
REACH = 2.0  # of the bar, in sizes of the limit, before a far value is drawn at its end


class Gauge(NamedTuple):
    """Places along the bar, in per cent."""

    status: str
    low: float  # from here to `high` passes
    high: float
    limits: list[float]
    value: float | None
    other: float | None


class CheckRow(NamedTuple):
    key: str
    label: str
    status: str
    value: str
    limits: str
    gauge: Gauge
    other: str  # the value of the run that it is compared with
    other_status: str


def meaning_of(result: Result) -> str:
    """The verdict in a sentence."""
    failed, count = sum(check.status == "fail" for check in result.checks), len(result.checks)
    if result.verdict == "fail" and count == 1:
        return "Its one check is not met."
    are = "is" if failed == 1 else "are"
    return MEANINGS[result.verdict].format(failed=failed, checks=count, are=are)


def gauge_of(check: Check, other: float | None = None) -> Gauge:
    """The bar runs from zero to beyond a single limit, or to either side of two."""
    bounds = list(check.bounds)
    values = [value for value in (check.value, other) if value is not None]
    ends = bounds if len(bounds) == 2 else [0.0, *bounds]
    size = max(ends) - min(ends) or max((abs(v - ends[0]) for v in values), default=0) or 1.0
    start, end = min(*ends, *values), max(*ends, *values)
    start = max(start, min(ends) - REACH * size) - 0.2 * size * (start < 0 or min(ends) in bounds)
    end = min(end, max(ends) + REACH * size) + 0.2 * size

    def place(value: float) -> float:
        return round(min(max(100 * (value - start) / (end - start or 1.0), 0.0), 100.0), 1)

    return Gauge(
        check.status,
        0.0 if check.min is None else place(check.min),
        100.0 if check.max is None else place(check.max),
        [place(bound) for bound in bounds],
        None if check.value is None else place(check.value),
        None if other is None else place(other),
    )


def check_rows(result: Result) -> list[CheckRow]:
    rows = []
    others = {each.metric: each.value for each in result.baseline.checks} if result.baseline else {}
    for check in result.checks:
        metric, theirs = describe(check.metric), replace(check, value=others.get(check.metric))
        rows.append(
            CheckRow(
                check.metric,
                metric.label,
                check.status,
                check.reading(metric.unit),
                check.limits_in(metric.unit),
                gauge_of(check, theirs.value),
                theirs.reading(metric.unit),
                theirs.status,
            )
        )
    return rows
