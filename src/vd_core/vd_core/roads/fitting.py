"""From the points of a centre line, however they are spaced, to a smooth line."""

from math import ceil, degrees, radians

import numpy as np

from vd_core.engine.remembering import remembered
from vd_core.records import Array
from vd_core.roads.line import MAX_STEPS, RoadLine

LONGEST = 200e3  # m
SPACING = 0.5  # m
SHARPEST = radians(135)  # a turn at one point beyond this is a fault in the order of the points
DENSE = 4.0  # m; points closer than this may be measured, and so noisy
SMOOTHING, RIPPLE = (1.5, 8.0), 0.001  # m, the least and the most by default; 1/m
HEIGHT_SMOOTHING = 4.0  # times that of the plan, since heights are measured less well


def _places(rows: Array) -> Array:
    return np.asarray(rows[:, 0] + 1j * rows[:, 1])


def _turns(places: Array) -> Array:
    steps = np.diff(places)
    return np.asarray(np.angle(steps[1:] / steps[:-1]))


def _thinned(rows: Array, least: float) -> Array:
    """Without the points that a logger adds while it stands."""
    places, kept = _places(rows).tolist(), [0]
    for index, place in enumerate(places):
        if abs(place - places[kept[-1]]) > least:
            kept.append(index)
    return rows[kept]


def _without_overlap(rows: Array, least: float) -> tuple[Array, bool]:
    """A lap whose last points reach or pass its first one ends just before it, and is closed."""
    places = _places(rows)
    start = (places - places[0]) * np.exp(-1j * np.angle(places[1] - places[0]))
    for last in range(len(rows) - 1, max(2, int(0.8 * len(rows)) - 1), -1):
        crosses = start[last - 1].real < -least <= start[last].real
        repeats = abs(start[last]) <= least < abs(start[last - 1])
        if repeats or (crosses and np.abs(start[last - 1 : last + 1].imag).max() < rows[0, 2] / 2):
            return rows[:last], True
    return rows, False


def _closes(rows: Array) -> bool:
    """Whether the way from the last point to the first is like the other steps."""
    if len(places := _places(rows)) < 4:
        return False
    steps, gap = np.abs(np.diff(places)), abs(places[-1] - places[0])
    if not 0 < gap < 1.5 * steps.max():
        return False
    closing, others = np.abs(_turns(places[[-2, -1, 0, 1]])), np.abs(_turns(places))
    return bool(closing.max() <= min(1.5 * others.max() + radians(10), SHARPEST))


def _with_straights(rows: Array, closed: bool) -> Array:
    """More points near the ends of a step that is much longer than the next, or it would bulge."""
    steps = np.abs(np.diff(_places(rows)))
    beside = np.pad(steps, 1, "wrap" if closed else "edge")
    ends = np.cumsum(np.append(0.0, steps))
    added = [ends]
    for index in np.flatnonzero(steps > 4 * np.minimum(beside[:-2], beside[2:])):
        for start, sign, near in ((index, 1, beside[index]), (index + 1, -1, beside[index + 2])):
            reach = near * (2.0 ** np.arange(1, 30) - 1)
            added.append(ends[start] + sign * reach[reach < 0.4 * steps[index]])
    places = np.unique(np.concatenate(added))
    return np.column_stack([np.interp(places, ends, values) for values in rows.T])


def _evenly(rows: Array, closed: bool, count: int) -> tuple[Array, float]:
    """At equal steps along a spline through the points; and its length."""
    from scipy.interpolate import CubicSpline

    knots = np.cumsum(np.append(0.0, np.abs(np.diff(_places(rows)))))
    spline = CubicSpline(knots, rows[:, :2], bc_type="periodic" if closed else "not-a-knot")
    fine = np.linspace(0, knots[-1], 4 * count + 1)
    arc = np.cumsum(np.append(0.0, np.abs(np.diff(_places(spline(fine))))))
    even = np.interp(np.linspace(0, arc[-1], count + 1), arc, fine)
    others = [np.interp(even, knots, values) for values in rows[:, 2:].T]
    return np.column_stack([spline(even), *others]), float(arc[-1])


def _padded(values: Array, closed: bool, reach: int) -> Array:
    if closed:
        return np.pad(values[:-1], (reach, reach + 1), "wrap")
    return np.pad(values, reach, "reflect", reflect_type="odd")


def _blurred(values: Array, closed: bool, sigma: float) -> Array:
    from scipy.ndimage import gaussian_filter1d

    if sigma < 0.1:
        return values
    reach = ceil(4 * sigma) + 1
    blurred = gaussian_filter1d(_padded(values, closed, reach), sigma)[reach:-reach]
    return np.append(blurred[:-1], blurred[0 if closed else -1])


def _smoothed(values: Array, closed: bool, sigma: float) -> Array:
    """Blurring what the first blur took away, and giving it back, keeps the radius of a bend."""
    once = _blurred(values, closed, sigma)
    return once + _blurred(values - once, closed, sigma)


def _slope(values: Array, closed: bool, spacing: float) -> Array:
    padded = _padded(values, closed, 1)
    return np.asarray((padded[2:] - padded[:-2]) / (2 * spacing))


def _joined(rows: Array, closed: bool | None, least: float) -> tuple[Array, bool]:
    """The points that count, with a closed line's first one again at its end."""
    rows = _thinned(rows, least)
    if closed is not False:
        rows, overlapped = _without_overlap(rows, least)
        closed = closed or overlapped or _closes(rows)
    if closed and len(rows) < 3:
        raise ValueError("a closed line needs at least three points")
    return np.vstack([rows, rows[:1]]) if closed else rows, closed


def _in_order(given: Array, closes: bool | None) -> tuple[Array, bool]:
    """Points so close that their noise makes the line double back are thinned further."""
    length = np.abs(np.diff(_places(given))).sum()
    if not 1 <= length <= LONGEST:
        raise ValueError(f"it is {length:g} m long; the limits are 1 m and {LONGEST / 1e3:g} km")
    for least in (min(0.2, length / 2000), min(DENSE / 2, length / 200)):
        rows, closed = _joined(given, closes, least)
        places = _places(np.vstack([rows, rows[1:2]]) if closed else rows)
        if (turns := np.abs(_turns(places))).max(initial=0) <= SHARPEST:
            return rows, closed
    place = places[turns.argmax() + 1]
    raise ValueError(
        f"it turns by {degrees(turns.max()):.0f} degrees at x = {place.real:.7g}, "
        f"y = {place.imag:.7g}; put the points in driving order"
    )


def smoothing_for(noise: float, step: float, ripple: float) -> float:
    """In m: what leaves a curvature of about `ripple` from points with this noise and spacing."""
    return float((0.7 * noise * step**0.5 / ripple) ** 0.4)


def _enough_smoothing(places: Array) -> float:
    steps = np.abs(np.diff(places))
    if len(places) < 20 or (step := float(np.median(steps))) > DENSE:
        return SMOOTHING[0]
    bends = 2 * _turns(places) / (steps[1:] + steps[:-1])
    noise = np.mean(np.abs(np.diff(bends))) * step**2 / 3  # of each point, across the line
    return float(np.clip(smoothing_for(noise, step, RIPPLE), *SMOOTHING))


@remembered
def fit_line(rows: Array, closed: bool | None, smoothing: float | None) -> RoadLine:
    """From rows of x, y, width, grade and bank. Raises ValueError if they make no road."""
    rows, closed = _in_order(rows, closed)
    rough = np.abs(np.diff(_places(rows))).sum()
    count = min(max(ceil(rough / SPACING), 400), MAX_STEPS)
    if smoothing is None:
        smoothing = min(_enough_smoothing(_places(rows)), rough / 60)
    sigma = min(smoothing / rough, 0.05) * count
    rows = _evenly(_with_straights(rows, closed), closed, count)[0]
    for axis in range(2):
        rows[:, axis] = _smoothed(rows[:, axis], closed, sigma)
    rows, length = _evenly(rows, closed, count)
    spacing, (x, y, width) = length / count, rows.T[:3]
    grade, bank = (_blurred(values, closed, HEIGHT_SMOOTHING * sigma) for values in rows.T[3:])
    tangent = _slope(x, closed, spacing) + 1j * _slope(y, closed, spacing)
    return RoadLine(
        steps=count,
        spacing=spacing,
        length=length,
        closed=closed,
        x=x,
        y=y,
        heading=np.unwrap(np.angle(tangent)),
        bend=(_slope(tangent, closed, spacing) / tangent).imag,
        width=width,
        grade=grade,
        bank=bank,
        dip=_slope(np.arctan(grade), closed, spacing),
    )
