"""Finds the slip at which a tyre's force peaks, without knowing the road.

The slip is wobbled a little. Regressing force on slip gives the curve's slope, which the target
then climbs.
"""

from math import pi, sin

from vd_core.numerics import clip, lag_share
from vd_core.records import Record

WOBBLE, WOBBLE_FREQUENCY = 0.08, 4.0  # share of the target; Hz
TREND_LAG, MEMORY = 0.08, 0.15  # s
CLIMB_RATE = 2.5  # 1/s; of the target's logarithm, for a force proportional to slip
FLAT = 0.005  # a curve flatter than this counts as past its peak
LEAST_SLIP, FIRST_SLIP = 0.03, 0.14


class PeakSeeker(Record):
    target: float
    slip_trend: float
    force_trend: float
    covariance: float
    variance: float


def wobbled_target(seeker: PeakSeeker, time: float) -> float:
    return seeker.target * (1.0 + WOBBLE * sin(2.0 * pi * WOBBLE_FREQUENCY * time))


def seek(
    seeker: PeakSeeker, slip: float, force: float, limited: bool, limit: float, dt: float
) -> None:
    """Learn from one sample. The target moves only while the wheel is `limited` to it."""
    slip_change, force_change = slip - seeker.slip_trend, force - seeker.force_trend
    seeker.slip_trend += lag_share(dt, TREND_LAG) * slip_change
    seeker.force_trend += lag_share(dt, TREND_LAG) * force_change
    keep = 1.0 - lag_share(dt, MEMORY)
    seeker.covariance = keep * seeker.covariance + slip_change * force_change
    seeker.variance = keep * seeker.variance + slip_change * slip_change
    if limited and seeker.variance > 0.0 and seeker.force_trend > 0.0:
        elasticity = seeker.covariance / seeker.variance * seeker.slip_trend / seeker.force_trend
        seeker.target *= 1.0 + dt * CLIMB_RATE * clip(elasticity - FLAT, -0.4, 0.4)
    seeker.target = clip(seeker.target, min(LEAST_SLIP, limit / 2.0), limit / (1.0 + WOBBLE))
