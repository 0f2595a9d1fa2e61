"""Oscillation that goes on, as from a loop that is too quick for its lags."""

from bisect import bisect_left, insort
from collections.abc import Iterator
from math import degrees

import numpy as np

from vd_analysis.analyses.contract import AtSpeed, metric, need_rate, too_short
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.numerics import GRAVITY
from vd_core.schema import setting

CYCLES = 5  # in a row, so that no manoeuvre and no single jolt counts


def lasting_swing(signal: Signal, above: float) -> float:
    """The greatest size, from trough to crest, that five quick swings in a row all reach."""
    from scipy.signal import find_peaks

    if len(signal.time) < 3 or not np.ptp(signal.time):
        raise MissingSignalError("too few samples")
    reach = 2 * len(signal.time) / np.ptp(signal.time) / above  # samples in two cycles
    crests, found = find_peaks(
        signal.value, prominence=0, plateau_size=(1, reach / 2 + 1), wlen=reach + 3
    )
    times: list[float] = []
    for index in np.argsort(-found["prominences"]):  # the largest first, until five lie together
        insort(times, time := signal.time[crests[index]])
        place = bisect_left(times, time)
        near = times[max(place - CYCLES + 1, 0) : place + CYCLES]
        if any(
            last - first <= (CYCLES - 1) / above
            for first, last in zip(near, near[CYCLES - 1 :], strict=False)
        ):
            return float(found["prominences"][index])
    return 0.0


class Chatter(AtSpeed):
    above: float = setting(
        3.0, "Hz", "Only swings that are quicker than this count as chatter.", ge=0.5, le=50
    )

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The car is at speed for long enough to swing five times, with three samples a swing."""
        self.need_speed(run)
        need_rate(yaw_rate := run.signals["state/chassis.yaw_rate"], 3 * self.above)
        yield from too_short(np.ptp(yaw_rate.time), CYCLES / self.above, "to show chatter")

    @metric("deg/s", "Yaw-rate chatter")
    def yaw_chatter_dps(self, run: Run) -> float:
        """Greatest swing of the yaw rate, peak to peak, that comes five times in a row."""
        return degrees(lasting_swing(run.signals["state/chassis.yaw_rate"], self.above))

    @metric("%", "Tyre-force chatter")
    def tyre_chatter_pct(self, run: Run) -> float:
        """Greatest such swing of a tyre's longitudinal force, over a quarter of the weight."""
        forces = run.signals.wheels("state/wheels.force_x")
        most = max(lasting_swing(force, self.above) for force in forces)
        return 100 * most / (run.vehicle.mass * GRAVITY / 4)
