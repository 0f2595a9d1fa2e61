"""A quantity that follows straight lines through points in time."""

from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from vd_core.records import Array, Record, Shape

MAX_POINTS = 200_000


def _as_points(value: Any) -> Any:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return [[0.0, value]] if is_number else value


def _in_order(points: list[list[float]]) -> list[list[float]]:
    for (before, _), (after, _) in pairwise(points):
        if after < before:
            raise ValueError(f"time runs backwards, from {before} to {after}; sort the points")
    return points


Points = Annotated[
    list[Annotated[list[float], Field(min_length=2, max_length=2)]],
    Field(max_length=MAX_POINTS),
    BeforeValidator(_as_points),
    AfterValidator(_in_order),
]
"""A constant, or `[[time, value], ...]`. Two points at one time make a step."""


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
