"""Cars and scenery as the data that the page's script draws."""

from contextlib import suppress
from typing import Any

import numpy as np

from vd_analysis.digits import number
from vd_analysis.pose import bridged
from vd_analysis.report.playback.scenery import areas_of, markings_of
from vd_analysis.report.playback.track import Track, track_of
from vd_analysis.signals import MissingSignalError
from vd_analysis.verdict import Result
from vd_core.numerics import GRAVITY
from vd_core.records import Array

FRAMES = 32_000  # of all the cars together, which comes to less than 2 MB
ARROW = 0.7  # wheelbases long, for a force of a quarter of the car's weight


def _packed(values: Array, step: float) -> dict[str, Any]:
    """As whole steps from each value to the next, which take few characters."""
    counts = np.clip(np.nan_to_num(values / step), -1e15, 1e15).round().astype(np.int64)
    return {"step": step, "changes": np.diff(counts, prepend=0).tolist()}


def _path(points: np.ndarray) -> dict[str, Any]:
    return {"x": _packed(points.real, 0.001), "y": _packed(points.imag, 0.001)}


def _cone_hits(result: Result) -> dict[int, float]:
    with suppress(MissingSignalError):
        if course := result.criteria.analyses.lane_change:
            return course.cones_hit(result.run)
    return {}


def _cones(result: Result) -> np.ndarray:
    with suppress(MissingSignalError):
        if course := result.criteria.analyses.lane_change:
            return course.on_the_ground(course.cones(result.run))
    return np.empty(0, complex)


def _car(result: Result, track: Track) -> dict[str, Any]:
    pose, weight = track.pose, track.car.mass * GRAVITY
    forces = list(track.force) * bool(track.force.any())
    return {
        "width": track.car.width,
        "wheels": track.wheels,
        "start": pose.time[0],
        "end": pose.time[-1],
        "holes": np.flatnonzero(np.diff(np.isnan(pose.place), prepend=False, append=False))
        .reshape(-1, 2)
        .tolist(),
        "hits": _cone_hits(result),
        "path": _path(bridged(pose.place)),
        "heading": _packed(pose.heading, 0.001),
        "speed": _packed(track.speed, 0.01),
        "steer": [_packed(row, 0.002) for row in track.steer],
        "forces": [[_packed(p, weight / 500) for p in (row.real, row.imag)] for row in forces],
    }


def scene_of(
    results: dict[str, Result], ghosts: bool = False, frames: int = FRAMES
) -> dict[str, Any] | None:
    """The cars by name, in the first one's scenery; None if none moves.

    With `ghosts`, the first car is the page's subject and the others are drawn faintly.
    """
    cars, shown, share = [], [], max(2, frames // max(2, len(results)))
    for index, (name, result) in enumerate(results.items()):
        with suppress(MissingSignalError), np.errstate(all="ignore"):
            track = track_of(result.run.as_made().for_drawing(), share)
            looks = {"name": name, "colour": index, "ghost": ghosts and index > 0}
            cars.append(looks | _car(result, track))
            shown.append((result, track))
    if not cars or cars[0]["ghost"]:
        return None
    (first, track), run = shown[0], shown[0][0].run
    places = np.concatenate([bridged(each.pose.place) for _, each in shown])
    markings = markings_of(run, first.criteria.analyses, places)
    newtons = track.car.mass * GRAVITY / 4 / (ARROW * track.car.wheelbase)
    notes = [note for _, each in shown for note in each.notes]
    if any(list(areas_of(other.run)) != list(areas_of(run)) for other, _ in shown):
        notes.append(f"The runs had different roads; this is that of {cars[0]['name']}.")
    return {
        "cars": cars,
        "areas": [vars(area) for area in areas_of(run)],
        "markings": [{"kind": m.kind, "label": m.label, **_path(m.points)} for m in markings],
        "cones": _path(_cones(first)),
        "newtons": newtons,
        "force_label": f"Tyre force, {number(float(f'{newtons:.2g}'))} N for each metre",
        "notes": list(dict.fromkeys(notes)),
    }
