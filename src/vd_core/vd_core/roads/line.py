"""A smooth line at equal steps, and where a point lies along it."""

from math import cos, sin
from typing import Annotated

from vd_core.numerics import clip
from vd_core.records import Array, Record, Shape

MAX_STEPS = 100_000
PerStep = Annotated[Array, Shape(MAX_STEPS + 1)]


class RoadLine(Record):
    """A closed line's last sample repeats its first. With no steps, there is no line."""

    steps: int
    spacing: float
    length: float
    closed: bool
    x: PerStep
    y: PerStep
    heading: PerStep
    bend: PerStep  # curvature, positive to the left
    width: PerStep
    grade: PerStep
    bank: PerStep
    dip: PerStep  # curvature in the vertical plane, negative on a crest


def along(line: RoadLine, values: Array, distance: float) -> float:
    """One of the line's quantities, at a distance that may be any number of laps."""
    distance = distance % line.length if line.closed else clip(distance, 0.0, line.length)
    i = max(0, min(int(distance / line.spacing), line.steps - 1))
    return float(values[i] + (distance / line.spacing - i) * (values[i + 1] - values[i]))


def beyond(line: RoadLine, distance: float) -> float:
    """How far past an end of an open line, where the road goes straight on."""
    return 0.0 if line.closed else distance - clip(distance, 0.0, line.length)


def bend_at(line: RoadLine, distance: float) -> float:
    return 0.0 if beyond(line, distance) != 0.0 else along(line, line.bend, distance)


def locate(line: RoadLine, x: float, y: float, distance: float) -> tuple[float, float]:
    """The distance along the line and the offset to its left, from a guess at the distance.

    Starting from the last answer keeps a car on its own stretch where the line crosses itself.
    """
    left = 0.0
    for _ in range(12):
        heading = along(line, line.heading, distance)
        east, north = x - along(line, line.x, distance), y - along(line, line.y, distance)
        ahead = cos(heading) * east + sin(heading) * north - beyond(line, distance)
        left = cos(heading) * north - sin(heading) * east
        distance += clip(ahead / max(1.0 - bend_at(line, distance) * left, 0.5), -10.0, 10.0)
        if not abs(ahead) > 1e-3 * line.spacing:
            break
    return distance, left
