"""The road under the 14-DOF car."""

from math import sqrt
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from vd_core.numerics import GRAVITY
from vd_core.records import Shape
from vd_core.schema import Model, setting

MAX_PATCHES = 32
EVERYWHERE = [-1e9, 1e9]


def _ascending(ends: list[float]) -> list[float]:
    if ends[0] >= ends[1]:
        raise ValueError("should be [from, to], with the smaller first")
    return ends


Span = Annotated[
    list[float], Shape(2), Field(min_length=2, max_length=2), AfterValidator(_ascending)
]


def grade_setting() -> Any:
    return setting(0.0, "1", "Rise over run along x; 0.2 is 20 % uphill.", ge=-1, le=1)


def gravity_along(grade: float) -> float:
    """In m/s^2, in the direction in which the road rises."""
    return -GRAVITY * grade / sqrt(1.0 + grade * grade)


class Patch(Model):
    friction: float = setting(..., "1", "Within the patch; the last that applies wins.", gt=0, le=3)
    time: Span = setting(EVERYWHERE, "s", "From, to.")
    x: Span = setting(EVERYWHERE, "m", "From, to; the car starts at 0, heading along x.")
    y: Span = setting(EVERYWHERE, "m", "From, to; positive to the left.")
    axle: Literal["both", "front", "rear"] = setting("both", "", "Whose tyres it acts on.")

    @property
    def spared_axle(self) -> float:
        return ("rear", "front", "both").index(self.axle)


class Road(Model):
    friction: float = setting(1.0, "1", "Scales the tyres' own.", gt=0, le=3)
    patches: Annotated[list[Patch], Shape(MAX_PATCHES)] = setting(
        [], "", "Places or times with another friction.", max_length=MAX_PATCHES
    )
    grade: float = grade_setting()


def road_friction(road: Road, wheel: int, time: float, x: float, y: float) -> float:
    friction = road.friction
    for index in range(MAX_PATCHES):
        patch = road.patches[index]
        if patch.friction == 0.0:  # past the last
            break
        there = patch.x[0] <= x < patch.x[1] and patch.y[0] <= y < patch.y[1]
        if there and patch.time[0] <= time < patch.time[1] and wheel // 2 != patch.spared_axle:
            friction = patch.friction
    return friction
