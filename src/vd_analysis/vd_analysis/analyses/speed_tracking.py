"""How smoothly and how closely a car follows its speed plan or drive cycle."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from vd_analysis.analyses.contract import SPEED, Analysis, level_on, metric, size_on, too_short
from vd_analysis.figures import Figure, time_figure, time_line
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal, rms_of
from vd_core.schema import setting

STOP_SETTLING = 1.0  # s after the plan stops, from which any movement is creep


def _cycle(run: Run) -> Signal:
    if not (points := run.node("driver")["cycle"]):
        raise MissingSignalError("the run follows no cycle")
    return Signal(*np.array(points).T)


def _off_plan(run: Run) -> Iterator[Signal]:
    for plan in run.signals.pieces("reference/speed.speed"):
        yield Signal(plan.time, run.signals.beside(SPEED, plan).at(plan.time) - plan.value)


def _rolled_back(run: Run) -> Iterator[Signal]:
    behind = 0.0  # the furthest point so far
    for speed in run.signals.pieces(SPEED):
        place = np.cumsum(np.append(-behind, speed.value[1:] * np.diff(speed.time)))
        back = np.maximum.accumulate(np.maximum(place, 0)) - place
        behind = back[-1]
        yield Signal(speed.time, back)


class SpeedTracking(Analysis):
    jerk_window: float = setting(0.1, "s", "The car's jerk is the mean over this time.", gt=0)
    time_allowance: float = setting(
        1.0, "s", "Time by which the car may lead or trail a drive cycle.", ge=0, le=60
    )

    def _jerk(self, run: Run) -> Iterator[Signal]:
        for piece in run.signals.pieces("state/chassis.ax"):
            ax = run.signals.beside("state/chassis.ax", piece, self.jerk_window)
            yield ax.rate(self.jerk_window).between(piece.time[0], piece.time[-1])

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """There is a drive cycle, and the run lasts to its end; or else there is a speed plan,
        which reaches the speed that the driver asks for."""
        driver = run.settings.get("nodes", {}).get("driver", {})
        if driver.get("cycle"):
            end = run.signals.span(SPEED)[1]
            yield from too_short(end, _cycle(run).time[-1], "to play driver.cycle")
        elif not run.signals.peak("reference/speed.speed"):
            raise MissingSignalError("the speed plan never leaves rest")
        elif driver.get("speed") and abs(run.signals.last("reference/speed.acceleration")) > 1e-3:
            yield "the run ends while the plan is still changing speed"

    def _outside_band(self, run: Run) -> Iterator[Signal]:
        cycle = _cycle(run)
        for speed in run.signals.pieces(SPEED):
            low = high = cycle.at(speed.time)
            for shift in np.linspace(-self.time_allowance, self.time_allowance, 41):
                shifted = cycle.at(speed.time + shift)
                low, high = np.minimum(low, shifted), np.maximum(high, shifted)
            yield Signal(speed.time, speed.value - np.clip(speed.value, low, high))

    @metric("s", "Duration of the speed change", whole=True)
    def pattern_duration(self, run: Run) -> float:
        """Time from when the plan first leaves a constant speed until it last reaches one."""
        start = end = np.nan
        for plan in run.signals.pieces("reference/speed.acceleration"):
            if len(moving := np.flatnonzero(np.abs(plan.value) > 1e-9)):
                start = np.fmin(start, plan.time[max(moving[0] - 1, 0)])
                end = np.append(plan.time, np.nan)[moving[-1] + 1]
        if np.isnan(end - start):
            raise MissingSignalError("the plan does not go from one steady speed to another")
        return float(end - start)

    @metric("m/s", "Peak speed error", size_on("Speed off the plan"))
    def speed_error_peak(self, run: Run) -> float:
        """Greatest distance of the car's speed from the plan."""
        return max(piece.peak for piece in _off_plan(run))

    @metric("m/s³", "Peak jerk", size_on("Jerk"))
    def jerk_peak(self, run: Run) -> float:
        """Greatest jerk of the car."""
        return max(piece.peak for piece in self._jerk(run))

    @metric("m/s³", "Jerk, RMS", size_on("Jerk"))
    def jerk_rms(self, run: Run) -> float:
        """RMS jerk of the car."""
        return rms_of(self._jerk(run))

    @metric("km/h", "Peak error from the cycle", size_on("Speed outside the cycle's band"))
    def cycle_error_kmh(self, run: Run) -> float:
        """Greatest distance from the band of speeds the cycle has within the time allowance."""
        return 3.6 * max(piece.peak for piece in self._outside_band(run))

    @metric("mm", "Creep at rest")
    def creep_mm(self, run: Run) -> float:
        """Greatest distance covered in one stop, from a second after the plan came to rest."""
        stops: list[list[float]] = []  # of each: when it began, and the distance since
        for number, plan in enumerate(run.signals.pieces("reference/speed.speed")):
            speed = np.abs(run.signals.beside(SPEED, plan).at(plan.time))
            steps = speed * np.diff(plan.time, prepend=plan.time[0])
            edges = np.flatnonzero(np.diff(plan.value < 1e-6, prepend=False, append=False))
            for a, b in edges.reshape(-1, 2):
                if a or not number:  # else it goes on from the piece before
                    stops.append([plan.time[a], 0.0])
                settled = np.searchsorted(plan.time, stops[-1][0] + STOP_SETTLING)
                stops[-1][1] += float(steps[settled:b].sum())
        return 1000 * max((distance for _, distance in stops), default=0.0)

    @metric("mm", "Roll-back", level_on("Distance rolled back"))
    def roll_back_mm(self, run: Run) -> float:
        """Greatest distance that the car ever moves backwards."""
        return 1000 * max(piece.peak for piece in _rolled_back(run))

    def figures(self, run: Run) -> Iterator[Figure]:
        back = time_figure("Distance rolled back", "mm", _rolled_back(run), 1000)
        yield replace(back, only_with_limit=True)
        with suppress(MissingSignalError):
            cycle = time_line("cycle", [_cycle(run)], 3.6, "dash")
            speed = time_line("car", run.signals.pieces(SPEED), 3.6)
            yield Figure("Drive cycle", "km/h", [speed, cycle])
            outside = self._outside_band(run)
            yield time_figure("Speed outside the cycle's band", "km/h", outside, 3.6)
        yield time_figure("Speed off the plan", "m/s", _off_plan(run))
        plan = time_line("plan", run.signals.pieces("reference/speed.jerk"), style="dash")
        yield Figure("Jerk", "m/s³", [time_line("car", self._jerk(run)), plan])
