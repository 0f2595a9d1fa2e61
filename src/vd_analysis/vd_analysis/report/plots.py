"""Figures as the data that the page's script draws."""

from dataclasses import asdict
from html import escape
from math import isnan
from typing import Any

import numpy as np

from vd_analysis.digits import number, with_unit
from vd_analysis.figures import Figure, Line, thinned
from vd_core.records import Array

PAGE_POINTS = 160_000  # in all its lines together, which keeps a page under 10 MB
GHOST_ROOM = 1.5  # heights of the run's own lines and limits, by which a ghost may widen an axis


def _rounded(values: Array, digits: int) -> list[float | None]:
    """To so many digits of the values' spread, which keeps the page small."""
    values = np.clip(values, -1e30, 1e30)
    known = values[~np.isnan(values)]
    spread = max(np.ptp(known), 1e-3 * np.abs(known).max(), 1e-12) if len(known) else 1
    rounded = np.round(values, min(digits - int(np.log10(spread)), 12))
    numbers: list[Any] = rounded.tolist()
    return numbers if len(known) == len(values) else [None if isnan(n) else n for n in numbers]


def _trace(line: Line, points: int) -> dict[str, Any]:
    line = thinned(line, points)
    # Plotly reads tags in a name, so a name is escaped although the page holds it as JSON.
    return vars(line) | {
        "name": escape(line.name, quote=False),
        "x": _rounded(line.x, 6),
        "y": _rounded(line.y, 5),
    }


def _range(figure: Figure, axis: str) -> tuple[list[float], float] | None:
    """Where a ghost would squeeze the run's own lines flat: a range, and the ghost's extreme."""
    limits = [limit.levels for limit in figure.limits if limit.upright == (axis == "x")]
    own, ghost = (
        np.concatenate([[], *(getattr(n, axis) for n in figure.lines if n.ghost == wanted)])
        for wanted in (False, True)
    )
    own, ghost = (each[np.isfinite(each)] for each in (np.concatenate([own, *limits]), ghost))
    if figure.equal_axes or not (len(ghost) and own.any()):
        return None
    size = max(np.ptp(own), np.abs(own).max() / 2)
    low, high = own.min() - GHOST_ROOM * size, own.max() + GHOST_ROOM * size
    if (beyond := np.maximum(low - ghost, ghost - high)).max() < size:  # too little to cut off
        return None
    low, high = max(low, min(own.min(), ghost.min())), min(high, max(own.max(), ghost.max()))
    margin = 0.08 * (high - low)
    return [float(low - margin), float(high + margin)], float(ghost[beyond.argmax()])


def _ranges(figure: Figure) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if figure.x_label and not figure.log_x and (across := _range(figure, "x")):
        found["x_range"] = across[0]
    if upwards := _range(figure, "y"):
        name = next(line.name for line in figure.lines if line.ghost)
        unit = figure.y_label.rpartition("(")[2].rstrip(")")  # as in "y (m)"
        remark = f"Off the scale, {name} reaches {with_unit(number(upwards[1]), unit)}."
        found |= {"y_range": upwards[0], "remark": remark}
    return found


def plots_of(figures: list[Figure]) -> list[dict[str, Any]]:
    points = max(100, PAGE_POINTS // max(1, sum(len(figure.lines) for figure in figures)))
    return [
        vars(figure)
        | _ranges(figure)
        | {
            "x_label": escape(figure.x_label, quote=False),
            "y_label": escape(figure.y_label, quote=False),
            "lines": [_trace(line, points) for line in figure.lines],
            "limits": [
                asdict(limit) | {"label": escape(limit.label, quote=False)}
                for limit in figure.limits
            ],
        }
        for figure in figures
    ]
