"""Figures that make sense for any run."""

from collections.abc import Iterator
from contextlib import suppress
from math import degrees

import numpy as np

from vd_analysis.analyses.contract import Analysis, metric
from vd_analysis.figures import Figure, joined, path_line, time_line
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal, Signals, rms_of
from vd_core.numerics import GRAVITY
from vd_core.vehicle import WHEELS


def _tyre_use(signals: Signals, wheel: int) -> Iterator[Signal]:
    for used in signals.pieces(f"state/wheels.load_rate[{wheel}]"):
        friction = signals.beside(f"state/wheels.friction[{wheel}]", used).at(used.time)
        yield Signal(used.time, used.value / np.maximum(friction, 1e-3))


class Summary(Analysis):
    @metric("m/s", whole=True)
    def speed_end(self, run: Run) -> float:
        """Speed at the end."""
        return run.signals.last("state/chassis.vx")

    @metric("m/s")
    def speed_peak(self, run: Run) -> float:
        """Greatest speed."""
        return run.signals.peak("state/chassis.vx")

    @metric("m", whole=True)
    def distance(self, run: Run) -> float:
        """Distance covered, apart from any in the holes of a log."""
        total = 0.0
        for speed in run.signals.pieces("state/chassis.vx"):
            steps = np.diff(speed.time)
            steps[np.searchsorted(speed.time, speed.holes()[:, 1]) - 1] = 0
            total += float(np.abs(speed.value[1:] + speed.value[:-1]) @ steps) / 2
        return total

    @metric("m/s²")
    def ax_peak(self, run: Run) -> float:
        """Greatest longitudinal acceleration, either way."""
        return run.signals.peak("state/chassis.ax")

    @metric("deg/s")
    def yaw_rate_peak_dps(self, run: Run) -> float:
        """Greatest yaw rate."""
        return degrees(run.signals.peak("state/chassis.yaw_rate"))

    @metric("m/s²")
    def ay_peak(self, run: Run) -> float:
        """Greatest lateral acceleration."""
        return run.signals.peak("state/chassis.ay")

    @metric("deg/s")
    def yaw_error_rms_dps(self, run: Run) -> float:
        """RMS distance of the yaw rate from its target."""
        rates = run.signals.pieces("state/chassis.yaw_rate")
        return degrees(rms_of(r - run.signals.beside("reference/yaw.yaw_rate", r) for r in rates))

    @metric("deg")
    def side_slip_peak_deg(self, run: Run) -> float:
        """Greatest side slip."""
        return degrees(run.signals.peak("state/chassis.side_slip"))

    @metric("deg")
    def slide_peak_deg(self, run: Run) -> float:
        """Greatest angle between the car and its path above 3 m/s; over 90 if it went backwards."""
        most = 0.0
        for vx in run.signals.pieces("state/chassis.vx"):
            vy = run.signals.beside("state/chassis.vy", vx).at(vx.time)
            most = np.arctan2(np.abs(vy), vx.value)[np.hypot(vx.value, vy) > 3].max(initial=most)
        return degrees(most)

    @metric("deg")
    def roll_peak_deg(self, run: Run) -> float:
        """Greatest roll."""
        return degrees(run.signals.peak("state/chassis.roll"))

    @metric("deg")
    def pitch_peak_deg(self, run: Run) -> float:
        """Greatest pitch."""
        return degrees(run.signals.peak("state/chassis.pitch"))

    @metric("")
    def load_rate_peak(self, run: Run) -> float:
        """Greatest horizontal force over load, of any tyre."""
        return max(run.signals.peak(f"state/wheels.load_rate[{wheel}]") for wheel in range(4))

    def figures(self, run: Run) -> Iterator[Figure]:
        signals = run.signals
        with suppress(MissingSignalError):
            lines = [time_line(name, _tyre_use(signals, i), 100) for i, name in enumerate(WHEELS)]
            if any(drawn.y.any() for drawn in lines):
                yield Figure("Tyre use", "% of friction", lines)
        with suppress(MissingSignalError):
            if np.ptp((path := path_line(signals)).y):
                yield Figure("Path from above", "y (m)", [path], "x (m)", equal_axes=True)
        if signals.peak("state/chassis.ay"):
            pairs = (
                (ay.value / GRAVITY, signals.beside("state/chassis.ax", ay).at(ay.time) / GRAVITY)
                for ay in signals.pieces("state/chassis.ay")
            )
            points = joined("car", pairs, "dots")
            yield Figure(
                "g-g diagram", "forwards (g)", [points], "to the left (g)", equal_axes=True
            )
