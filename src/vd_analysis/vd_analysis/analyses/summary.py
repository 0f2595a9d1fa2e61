"""Figures that make sense for any run."""

from math import degrees

from vd_analysis.analysis import Analysis, Run, metric


class Summary(Analysis):
    @metric("m/s")
    def speed_end(self, run: Run) -> float:
        """Speed at the end."""
        return float(run.signals["state/chassis.vx"].value[-1])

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
