"""What lies on the ground: surfaces, wind, the road, lanes and the line that the driver follows."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from vd_analysis.analyses import Analyses
from vd_analysis.analyses.lap import Lap
from vd_analysis.digits import exact
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError
from vd_core.car.friction import FrictionCurve
from vd_core.manoeuvres.lane_change import lanes

FAR = 1e9
EVERYWHERE = (-FAR, FAR)
SURFACES = ((0.15, "ice"), (0.45, "snow"), (0.85, "wet"), (np.inf, "dry"))  # by friction below
LANE = 3.5  # m wide, around a straight line that the driver keeps
ROAD_POINTS = 4000


@dataclass(frozen=True)
class Area:
    """A rectangle, for a stretch of time. Later ones cover earlier ones."""

    kind: str
    label: str
    x: tuple[float, float] = EVERYWHERE
    y: tuple[float, float] = EVERYWHERE
    time: tuple[float, float] = EVERYWHERE


@dataclass(frozen=True)
class Marking:
    kind: str  # "edge" of the road, "lane" or "aim"
    label: str
    points: np.ndarray  # x + i y


def _node(run: Run, name: str) -> dict[str, Any]:
    """Nothing for one that is absent, or that a log, hardware or a user's block stands in for."""
    keys = run.as_made().settings.get("nodes", {}).get(name) or {}
    return {} if keys.get("external") or keys.get("block") else keys


def _extent(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(keys[key]) for key in ("x", "y", "time") if key in keys}


def _surface(friction: float, axle: str = "both", **extent: Any) -> Area:
    kind = next(name for below, name in SURFACES if friction < below)
    label = f"Friction {exact(friction)} ({kind})" + f", {axle} tyres only" * (axle != "both")
    start, end = extent.get("time", EVERYWHERE)
    label += f", from {exact(start)} s" * (start > 0) + f", until {exact(end)} s" * (end < FAR)
    return Area(kind, label, **extent)


def areas_of(run: Run) -> Iterator[Area]:
    """The first is the ground itself."""
    chassis, slip = _node(run, "chassis"), _node(run, "wheel_slip")
    if "surface" in slip:
        yield _surface(FrictionCurve.model_validate(slip["surface"]).D)
    elif "friction" in chassis.get("road", {}):
        yield _surface(chassis["road"]["friction"])
    else:
        yield Area("dry", "")
    for change in slip.get("changes", ()):
        peak, beyond = FrictionCurve.model_validate(change["surface"]).D, change.get("distance", 0)
        for x in ((beyond, FAR), (-FAR, -beyond)) if beyond else (EVERYWHERE,):
            yield _surface(peak, x=x, time=(change.get("time", 0), FAR))
    for patch in chassis.get("road", {}).get("patches", ()):
        yield _surface(patch["friction"], patch.get("axle", "both"), **_extent(patch))
    for bump in chassis.get("road", {}).get("bumps", ()):
        along = {"x": (bump["x"], bump["x"] + bump["length"])}
        yield Area("bump", "Bump" if bump["height"] > 0 else "Dip", **_extent(bump | along))
    for gust in chassis.get("wind", {}).get("gusts", ()):
        side = "left" if gust["cross"] > 0 else "right"
        label = f"Gust of {exact(abs(gust['cross']))} m/s to the {side}"
        yield Area(f"gust-{side}", label, **_extent(gust))


def _road(run: Run, analyses: Analyses) -> Iterator[Marking]:
    road = (analyses.lap or Lap()).layout(run).line()
    kept = np.linspace(0, road.steps, min(road.steps + 1, ROAD_POINTS)).round().astype(int)
    middle = (road.x + 1j * road.y)[kept]
    across = 0.5j * road.width[kept] * np.exp(1j * road.heading[kept])
    yield from (Marking("edge", "Edge of the road", middle + side * across) for side in (1, -1))
    yield Marking("aim", "Centre line", middle)


def _lane(centre: float, width: float, along: np.ndarray) -> Iterator[Marking]:
    for side in (0.5j, -0.5j):
        yield Marking("lane", f"Lane of {exact(width)} m", along + 1j * centre + side * width)


def markings_of(run: Run, analyses: Analyses, places: np.ndarray) -> Iterator[Marking]:
    """A lane runs on beyond all the `places` that the cars reach."""
    along = np.array([places.real.min() - 200, places.real.max() + 200], complex)
    path = _node(run, "driver").get("path", {})
    with suppress(MissingSignalError):
        yield from _road(run, analyses)
    if lane := analyses.lane_keeping:
        yield from _lane(lane.centre, lane.width, along)
    elif path.get("shape") == "straight":
        yield from _lane(0, LANE, along)
    if path.get("shape") == "circle":
        circle = 1j * path["radius"] * (1 - np.exp(2j * np.pi * np.linspace(0, 1, 721)))
        yield Marking("aim", f"Circle of {exact(abs(path['radius']))} m radius", circle)
    if path.get("shape") == "points":
        yield Marking("aim", "Driver's line", np.array(path["points"]) @ [1, 1j])
    if course := analyses.lane_change:
        with suppress(MissingSignalError):
            for part in lanes(course.course, run.vehicle.width):
                for y in (part.left, part.right):
                    ends = np.array([part.start, part.end]) + 1j * y
                    yield Marking("lane", "", course.on_the_ground(ends))
