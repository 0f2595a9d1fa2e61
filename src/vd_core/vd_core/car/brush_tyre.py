"""The brush tyre with combined slip and load sensitivity.

In Sakai's form (as in Mori 2019) tread slides at the sliding friction from the first, so the force
has almost no peak. In a peaked tyre, friction falls only once the whole patch slides.
"""

from math import sqrt

from vd_core.car.tyre import Tyre, friction_scale, stiffness_per_load
from vd_core.engine.lanes import any_of, where
from vd_core.numerics import clip

FALL = 3.0  # a third of the way from the peak to a locked wheel, over half of the fall is done


def sliding_slip(tyre: Tyre, load: float, road_friction: float) -> float:
    """The slip at which the whole contact patch slides."""
    scale = road_friction * friction_scale(tyre, load)
    return 3.0 * tyre.static_friction * scale / stiffness_per_load(tyre, load)


def _rubbing_friction(tyre: Tyre, slip: float, peak_slip: float) -> float:
    friction = where(tyre.peaked, tyre.static_friction, tyre.sliding_friction)
    if not any_of(slip > peak_slip):
        return friction
    past = clip((slip - peak_slip) / max(1.0 - peak_slip, 0.2), 0.0, 1.0)
    left = (1.0 - past * past) / (1.0 + (FALL * past) ** 2)
    return tyre.sliding_friction + left * (friction - tyre.sliding_friction)


def brush_forces(
    tyre: Tyre, load: float, road_friction: float, slip_x: float, slip_y: float
) -> tuple[float, float, float]:
    """Forward and leftward force in N, and aligning torque in N m, in the wheel's frame."""
    slip, load = sqrt(slip_x * slip_x + slip_y * slip_y), max(load, 0.0)
    peak_slip = max(sliding_slip(tyre, load, road_friction), 1e-12)
    sliding_per_slip = 1.0 / max(slip, peak_slip)
    sliding = slip * sliding_per_slip  # share of the patch
    sticking = 1.0 - sliding
    elastic = stiffness_per_load(tyre, load) * sticking**2
    friction = _rubbing_friction(tyre, slip, peak_slip) * friction_scale(tyre, load)
    rubbing = friction * road_friction * sliding_per_slip * sliding * (3.0 - 2.0 * sliding)
    force_per_slip = load * (elastic + rubbing)
    force_y = force_per_slip * slip_y
    return force_per_slip * slip_x, force_y, -tyre.pneumatic_trail * sticking**2 * force_y
