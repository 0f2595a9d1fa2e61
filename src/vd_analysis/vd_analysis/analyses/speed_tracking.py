"""How smoothly and how closely a car follows its speed plan or drive cycle."""

from collections.abc import Iterator

import numpy as np

from vd_analysis.analysis import Analysis, Run, metric
from vd_analysis.figures import Figure, line
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.schema import setting

STOP_SETTLING = 1.0  # s after the plan stops, from which any movement is creep


def _cycle(run: Run) -> Signal:
    if not (points := run.node("driver")["cycle"]):
        raise MissingSignalError("the run follows no cycle")
    return Signal(*np.array(points).T)


class SpeedTracking(Analysis):
    jerk_window: float = setting(0.1, "s", "The car's jerk is the mean over this time.", gt=0)
    time_allowance: float = setting(
        1.0, "s", "The car may lead or trail a cycle by this.", ge=0, le=60
    )

    def _jerk(self, run: Run) -> Signal:
        return run.signals["state/chassis.ax"].rate(self.jerk_window)

    @metric("s")
    def pattern_duration(self, run: Run) -> float:
        """From when the plan first leaves a constant speed until it last reaches one."""
        plan = run.signals["reference/speed.acceleration"]
        moving = np.flatnonzero(np.abs(plan.value) > 1e-9)
        if not len(moving) or moving[-1] == len(plan.time) - 1:
            return np.nan
        return float(plan.time[moving[-1] + 1] - plan.time[max(moving[0] - 1, 0)])

    @metric("m/s")
    def speed_error_peak(self, run: Run) -> float:
        """Greatest distance of the car's speed from the plan."""
        return (run.signals["reference/speed.speed"] - run.signals["state/chassis.vx"]).peak

    @metric("m/s³")
    def jerk_peak(self, run: Run) -> float:
        """Greatest jerk of the car."""
        return self._jerk(run).peak

    @metric("m/s³")
    def jerk_rms(self, run: Run) -> float:
        """RMS jerk of the car."""
        return self._jerk(run).rms

    @metric("km/h")
    def cycle_error_kmh(self, run: Run) -> float:
        """Greatest distance from the band of speeds the cycle has within the time allowance."""
        cycle, speed = _cycle(run), run.signals["state/chassis.vx"]
        low = high = cycle.at(speed.time)
        for shift in np.linspace(-self.time_allowance, self.time_allowance, 41):
            shifted = cycle.at(speed.time + shift)
            low, high = np.minimum(low, shifted), np.maximum(high, shifted)
        return 3.6 * float(np.abs(speed.value - np.clip(speed.value, low, high)).max())

    @metric("mm")
    def creep_mm(self, run: Run) -> float:
        """Greatest distance covered in one stop, from a second after the plan came to rest."""
        plan = run.signals["reference/speed.speed"]
        steps = np.abs(run.signals["state/chassis.vx"].at(plan.time)) * np.diff(
            plan.time, prepend=plan.time[0]
        )
        edges = np.flatnonzero(np.diff(plan.value < 1e-6, prepend=False, append=False)).reshape(
            -1, 2
        )
        settled = [(np.searchsorted(plan.time, plan.time[a] + STOP_SETTLING), b) for a, b in edges]
        return 1000 * max((float(steps[a:b].sum()) for a, b in settled), default=0.0)

    @metric("mm")
    def roll_back_mm(self, run: Run) -> float:
        """Greatest distance that the car ever moves backwards."""
        speed = run.signals["state/chassis.vx"]
        distance = np.cumsum(speed.value[1:] * np.diff(speed.time))
        return 1000 * float(
            (np.maximum.accumulate(np.maximum(distance, 0)) - distance).max(initial=0)
        )

    def figures(self, run: Run) -> Iterator[Figure]:
        jerk, plan = self._jerk(run), run.signals["reference/speed.jerk"]
        lines = [line("car", jerk.time, jerk.value), line("plan", plan.time, plan.value, "dash")]
        yield Figure("Jerk", "m/s³", lines)
        cycle, speed = _cycle(run), run.signals["state/chassis.vx"]
        lines = [
            line("car", speed.time, 3.6 * speed.value),
            line("cycle", cycle.time, 3.6 * cycle.value, "dash"),
        ]
        yield Figure("Drive cycle", "km/h", lines)
