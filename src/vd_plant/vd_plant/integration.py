"""How a plant divides its period into Runge-Kutta steps."""

from math import ceil
from typing import cast

from vd_core.schema import setting

SHORTEST_STEP = 1e-6  # s


def step_setting(default: float) -> float:
    meaning = "Longest Runge-Kutta integration step."
    return cast(float, setting(default, "s", meaning, ge=SHORTEST_STEP, le=1.0))


def substeps(period: float, longest: float) -> tuple[int, float]:
    """The number of equal steps in a period, and their length."""
    count = max(1, ceil(period / longest - 1e-9))
    return count, period / count
