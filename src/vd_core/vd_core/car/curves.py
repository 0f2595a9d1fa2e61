"""The measured curves of a suspension: points `[x, y]`, given in place or in a CSV file."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from vd_core.engine.compiler import not_inlined
from vd_core.files.table import Table
from vd_core.files.units import choices, factor_to
from vd_core.files.yaml_file import path_of
from vd_core.records import Shape

MAX_POINTS = 64
Pairs = list[Annotated[list[float], Field(min_length=2, max_length=2)]]
Curve = Annotated[Pairs | None, Shape(MAX_POINTS, 2)]


def read_curve(path: Path, units: tuple[str, str]) -> list[list[float]]:
    """The two columns that have these kinds of unit, in SI."""
    table, columns = Table(path), []
    for si in units:
        if len(found := [h for h in table.headings if h.unit and factor_to(si, h.unit)]) != 1:
            raise table.error(
                f"needs exactly one column in {choices(si)}, as in 'name ({si})', not {len(found)}"
            )
        columns += found
    lines, rows = table.numbers(columns)
    table.refuse_gaps(lines, rows, [column.text for column in columns])
    return list(
        (rows * [table.factor(*each) for each in zip(columns, units, strict=True)]).tolist()
    )


def checked_curve(given: Any, units: tuple[str, str], limits: tuple[float, float]) -> Any:
    """The points in rising order. What is not a list of pairs is left for the model to refuse."""
    points = read_curve(path_of(given), units) if isinstance(given, str) else given
    try:
        table = np.array(points, float).reshape(len(points), 2)
    except (TypeError, ValueError):
        return points
    if not 2 <= len(table) <= MAX_POINTS:
        raise ValueError(f"needs from 2 to {MAX_POINTS} points, not {len(table)}")
    for size, unit, limit in zip(np.abs(table).max(0), units, limits, strict=True):
        if size > limit:
            raise ValueError(f"{size:g} is too large to be in {unit}; the limit is {limit:g}")
    points = points[::-1] if table[0, 0] > table[-1, 0] else points
    for (before, _), (after, _) in pairwise(points):
        if after <= before:
            raise ValueError(f"goes from {before:g} to {after:g} {units[0]}; sort the points")
    if not points[0][0] <= 0 < points[-1][0]:
        raise ValueError(f"must begin at or below 0 {units[0]}, and end above it")
    return points


def has_points(curve: Any) -> bool:
    """In a step, a curve that was left out is all zero."""
    return curve is not None and bool(curve[0][0] < curve[1][0])


@not_inlined
def curve_at(curve: Any, x: float, extend: bool) -> float:
    """On straight lines through the points. Past an end, its line goes on or its value holds."""
    i = 0
    while i + 2 < len(curve) and curve[i + 1][0] < min(x, curve[i + 2][0]):
        i += 1
    share = (x - curve[i][0]) / (curve[i + 1][0] - curve[i][0])
    share = share if extend else min(max(share, 0.0), 1.0)
    return float(curve[i][1] + share * (curve[i + 1][1] - curve[i][1]))


def slope_at(curve: Any, x: float, reach: float) -> float:
    """The mean slope within `reach` of x."""
    return (curve_at(curve, x + reach, True) - curve_at(curve, x - reach, True)) / (2 * reach)
