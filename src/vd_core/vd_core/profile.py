"""A quantity that follows straight lines through points in time."""

import logging
from collections.abc import Callable, Iterable
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field
from pydantic.fields import FieldInfo

from vd_core.errors import InputError, warn_once
from vd_core.files.slopes import GRADE_NAMES
from vd_core.files.table import Table
from vd_core.files.units import factor_to
from vd_core.records import Array, Record, Shape
from vd_core.setting_units import OVER_TIME

MAX_POINTS = 200_000


def _as_points(value: Any) -> Any:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return [[0.0, value]] if is_number else value


def takes_points(field: FieldInfo) -> bool:
    return OVER_TIME in field.metadata


def _in_order(points: list[list[float]]) -> list[list[float]]:
    for (before, _), (after, _) in pairwise(points):
        if after < before:
            raise ValueError(f"time runs backwards, from {before} to {after}; sort the points")
    return points


Points = Annotated[
    list[Annotated[list[float], Field(min_length=2, max_length=2)]],
    Field(max_length=MAX_POINTS),
    OVER_TIME,
    BeforeValidator(_as_points),
    AfterValidator(_in_order),
]
"""A constant, `[[time, value], ...]` or a CSV file. Two points at one time make a step."""


def within(low: float, high: float) -> Callable[[list[list[float]]], list[list[float]]]:
    """A validator for the values of points."""

    def check(points: list[list[float]]) -> list[list[float]]:
        for time, value in points:
            if not low <= value <= high:
                raise ValueError(f"should be from {low} to {high}, not {value:g} at {time:g} s")
        return points

    return check


def read_points(
    path: Path,
    names: Iterable[str],
    si: str,
    unit: str = "",
    fix: str = "",
    *,
    graded: bool = False,
) -> list[list[float]]:
    """Points from a table: the column with one of these names, or the only one that fits.

    A grade column gets a warning, unless the caller is `graded` and reads that itself.
    """
    table = Table(path)
    time, grade = table.time_heading(), table.find(GRADE_NAMES)
    others = [heading for heading in table.headings if heading not in (time, grade)]
    fitting = [heading for heading in others if factor_to(si, heading.unit)] or others
    if not (column := table.find(names) or (fitting[0] if len(fitting) == 1 else None)):
        raise table.error(f"name the column to use '{next(iter(names))}'")
    factor = table.factor(column, si, unit or ("1" if si == "1" and not column.unit else ""), fix)
    lines, times, values = table.timed(time, [column])
    table.refuse_gaps(lines, values, [column.text])
    if len(times) > MAX_POINTS:
        raise InputError(f"{path}: more than the limit of {MAX_POINTS:,} rows")
    if grade and not graded and np.nan_to_num(table.numbers([grade])[1]).any():
        logging.getLogger("vd").warning(
            "%s: '%s' is not used; only driver.cycle has a grade", path, grade.text
        )
    if spare := [h.text for h in others if h != column and h.unit == "%" and graded and not grade]:
        warn_once(f"{path}: '{spare[0]}' is not used; if it is the road's, call it 'grade'")
    return list(np.column_stack([times, values * factor]).tolist())


class Profile(Record):
    count: int
    time: Annotated[Array, Shape(MAX_POINTS)]
    value: Annotated[Array, Shape(MAX_POINTS)]


def profile(points: list[list[float]], scale: float = 1.0) -> Profile:
    time, value = np.array(points or [[0.0, 0.0]]).T
    return Profile(count=len(time), time=time, value=scale * value)


def _segment(curve: Profile, time: float) -> int:
    """The last point at or before `time`; -1 if there is none."""
    low, high = -1, curve.count
    while high - low > 1:
        middle = (low + high) // 2
        if curve.time[middle] <= time:
            low = middle
        else:
            high = middle
    return low


def value_at(curve: Profile, time: float) -> float:
    """The value at a time. The first and last values hold beyond the ends."""
    i = _segment(curve, time)
    if i < 0 or i == curve.count - 1:
        return float(curve.value[max(i, 0)])
    share = (time - curve.time[i]) / (curve.time[i + 1] - curve.time[i])
    return float(curve.value[i] + share * (curve.value[i + 1] - curve.value[i]))
