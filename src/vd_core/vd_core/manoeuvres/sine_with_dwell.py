"""The numbers of the sine with dwell (after FMVSS 126), which the robot and the analysis share."""

from math import inf, radians

from vd_core.numerics import GRAVITY

RAMP_RATE = radians(13.5)
REFERENCE_AY = 0.3 * GRAVITY  # what the angle A gives
FIT_RANGE = (0.1 * GRAVITY, 0.375 * GRAVITY)  # over which a line is fitted to find it
DWELL_FREQUENCY, DWELL = 0.7, 0.5  # Hz, s


def final_amplitude(reference: float, lock: float = inf) -> float:
    """Of the hand wheel, which may reach its `lock` sooner."""
    return min(max(6.5 * reference, radians(270.0)), radians(300.0), lock)
