"""The road under the 14-DOF car."""

from math import cos, pi
from typing import Annotated, Literal, cast

from pydantic import AfterValidator, Field

from vd_core.records import Shape
from vd_core.roads.layout import RoadLayout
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


def grade_setting() -> float:
    return cast(
        float,
        setting(
            0.0,
            "1",
            "Road grade as rise over run, along x or the centre line; 0.2 is 20 % uphill.",
            ge=-1,
            le=1,
        ),
    )


class Patch(Model):
    friction: float = setting(
        ...,
        "1",
        "Road friction within the patch. Where patches overlap, the last one applies.",
        gt=0,
        le=3,
    )
    time: Span = setting(EVERYWHERE, "s", "Times at which the patch appears and disappears.")
    x: Span = setting(
        EVERYWHERE, "m", "Range of x that the patch covers. The car starts at 0, heading along x."
    )
    y: Span = setting(EVERYWHERE, "m", "Range of y that the patch covers; positive is to the left.")
    axle: Literal["both", "front", "rear"] = setting(
        "both", "", "The axle whose tyres the patch acts on."
    )

    @property
    def spared_axle(self) -> float:
        return ("rear", "front", "both").index(self.axle)


class Bump(Model):
    """A raised cosine across the road."""

    x: float = setting(..., "m", "Position in x at which the bump begins.")
    length: float = setting(..., "m", "Length of the bump along x.", ge=0.05)
    height: float = setting(..., "m", "Height of the bump; negative for a dip.", ge=-1, le=1)
    y: Span = setting(EVERYWHERE, "m", "Range of y that the bump covers.")


class Road(RoadLayout):
    friction: float = setting(1.0, "1", "Road friction, as a factor on the tyres' own.", gt=0, le=3)
    patches: Annotated[list[Patch], Shape(MAX_PATCHES)] = setting(
        [], "", "Areas or periods in which the road has another friction.", max_length=MAX_PATCHES
    )
    grade: float = grade_setting()
    bank: float = setting(
        0.0, "1", "Road bank as rise over run; positive is higher on the left.", ge=-1, le=1
    )
    bumps: Annotated[list[Bump], Shape(MAX_PATCHES)] = setting(
        [], "", "Bumps or dips in the road, each a raised cosine.", max_length=MAX_PATCHES
    )
    roughness: Literal["none", "A", "B", "C", "D", "E", "F", "G", "H"] = setting(
        "none", "", "Road roughness class of ISO 8608; A is the smoothest."
    )
    seed: int = setting(0, "", "Random seed of the road roughness.", ge=0)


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


def bump_height(road: Road, x: float, y: float) -> float:
    height = 0.0
    for index in range(MAX_PATCHES):
        bump = road.bumps[index]
        if bump.length == 0.0:  # past the last
            break
        if bump.x < x < bump.x + bump.length and bump.y[0] <= y < bump.y[1]:
            height += bump.height / 2.0 * (1.0 - cos(2.0 * pi * (x - bump.x) / bump.length))
    return height
