"""The cone layouts of the ISO 3888 lane changes, and a line through them."""

from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from vd_core.engine.remembering import remembered

Course = Literal["iso3888_1", "iso3888_2"]
ENTRY = 20.0  # m from the start of a run to the first cones


class Lane(NamedTuple):
    start: float
    end: float
    right: float
    left: float


def lanes(course: Course, width: float) -> list[Lane]:
    """For a car of this width, with x from the first cones and y from the middle of the entry lane.

    The exit lane shares the entry lane's right edge, from which part 1's 3.5 m is measured too.
    """
    entry = 1.1 * width + 0.25
    right = -entry / 2
    if course == "iso3888_1":
        side, leave = right + 3.5, 1.3 * width + 0.25
        return [
            Lane(0, 15, right, -right),
            Lane(45, 70, side, side + 1.2 * width + 0.25),
            Lane(95, 125, right, right + leave),
        ]
    side, leave = -right + 1.0, max(3.0, 1.3 * width + 0.25)
    return [
        Lane(0, 12, right, -right),
        Lane(25.5, 36.5, side, side + width + 1.0),
        Lane(49, 61, right, right + leave),
    ]


@cache
@remembered
def line_through(course: Course, width: float, wheelbase: float) -> list[list[float]]:
    """Points x, y of the gentlest line that keeps the car near the middle of each lane."""
    from scipy.optimize import lsq_linear

    layout = lanes(course, width)
    x = np.arange(-ENTRY, layout[-1].end + 30)
    low, high = np.full(len(x), -np.inf), np.full(len(x), np.inf)
    for lane in layout:
        first, last = (
            (-np.inf if lane is layout[0] else lane.start),
            (np.inf if lane is layout[-1] else lane.end),
        )
        inside = (x >= first - wheelbase / 2) & (x <= last + wheelbase / 2)
        middle, room = (lane.left + lane.right) / 2, 0.3 * (lane.left - lane.right - width) / 2
        low[inside], high[inside] = middle - room, middle + room
    low[:3], high[:3] = -1e-6, 1e-6
    bending = np.diff(np.eye(len(x)), 2, axis=0)
    cost = np.vstack([bending, 3 * np.diff(bending, axis=0)])
    y = lsq_linear(cost, np.zeros(len(cost)), (low, high), method="bvls", tol=1e-14).x
    return list(np.column_stack([x + ENTRY, y.round(6)]).tolist())
