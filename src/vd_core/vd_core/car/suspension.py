"""The forces of a suspension, beyond those at rest. Stroke is in m, positive in rebound."""

from typing import Any

from vd_core.car.axle import Axle
from vd_core.car.curves import curve_at, has_points
from vd_core.engine.lanes import any_of, one_by_one, where


def _stops(axle: Axle, travel: float) -> float:
    bump, rebound = axle.bump_stop, axle.rebound_stop
    pressed, pulled = max(travel - bump.gap, 0.0), max(-travel - rebound.gap, 0.0)
    return bump.stiffness * pressed - rebound.stiffness * pulled


def _rise(curve: Any, start: float, end: float) -> float:
    return curve_at(curve, end, True) - curve_at(curve, start, True)


def spring_force(axle: Axle, stroke: float) -> float:
    """Of the spring and its stops, in N, upwards on the body."""
    curve, travel = axle.spring_curve, axle.sag - stroke
    force = -axle.spring * stroke
    curved = one_by_one(has_points, curve)
    if any_of(curved):
        force = where(curved, one_by_one(_rise, curve, axle.sag, travel), force)
    if any_of(axle.bump_stop.stiffness + axle.rebound_stop.stiffness > 0.0):
        force += _stops(axle, travel) - _stops(axle, axle.sag)
    return force


def damper_force(axle: Axle, stroke_rate: float) -> float:
    """In N, upwards on the body."""
    curve, force = axle.damper_curve, -axle.damper * stroke_rate
    curved = one_by_one(has_points, curve)
    if any_of(curved):
        force = where(curved, one_by_one(_rise, curve, 0.0, -stroke_rate), force)
    return force


def travel_under(axle: Axle, force: float) -> float:
    """How much further into bump an added force on one corner takes it, in m; at most 1."""
    low, high, way = 0.0, 1.0, 1 if force > 0 else -1
    for _ in range(52):
        middle = (low + high) / 2
        if abs(spring_force(axle, -way * middle)) < abs(force):
            low = middle
        else:
            high = middle
    return way * low
