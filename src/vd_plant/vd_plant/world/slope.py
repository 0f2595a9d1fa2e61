"""What grade, bank and crests do to a car whose equations are written on a level plane."""

from math import cos, sin, sqrt

from vd_core.numerics import GRAVITY
from vd_core.roads.line import RoadLine, along, bend_at, beyond


def gravity_on(grade: float, bank: float) -> tuple[float, float, float]:
    """In m/s^2: along the road's x and y, and what the slope takes off the weight on it."""
    pressing = GRAVITY / sqrt(1.0 + grade * grade + bank * bank)
    across = -bank * pressing / sqrt(1.0 + grade * grade)
    return -GRAVITY * grade / sqrt(1.0 + grade * grade), across, GRAVITY - pressing


def curving(bend: float, dip: float, bank: float) -> tuple[float, float]:
    """Over speed squared: the help to the left that a curved surface gives, and its pressing.

    On a banked bend, the surface itself does part of the turning, and bears more for it.
    """
    level = 1.0 / sqrt(1.0 + bank * bank)
    return bend * (1.0 - level), level * (dip - bend * bank)


def gravity_along(
    line: RoadLine, distance: float, grade: float, bank: float, east: float, north: float
) -> tuple[float, float, float]:
    """As `gravity_on`, on a line, for a car with this velocity. The line's slopes are added."""
    heading, bank = along(line, line.heading, distance), bank + along(line, line.bank, distance)
    ahead, left, lightening = gravity_on(grade + along(line, line.grade, distance), bank)
    cosine, sine = cos(heading), sin(heading)
    dip = along(line, line.dip, distance) if beyond(line, distance) == 0.0 else 0.0
    helping, pressing = curving(bend_at(line, distance), dip, bank)
    squared = (cosine * east + sine * north) ** 2
    left += helping * squared
    return (
        cosine * ahead - sine * left,
        sine * ahead + cosine * left,
        lightening - pressing * squared,
    )
