"""Figures that make sense for any run."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import degrees

import numpy as np

from vd_analysis.analyses.contract import Analysis, Span, kmh, level_on, metric, size_on
from vd_analysis.figures import Figure, joined, path_line, time_figure, time_line
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal, Signals, rms_of
from vd_core.numerics import GRAVITY
from vd_core.vehicle import WHEELS

SLIDING_SPEED = 3.0  # m/s; below it, the direction of travel means little


def _tyre_use(signals: Signals, wheel: int) -> Iterator[Signal]:
    for used in signals.pieces(f"state/wheels.load_rate[{wheel}]"):
        friction = signals.beside(f"state/wheels.friction[{wheel}]", used).at(used.time)
        yield Signal(used.time, used.value / np.maximum(friction, 1e-3))


def _yaw_error(signals: Signals) -> Iterator[Signal]:
    for rate in signals.pieces("state/chassis.yaw_rate"):
        yield rate - signals.beside("reference/yaw.yaw_rate", rate)


def _slide(signals: Signals) -> Iterator[Signal]:
    for vx in signals.pieces("state/chassis.vx"):
        vy = signals.beside("state/chassis.vy", vx).at(vx.time)
        moving = vx.value.min() > SLIDING_SPEED or np.hypot(vx.value, vy) > SLIDING_SPEED
        yield Signal(vx.time, np.arctan2(np.abs(vy), vx.value) * moving)


def _distance(signals: Signals) -> float:
    total = 0.0
    for speed in signals.pieces("state/chassis.vx"):
        steps = np.diff(speed.time)
        steps[np.searchsorted(speed.time, speed.holes()[:, 1]) - 1] = 0
        total += float(np.abs(speed.value[1:] + speed.value[:-1]) @ steps) / 2
    return total


class Summary(Analysis):
    @metric("m/s", "Speed at the end", level_on("Speed", 3.6), whole=True)
    def speed_end(self, run: Run) -> float:
        """Speed at the end."""
        return run.signals.last("state/chassis.vx")

    @metric("m/s", "Peak speed", level_on("Speed", 3.6))
    def speed_peak(self, run: Run) -> float:
        """Greatest speed."""
        return run.signals.peak("state/chassis.vx")

    @metric("m", "Distance", whole=True)
    def distance(self, run: Run) -> float:
        """Distance covered, apart from any in the holes of a log."""
        if __name__ not in run.kept:
            run.kept[__name__] = _distance(run.signals)
        return float(run.kept[__name__])

    @metric("m/s²", "Peak longitudinal acceleration", size_on("Longitudinal acceleration"))
    def ax_peak(self, run: Run) -> float:
        """Greatest longitudinal acceleration, either way."""
        return run.signals.peak("state/chassis.ax")

    @metric("deg/s", "Peak yaw rate", size_on("Yaw rate"))
    def yaw_rate_peak_dps(self, run: Run) -> float:
        """Greatest yaw rate."""
        return degrees(run.signals.peak("state/chassis.yaw_rate"))

    @metric("m/s²", "Peak lateral acceleration", size_on("Lateral acceleration"))
    def ay_peak(self, run: Run) -> float:
        """Greatest lateral acceleration."""
        return run.signals.peak("state/chassis.ay")

    @metric("deg/s", "Yaw-rate error, RMS", size_on("Yaw-rate error"))
    def yaw_error_rms_dps(self, run: Run) -> float:
        """RMS distance of the yaw rate from its target."""
        return degrees(rms_of(_yaw_error(run.signals)))

    @metric("deg", "Peak side slip", size_on("Side slip"))
    def side_slip_peak_deg(self, run: Run) -> float:
        """Greatest side slip."""
        return degrees(run.signals.peak("state/chassis.side_slip"))

    @metric("deg", "Peak slide", level_on("Slide"))
    def slide_peak_deg(self, run: Run) -> float:
        """Greatest angle between the car and its path above 3 m/s; over 90 if it went backwards."""
        peak = max(piece.peak for piece in _slide(run.signals))
        if not peak and run.signals.peak("state/chassis.vx") <= SLIDING_SPEED:
            raise MissingSignalError(f"a slide counts only above {kmh(SLIDING_SPEED)}")
        return degrees(peak)

    @metric("deg", "Peak roll", size_on("Roll"))
    def roll_peak_deg(self, run: Run) -> float:
        """Greatest roll."""
        return degrees(run.signals.peak("state/chassis.roll"))

    @metric("deg", "Peak pitch", size_on("Pitch"))
    def pitch_peak_deg(self, run: Run) -> float:
        """Greatest pitch."""
        return degrees(run.signals.peak("state/chassis.pitch"))

    @metric("", "Peak tyre load rate", level_on("Tyre load rate"))
    def load_rate_peak(self, run: Run) -> float:
        """Greatest horizontal force over load, of any tyre."""
        return max(run.signals.peak(f"state/wheels.load_rate[{wheel}]") for wheel in range(4))

    def judged_over(self, run: Run, name: str) -> Span:
        if name != "speed_end":
            return None
        start, end = run.signals.span("state/chassis.vx")
        return end - (end - start) / 10, end

    def figures(self, run: Run) -> Iterator[Figure]:
        signals = run.signals
        for title, unit, pieces in (
            ("Yaw-rate error", "deg/s", _yaw_error(signals)),
            ("Slide", "deg", _slide(signals)),
        ):
            with suppress(MissingSignalError):
                yield replace(time_figure(title, unit, pieces, degrees(1)), only_with_limit=True)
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
