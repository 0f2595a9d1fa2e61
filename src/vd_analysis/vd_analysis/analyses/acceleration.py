"""A run at full throttle."""

import numpy as np

from vd_analysis.analyses.contract import Analysis, metric
from vd_analysis.run import Run
from vd_core.schema import setting

MOVING = 0.05  # m/s


class Acceleration(Analysis):
    speed: float = setting(100 / 3.6, "m/s", "To be reached.", gt=MOVING)

    @metric("s")
    def acceleration_time(self, run: Run) -> float:
        """From when the car last stood until it first reaches the speed."""
        speed = run.signals["state/chassis.vx"]
        reached = int(np.argmax(speed.value >= self.speed))
        if not len(standing := np.flatnonzero(speed.value[:reached] < MOVING)):
            return np.nan
        around = slice(reached - 1, reached + 1)
        return float(
            np.interp(self.speed, speed.value[around], speed.time[around])
            - speed.time[standing[-1]]
        )

    @metric("km/h")
    def top_speed_kmh(self, run: Run) -> float:
        """Greatest speed."""
        return 3.6 * run.signals.peak("state/chassis.vx")
