"""How near a tyre is to sliding, told without knowing the road.

A brush tyre's force over its slip falls from the full stiffness to a third of it as the force
rises to its peak, whatever the friction. That ratio is called the secant here.
"""

from math import sqrt

from vd_core.car.tyre import Tyre, longitudinal_stiffness
from vd_core.numerics import clip

SLIP_PLAY = 0.02  # of a slip ratio, which an error of the estimated speed could explain


def sticking_share(secant: float) -> float:
    """Of the contact patch. Its square is the share of the stiffness that more slip would meet."""
    return (sqrt(12.0 * clip(secant, 1.0 / 3.0, 1.0) - 3.0) - 1.0) / 2.0


def use_at(secant: float) -> float:
    """The force over its peak."""
    return 1.0 - sticking_share(secant) ** 3


def secant_at(use: float) -> float:
    """The inverse of `use_at`."""
    sticking: float = (1.0 - clip(use, 0.0, 1.0)) ** (1.0 / 3.0)
    return (1.0 + sticking + sticking * sticking) / 3.0


def real_slip(slip_ratio: float) -> float:
    """Its size, as far as that is beyond doubt."""
    return max(abs(slip_ratio) - SLIP_PLAY, 0.0)


def secant_along(tyre: Tyre, load: float, push: float, slip_ratio: float) -> float:
    """From the longitudinal force alone. Tread that slides holds no better sideways."""
    elastic = real_slip(slip_ratio) * longitudinal_stiffness(tyre, load)
    if push * slip_ratio <= 0.0:  # only an error of the speed can give that
        return 1.0
    return min((abs(push) + 0.05 * load) / (elastic + 0.05 * load), 1.0)
