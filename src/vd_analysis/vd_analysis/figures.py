"""What a plot holds, apart from how it is drawn."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import degrees

import numpy as np
from numpy.typing import NDArray

from vd_analysis.signals import Signal, Signals
from vd_core.records import Array

MAX_POINTS = 2400  # for each line
SCALES = {"deg": degrees(1), "deg/s": degrees(1), "km/h": 3.6, "mm": 1000.0}  # from SI
FIELD_LABELS = {
    "vx": "Speed",
    "yaw_rate": "Yaw rate",
    "side_slip": "Side slip",
    "ay": "Lateral acceleration",
    "roll": "Roll",
    "pitch": "Pitch",
}


@dataclass(frozen=True)
class Line:
    name: str
    x: Array
    y: Array  # NaN leaves a gap
    style: str = "solid"  # or "dash", "dot", "dashdot", or "dots" for points alone
    colour: int | None = None  # by default, its place in the figure
    ghost: bool = False  # of the car that the run is compared with


@dataclass(frozen=True)
class Limit:
    """A check's limit, as a straight line on a plot."""

    label: str
    levels: tuple[float, ...]  # two for a limit on a size, which holds to either side
    failed: bool = False
    upright: bool = False  # it bounds x, not y
    span: tuple[float, float] | None = None  # of x, where it does not hold throughout
    floor: bool = False  # what passes lies above it, so its label goes below


@dataclass(frozen=True)
class Figure:
    title: str
    y_label: str
    lines: list[Line]
    x_label: str = ""  # empty for the shared time axis
    equal_axes: bool = False
    log_x: bool = False
    limits: tuple[Limit, ...] = ()
    only_with_limit: bool = False  # it says too little to be shown without one
    group: str = ""  # the part of the page that it stands in


def _extremes(values: Array, buckets: int) -> NDArray[np.intp]:
    size = -(-len(values) // buckets)
    padded = np.append(values, values[-1:].repeat(-len(values) % size)).reshape(-1, size)
    low = high = padded
    if (gap := np.isnan(padded)).any():
        low, high = np.where(gap, np.inf, padded), np.where(gap, -np.inf, padded)
    starts = np.arange(len(padded)) * size
    found = np.concatenate([starts + low.argmin(1), starts + high.argmax(1)])
    return np.asarray(np.minimum(found, len(values) - 1))


def thinned(full: Line, points: int) -> Line:
    """With about so many points: both ends, and the extremes of every stretch."""
    if len(full.x) <= points + 2:
        return full
    axes = (full.x, full.y) if np.any(full.x[1:] < full.x[:-1]) else (full.y,)
    kept = np.zeros(len(full.x), bool)
    kept[[0, -1]] = True
    for values in axes:
        kept[_extremes(values, points // (2 * len(axes)))] = True
    return replace(full, x=full.x[kept], y=full.y[kept])


def line(name: str, x: Array, y: Array, style: str = "solid") -> Line:
    """A line thinned for drawing."""
    return thinned(Line(name, x, y, style), MAX_POINTS)


def joined(name: str, pieces: Iterable[tuple[Array, Array]], style: str = "solid") -> Line:
    """A line from its x and y in pieces, each thinned as it comes."""
    parts = [line(name, x, y) for x, y in pieces]
    return line(
        name, np.concatenate([p.x for p in parts]), np.concatenate([p.y for p in parts]), style
    )


def time_line(name: str, pieces: Iterable[Signal], scale: float = 1, style: str = "solid") -> Line:
    return joined(name, ((piece.time, scale * piece.value) for piece in pieces), style)


def time_figure(title: str, unit: str, pieces: Iterable[Signal], scale: float = 1) -> Figure:
    """Of one signal of the car."""
    return Figure(title, unit, [time_line("car", pieces, scale)])


def path_line(signals: Signals) -> Line:
    east, north = (f"odom.pose.pose.position.{axis}" for axis in "xy")
    return joined(
        "car", ((x.value, signals.beside(north, x).at(x.time)) for x in signals.pieces(east))
    )
