"""The torque that it takes to steer a tyre that stands, or barely rolls."""

from math import exp, pi, sqrt

from vd_core.car.tyre import Tyre, peak_friction
from vd_core.numerics import clip

SLIDING_TWIST = 0.06  # rad, at which the whole contact patch scrubs
UNWINDING = 0.05  # m of rolling over which the twist fades


def twist_after(twist: float, steered: float, rolled: float) -> float:
    """Of the contact patch, once the wheel has been steered by an angle and rolled a distance."""
    twist = clip(twist + steered, -SLIDING_TWIST, SLIDING_TWIST) * exp(-abs(rolled) / UNWINDING)
    return twist if abs(twist) > 1e-12 else 0.0


def scrub_torque(tyre: Tyre, load: float, road_friction: float, twist: float) -> float:
    """In N m, with the twist's sign. Its limit is that of a round patch at even pressure."""
    radius = sqrt(load / (pi * tyre.inflation))
    most = 2.0 / 3.0 * road_friction * peak_friction(tyre, load) * load * radius
    share = twist / SLIDING_TWIST
    return most * share * (2.0 - abs(share))
