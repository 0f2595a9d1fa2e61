"""The forces of a suspension, beyond those at rest. Stroke is in m, positive in rebound."""

from vd_core.car.axle import Axle
from vd_core.car.curves import curve_at, has_points


def _stops(axle: Axle, travel: float) -> float:
    bump, rebound = axle.bump_stop, axle.rebound_stop
    pressed, pulled = max(travel - bump.gap, 0.0), max(-travel - rebound.gap, 0.0)
    return bump.stiffness * pressed - rebound.stiffness * pulled


def spring_force(axle: Axle, stroke: float) -> float:
    """Of the spring and its stops, in N, upwards on the body."""
    curve, travel = axle.spring_curve, axle.sag - stroke
    force = -axle.spring * stroke
    if has_points(curve):
        force = curve_at(curve, travel, True) - curve_at(curve, axle.sag, True)
    if axle.bump_stop.stiffness + axle.rebound_stop.stiffness > 0.0:
        force += _stops(axle, travel) - _stops(axle, axle.sag)
    return force


def damper_force(axle: Axle, stroke_rate: float) -> float:
    """In N, upwards on the body."""
    if has_points(axle.damper_curve):
        curve = axle.damper_curve
        return curve_at(curve, -stroke_rate, True) - curve_at(curve, 0.0, True)
    return -axle.damper * stroke_rate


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
