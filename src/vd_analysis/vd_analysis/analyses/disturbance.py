"""What a disturbance does to a car that should go straight: split friction, or a gust."""

from math import degrees

import numpy as np

from vd_analysis.analyses.contract import Analysis, metric
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.schema import setting

STOPPED = 0.5  # m/s


class Disturbance(Analysis):
    time: float = setting(..., "s", "When it begins.", ge=0)
    window: float = setting(2.0, "s", "Over which the drift is taken.", gt=0)

    @metric("m")
    def drift(self, run: Run) -> float:
        """Greatest distance from the line that the car was on, within the window."""
        x, y = (run.signals[f"odom.pose.pose.position.{axis}"] for axis in "xy")
        if x.time[-1] < self.time + self.window:
            raise MissingSignalError("the run ends too soon")
        place, time = x.value + 1j * y.at(x.time), x.time
        start, before = (complex(x.at(t), y.at(t)) for t in (self.time, self.time - 0.5))
        aside = ((place - start) * np.exp(-1j * np.angle(start - before))).imag
        return Signal(time, aside).between(self.time, self.time + self.window).peak

    @metric("deg")
    def steering_effort_deg(self, run: Run) -> float:
        """Greatest hand-wheel angle from then on."""
        return degrees(run.signals["state/steering.hand_angle"].between(self.time).peak)

    @metric("m")
    def stopping_distance(self, run: Run) -> float:
        """Covered from then until the car is below 0.5 m/s."""
        vx = run.signals["state/chassis.vx"].between(self.time)
        sideways = (
            run.signals["state/chassis.vy"].at(vx.time) if "state/chassis.vy" in run.signals else 0
        )
        speed = np.hypot(vx.value, sideways)
        end = int(np.argmax(speed < STOPPED))
        return (
            float((speed[:end] + speed[1 : end + 1]) @ np.diff(vx.time[: end + 1])) / 2
            if end
            else np.nan
        )

    @metric("%")
    def stop_friction_use_pct(self, run: Run) -> float:
        """The tyres' braking force over their peak friction, from 90 % to 10 % of the speed."""
        vx = run.signals["state/chassis.vx"].between(self.time)
        if not len(vx.time) or vx.value.min() > 0.1 * vx.value[0]:
            return np.nan
        time = vx.time[
            np.argmax(vx.value < 0.9 * vx.value[0]) : np.argmax(vx.value <= 0.1 * vx.value[0])
        ]
        force, load, friction = (
            np.array([wheel.at(time) for wheel in run.signals.wheels(f"state/wheels.{name}")])
            for name in ("force_x", "load", "friction")
        )
        grip = float((load * friction).sum())
        return -100 * float(force.sum()) / grip if grip else np.nan
