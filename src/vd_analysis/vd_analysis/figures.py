"""What a plot holds, apart from how it is drawn."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vd_core.records import Array

MAX_POINTS = 2400  # for each line


@dataclass(frozen=True)
class Line:
    name: str
    x: Array
    y: Array
    style: str = "solid"  # or "dash" or "dots"


@dataclass(frozen=True)
class Figure:
    title: str
    y_label: str
    lines: list[Line]
    x_label: str = ""  # empty for the shared time axis
    equal_axes: bool = False
    log_x: bool = False


def _extremes(values: Array, buckets: int) -> NDArray[np.intp]:
    size = -(-len(values) // buckets)
    padded = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    starts = np.arange(len(padded)) * size
    found = np.concatenate([starts + padded.argmin(1), starts + padded.argmax(1)])
    return np.asarray(np.minimum(found, len(values) - 1))


def line(name: str, x: Array, y: Array, style: str = "solid") -> Line:
    """A line thinned for drawing. It keeps both ends and the extremes of every stretch."""
    if len(x) > MAX_POINTS:
        wanders = bool(np.any(np.diff(x) < 0))
        axes = (x, y) if wanders else (y,)
        kept = [_extremes(values, MAX_POINTS // (2 * len(axes))) for values in axes]
        indices = np.unique(np.concatenate([[0, len(x) - 1], *kept]))
        x, y = x[indices], y[indices]
    return Line(name, x, y, style)
