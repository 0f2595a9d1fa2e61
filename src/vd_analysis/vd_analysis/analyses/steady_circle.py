"""Steady cornering, after ISO 4138, at a constant radius, speed or steering angle."""

from collections.abc import Iterator
from math import degrees

import numpy as np

from vd_analysis.analyses.contract import AtSpeed, metric
from vd_analysis.figures import Figure, line
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError
from vd_core.numerics import GRAVITY
from vd_core.records import Array
from vd_core.schema import setting

STEADY = 2.0  # s


class SteadyCircle(AtSpeed):
    start: float = setting(0.0, "s", "Time from which the car is on the circle.", ge=0)
    low: float = setting(
        1.0, "m/s^2", "Lateral acceleration from which the gradients are fitted.", gt=0
    )
    high: float = setting(4.0, "m/s^2", "Lateral acceleration up to which they are fitted.", gt=0)

    def _curve(self, run: Run, name: str) -> tuple[Array, Array]:
        """A quantity over lateral acceleration, as in a left turn, up to the greatest."""
        ay = run.signals["state/chassis.ay"].between(self.start)
        time = ay.time[: np.abs(ay.value).argmax() + 1]
        if name == "understeer":
            car, speed = run.vehicle, np.maximum(run.signals["state/chassis.vx"].at(time), 1.0)
            geometric = car.wheelbase * run.signals["state/chassis.yaw_rate"].at(time) / speed
            values = (
                run.signals["state/steering.hand_angle"].at(time) / car.steering.ratio - geometric
            )
        else:
            values = run.signals[f"state/chassis.{name}"].at(time)
        sign = np.sign(ay.value[len(time) - 1])
        return sign * ay.value[: len(time)], sign * values

    def _gradient(self, run: Run, name: str) -> float:
        ay, values = self._curve(run, name)
        used = (ay >= self.low) & (ay <= self.high)
        if used.sum() < 10 or np.ptp(ay[used]) < (self.high - self.low) / 2:
            raise MissingSignalError(
                f"the lateral acceleration does not rise from {self.low:g} to {self.high:g} m/s²"
            )
        return degrees(np.polyfit(ay[used], values[used], 1)[0]) * GRAVITY

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The car is at speed, and its lateral acceleration rises through at least half of the
        range from `low` to `high`, taking 2 s or more to do so."""
        self.need_speed(run)
        self._gradient(run, "ay")
        ay = run.signals["state/chassis.ay"].between(self.start).mean(0.5)
        top = int(np.argmax(np.abs(ay.value) >= min(self.high, ay.peak)))
        low = np.flatnonzero(np.abs(ay.value[:top]) < self.low)
        if len(low) and (rise := ay.time[top] - ay.time[low[-1]]) < STEADY:
            raise MissingSignalError(f"the turn builds up in {rise:.1f} s, which is not steady")
        yield from ()

    @metric("deg/g", "Understeer gradient")
    def understeer_deg_g(self, run: Run) -> float:
        """Gradient of the driver's road-wheel angle, less wheelbase over radius."""
        return self._gradient(run, "understeer")

    @metric("deg/g", "Roll gradient")
    def roll_gradient_deg_g(self, run: Run) -> float:
        """Gradient of roll."""
        return self._gradient(run, "roll")

    @metric("deg/g", "Side-slip gradient")
    def side_slip_gradient_deg_g(self, run: Run) -> float:
        """Gradient of side slip."""
        return self._gradient(run, "side_slip")

    def figures(self, run: Run) -> Iterator[Figure]:
        curves = {name: self._curve(run, name) for name in ("understeer", "roll", "side_slip")}
        lines = [line(n.replace("_", " "), ay, np.degrees(y)) for n, (ay, y) in curves.items()]
        yield Figure("Steady cornering", "deg", lines, "lateral acceleration (m/s²)")
