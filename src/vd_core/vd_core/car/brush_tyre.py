"""The brush tyre with combined slip and load sensitivity (Sakai's form, as in Mori 2019)."""

from math import sqrt

from vd_core.vehicle import Tyre, stiffness_per_load


def sliding_slip(tyre: Tyre, load: float, road_friction: float) -> float:
    """The slip at which the whole contact patch slides."""
    return 3.0 * tyre.static_friction * road_friction / stiffness_per_load(tyre, load)


def brush_forces(
    tyre: Tyre, load: float, road_friction: float, slip_x: float, slip_y: float
) -> tuple[float, float, float]:
    """Forward and leftward force in N, and aligning torque in N m, in the wheel's frame."""
    slip = sqrt(slip_x * slip_x + slip_y * slip_y)
    if slip == 0.0 or load <= 0.0:
        return 0.0, 0.0, 0.0
    sliding = min(1.0, slip / sliding_slip(tyre, load, road_friction))  # share of the patch
    sticking = 1.0 - sliding
    elastic = stiffness_per_load(tyre, load) * slip * sticking**2
    rubbing = tyre.sliding_friction * road_friction * sliding**2 * (3.0 - 2.0 * sliding)
    force_per_slip = load * (elastic + rubbing) / slip
    force_y = force_per_slip * slip_y
    return force_per_slip * slip_x, force_y, -tyre.pneumatic_trail * sticking**2 * force_y
