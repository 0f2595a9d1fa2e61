"""A run at full throttle."""

from collections.abc import Iterator

import numpy as np

from vd_analysis.analyses.contract import SPEED, AtSpeed, UnfinishedError, kmh, level_on, metric
from vd_analysis.analyses.manoeuvre import is_scripted
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError
from vd_core.schema import setting

MOVING = 0.05  # m/s
LEVEL_TIME, LEVEL_SHARE = 2.0, 0.03  # s in which a speed that has levelled gains less than this


class Acceleration(AtSpeed):
    speed: float = setting(
        100 / 3.6, "m/s", "The speed to which the acceleration is timed.", gt=MOVING
    )
    to_top_speed: bool = setting(False, "", "The run must last until the speed has levelled.")

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The car goes from rest to being at speed, and the run lasts until it reaches `speed` or
        gets no faster. With `to_top_speed`, only the second will do."""
        self.need_speed(run)
        speed = run.signals[SPEED]
        best, last = int(speed.value.argmax()), speed.value[-1]
        if not best or speed.value[:best].min() >= MOVING or speed.value[best] < MOVING:
            raise MissingSignalError("the car does not accelerate from rest")
        gaining = last - speed.at(speed.time[-1] - LEVEL_TIME) > LEVEL_SHARE * last
        if gaining and (self.to_top_speed or speed.value[best] < self.speed):
            yield f"the run ends while the car, at {kmh(last)}, is still getting faster"

    @metric("s", "Acceleration time")
    def acceleration_time(self, run: Run) -> float:
        """Time from when the car last stood until it first reaches `speed`."""
        speed = run.signals["state/chassis.vx"]
        if (best := speed.value.max()) < self.speed:
            # In a log, the driver may have meant to hold that speed.
            near = speed.time[speed.value >= best - LEVEL_SHARE * abs(best)]
            end = near[-1] if is_scripted(run) else near[0]
            stood = speed.time[(speed.value < MOVING) & (speed.time <= end)]
            so_far = end - stood[-1] if len(stood) else 0.0
            raise UnfinishedError(f"the car reaches only {kmh(best)} of {kmh(self.speed)}", so_far)
        reached = int(np.argmax(speed.value >= self.speed))
        if not len(standing := np.flatnonzero(speed.value[:reached] < MOVING)):
            return np.nan
        around = slice(reached - 1, reached + 1)
        return float(
            np.interp(self.speed, speed.value[around], speed.time[around])
            - speed.time[standing[-1]]
        )

    @metric("km/h", "Top speed", level_on("Speed"), whole=True)
    def top_speed_kmh(self, run: Run) -> float:
        """Greatest speed."""
        return 3.6 * run.signals.peak("state/chassis.vx")
