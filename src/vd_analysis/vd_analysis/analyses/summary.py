"""Figures that make sense for any run."""

from collections.abc import Iterator
from contextlib import suppress
from math import degrees

import numpy as np

from vd_analysis.analysis import Analysis, Run, metric
from vd_analysis.figures import Figure, line
from vd_analysis.panels import path_line
from vd_analysis.signals import MissingSignalError
from vd_core.numerics import GRAVITY
from vd_core.vehicle import WHEELS


class Summary(Analysis):
    @metric("m/s")
    def speed_end(self, run: Run) -> float:
        """Speed at the end."""
        return float(run.signals["state/chassis.vx"].value[-1])

    @metric("m/s")
    def speed_peak(self, run: Run) -> float:
        """Greatest speed."""
        return run.signals["state/chassis.vx"].peak

    @metric("m")
    def distance(self, run: Run) -> float:
        """Distance covered."""
        speed = run.signals["state/chassis.vx"]
        return float(np.abs(speed.value[1:] + speed.value[:-1]) @ np.diff(speed.time)) / 2

    @metric("m/s²")
    def ax_peak(self, run: Run) -> float:
        """Greatest longitudinal acceleration, either way."""
        return run.signals["state/chassis.ax"].peak

    @metric("deg/s")
    def yaw_rate_peak_dps(self, run: Run) -> float:
        """Greatest yaw rate."""
        return degrees(run.signals["state/chassis.yaw_rate"].peak)

    @metric("m/s²")
    def ay_peak(self, run: Run) -> float:
        """Greatest lateral acceleration."""
        return run.signals["state/chassis.ay"].peak

    @metric("deg/s")
    def yaw_error_rms_dps(self, run: Run) -> float:
        """RMS distance of the yaw rate from its target."""
        return degrees(
            (run.signals["state/chassis.yaw_rate"] - run.signals["reference/yaw.yaw_rate"]).rms
        )

    @metric("deg")
    def side_slip_peak_deg(self, run: Run) -> float:
        """Greatest side slip."""
        return degrees(run.signals["state/chassis.side_slip"].peak)

    @metric("deg")
    def roll_peak_deg(self, run: Run) -> float:
        """Greatest roll."""
        return degrees(run.signals["state/chassis.roll"].peak)

    @metric("deg")
    def pitch_peak_deg(self, run: Run) -> float:
        """Greatest pitch."""
        return degrees(run.signals["state/chassis.pitch"].peak)

    @metric("")
    def load_rate_peak(self, run: Run) -> float:
        """Greatest horizontal force over load, of any tyre."""
        return max(wheel.peak for wheel in run.signals.wheels("state/wheels.load_rate"))

    def figures(self, run: Run) -> Iterator[Figure]:
        signals = run.signals
        with suppress(MissingSignalError):
            lines = []
            for index, name in enumerate(WHEELS):
                used, peak = (
                    signals[f"state/wheels.{field}[{index}]"] for field in ("load_rate", "friction")
                )
                lines.append(
                    line(name, used.time, 100 * used.value / np.maximum(peak.at(used.time), 1e-3))
                )
            if any(drawn.y.any() for drawn in lines):
                yield Figure("Tyre use", "% of friction", lines)
        with suppress(MissingSignalError):
            if np.ptp((path := path_line(signals)).y):
                yield Figure("Path from above", "y (m)", [path], "x (m)", equal_axes=True)
        ax, ay = signals["state/chassis.ax"], signals["state/chassis.ay"]
        if ay.peak:
            points = line("car", ay.value / GRAVITY, ax.at(ay.time) / GRAVITY, "dots")
            yield Figure(
                "g-g diagram", "forwards (g)", [points], "to the left (g)", equal_axes=True
            )
