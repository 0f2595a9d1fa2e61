"""A centre line from a table, as rows of x, y, width, grade and bank."""

import logging
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from vd_core.errors import InputError
from vd_core.files.slopes import GRADE_NAMES, as_slope
from vd_core.files.table import Heading, Table
from vd_core.records import Array
from vd_core.roads.fitting import smoothing_for
from vd_core.roads.globe import local_place

MAX_ROWS = 50_000
USUAL_WIDTH = 7.0  # m
HEIGHT_RIPPLE = 3e-4  # 1/m of crests and dips that noise may leave
_SIDE = ("{} width", "width {}", "w tr {}", "w {}", "track width {}", "{}")
NAMES: dict[str, Iterable[str]] = {
    "x": ("x", "east", "easting", "pos x", "position x", "centre x", "center x"),
    "y": ("y", "north", "northing", "pos y", "position y", "centre y", "center y"),
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon", "long", "lng"),
    "height": ("z", "height", "elevation", "altitude", "alt", "ele"),
    "width": ("width", "w", "track width", "road width"),
    "left": [form.format("left") for form in _SIDE],
    "right": [form.format("right") for form in _SIDE],
    "grade": GRADE_NAMES,
    "bank": ("bank", "banking", "bank angle", "cross slope", "superelevation"),
}


def _columns(table: Table) -> dict[str, Heading]:
    found = {key: heading for key, names in NAMES.items() if (heading := table.find(names))}
    if {"x", "y"} <= found.keys():
        found = {key: h for key, h in found.items() if key not in ("latitude", "longitude")}
    elif not {"latitude", "longitude"} <= found.keys():
        names = ", ".join(heading.text for heading in table.headings)
        raise table.error(f"needs columns x and y, or latitude and longitude; it has: {names:.300}")
    if ("left" in found) != ("right" in found):
        raise table.error("give the width to both the left and the right, or one 'width'")
    for spare, better in (("height", "grade"), ("width", "left")):
        if better in found:
            found.pop(spare, None)
    if unused := [heading.text for heading in table.headings if heading not in found.values()]:
        logging.getLogger("vd").warning("%s: not used: %.200s", table.path, ", ".join(unused))
    return found


def _local(table: Table, latitude: Array, longitude: Array) -> Array:
    """Metres east and north of the first point, as x + i y, from degrees."""
    if np.abs(latitude).max() > 90 or np.abs(longitude).max() > 360:
        raise table.error("latitude and longitude should be in decimal degrees")
    return local_place(latitude, longitude)


def _differences(values: Array, closed: bool) -> Array:
    """Between each row's two neighbours."""
    padded = np.pad(values, 1, "wrap" if closed else "edge")
    return np.asarray(padded[2:] - padded[:-2])


def _grades(path: Path, place: Array, height: Array, closed: bool) -> Array:
    """Measured heights are often too noisy to drive on, and are then smoothed."""
    from scipy.ndimage import gaussian_filter1d

    rise, run = _differences(height, closed), np.maximum(np.abs(_differences(place, closed)), 1e-9)
    steps = np.abs(np.diff(place))
    if (moved := steps > 1e-3).sum() >= 20:
        step, grades = float(np.median(steps[moved])), np.diff(height)[moved] / steps[moved]
        noise = float(np.mean(np.abs(np.diff(grades, 3)))) * step / 6.7
        if (length := min(smoothing_for(noise, step, HEIGHT_RIPPLE), 100.0)) > max(step / 2, 6):
            logging.getLogger("vd").warning(
                "%s: its heights are noisy, so they are smoothed over %.0f m", path, length
            )
            mode = "wrap" if closed else "reflect"
            rise, run = (gaussian_filter1d(each, length / step, mode=mode) for each in (rise, run))
    return np.asarray(np.clip(rise / run, -1, 1))


def read_centre_line(path: Path) -> list[list[float]]:
    table = Table(path)
    headings = _columns(table)
    lines, rows = table.numbers(list(headings.values()))
    if not 2 <= len(rows) <= MAX_ROWS:
        raise InputError(f"{path}: needs from 2 to {MAX_ROWS:,} rows, not {len(rows):,}")
    table.refuse_gaps(lines, rows, [heading.text for heading in headings.values()])
    column = {}
    for (key, heading), values in zip(headings.items(), rows.T, strict=True):
        if key in ("grade", "bank"):
            values = as_slope(table, heading, values)
        elif heading.unit and key not in ("latitude", "longitude"):
            values = values * table.factor(heading, "m")
        column[key] = values
    if "latitude" in column:
        place = _local(table, column["latitude"], column["longitude"])
    else:
        place = column["x"] + 1j * column["y"]

    steps = np.abs(np.diff(place))
    closed = len(place) > 3 and 0 < abs(place[-1] - place[0]) <= 1.5 * np.median(steps)
    chord = _differences(place, closed)
    run = np.maximum(np.abs(chord), 1e-9)
    if "height" in column:
        column["grade"] = _grades(path, place, column["height"], closed)
    if "left" in column:  # the line need not be in the middle
        place = place + 1j * chord / run * (column["left"] - column["right"]) / 2
        column["width"] = column["left"] + column["right"]
    if "width" not in column:
        logging.getLogger("vd").warning("%s: has no width, so it is %g m wide", path, USUAL_WIDTH)
    rest = (column.get("width", USUAL_WIDTH), column.get("grade", 0.0), column.get("bank", 0.0))
    return list(np.column_stack(np.broadcast_arrays(place.real, place.imag, *rest)).tolist())
