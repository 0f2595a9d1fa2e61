"""The sine with dwell, after FMVSS 126. The manoeuvres are found in the steering signal itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import degrees, radians

import numpy as np

from vd_analysis.analyses.contract import SPEED, AtSpeed, level_on, metric, need_rate
from vd_analysis.analyses.filtering import low_pass
from vd_analysis.analyses.response import crossing
from vd_analysis.figures import Figure, Line, line
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal, Signals
from vd_core.manoeuvres.sine_with_dwell import FIT_RANGE, RAMP_RATE, REFERENCE_AY, final_amplitude
from vd_core.schema import setting
from vd_core.topics import STALLED

BEGINNING = radians(5)


@dataclass(frozen=True)
class Manoeuvre:
    amplitude: float  # rad, with the sign of the first half-wave
    start: float
    end: float
    ratios: tuple[float, float]  # yaw rate over its peak, 1.00 and 1.75 s after the end, in %
    displacement: float


def _lobes(angle: Signal) -> list[Signal]:
    """Each stretch for which the wheel is beyond 5 deg to one side."""
    side = np.sign(angle.value) * (np.abs(angle.value) > BEGINNING)
    edges = np.flatnonzero(np.diff(side, prepend=0, append=0))
    return [Signal(angle.time[a:b], angle.value[a:b]) for a, b in pairwise(edges) if side[a]]


def _measure(
    first: Signal, second: Signal, angle: Signal, yaw_rate: Signal, ay: Signal
) -> Manoeuvre:
    sign = float(np.sign(first.value[0]))

    def towards_first(signal: Signal, start: float, end: float) -> Signal:
        part = signal.between(start, end)
        return Signal(part.time, sign * part.value)

    start = crossing(towards_first(angle, first.time[0] - 0.2, first.time[-1]), BEGINNING)
    last = towards_first(angle, second.time[-1] - 0.05, second.time[-1] + 0.3)
    # The filter rounds the corner at zero, so the return is carried on from where it is straight.
    near, far = (crossing(last, -share * BEGINNING) for share in (1, 1.5))
    end = near + 2 * (near - far) if near - far < 0.05 else crossing(last, 0.0)
    reversed_ = -towards_first(yaw_rate, second.time[0], end + 1.75).value
    peaks = np.flatnonzero(
        (reversed_[1:-1] > 0)
        & (reversed_[1:-1] >= reversed_[:-2])
        & (reversed_[1:-1] > reversed_[2:])
    )
    peak = reversed_[peaks[0] + 1] if len(peaks) else np.abs(reversed_).max()
    early, late = (100 * abs(float(yaw_rate.at(end + after))) / peak for after in (1.0, 1.75))
    time = np.linspace(start, start + 1.07, 1071)
    displacement = sign * float(
        np.sum((time[-1] - time) * ay.at(time) * np.gradient(time) * np.r_[0.5, np.ones(1070)])
    )
    return Manoeuvre(sign * second.peak, start, end, (early, late), displacement)


def _ramp_reference(lobe: Signal, ay: Signal) -> float | None:
    rising = lobe.between(lobe.time[0], lobe.time[np.abs(lobe.value).argmax()])
    if (
        len(rising.time) < 10
        or not 0.7 < np.ptp(rising.value) / np.ptp(rising.time) / RAMP_RATE < 1.3
    ):
        return None
    size, lateral = np.abs(rising.value), np.sign(rising.value) * ay.at(rising.time)
    used = (lateral >= FIT_RANGE[0]) & (lateral <= FIT_RANGE[1])
    if lateral.max() < REFERENCE_AY or used.sum() < 5:
        return None
    slope, offset = np.polyfit(size[used], lateral[used], 1)
    return float((REFERENCE_AY - offset) / slope)


@lru_cache(maxsize=1)
def _series(signals: Signals) -> tuple[float, list[Manoeuvre]]:
    """A from the slow ramps (NaN with none), and every whole manoeuvre."""
    angle = low_pass(signals["state/steering.hand_angle"], 10)
    yaw_rate, ay = (low_pass(signals[f"state/chassis.{name}"], 6) for name in ("yaw_rate", "ay"))
    lobes = _lobes(angle)
    manoeuvres = [
        _measure(first, second, angle, yaw_rate, ay)
        for first, second in pairwise(lobes)
        if 0.45 < np.ptp(first.time) < 0.8
        and 0.95 < np.ptp(second.time) < 1.35
        and second.time[0] - first.time[-1] < 0.25
        and first.value[0] * second.value[0] < 0
        and second.time[-1] + 1.9 < yaw_rate.time[-1]
    ]
    found = list(filter(None, (_ramp_reference(lobe, ay) for lobe in lobes)))
    return radians(round(degrees(np.mean(found)), 1)) if found else np.nan, manoeuvres


class SineWithDwell(AtSpeed):
    reference_angle: float = setting(
        0.0,
        "rad",
        "A, the hand-wheel angle for 0.3 g. With 0 it is found from the run's own slow ramps.",
        ge=0,
    )

    def _reference(self, run: Run) -> float:
        if np.isnan(reference := self.reference_angle or _series(run.signals)[0]):
            raise MissingSignalError("no slow ramp gives A; set the analysis's reference_angle")
        return reference

    def _final(self, run: Run) -> float:
        lock = run.vehicle.steering.hand_lock if run.settings.get("vehicle") else np.inf
        return final_amplitude(self._reference(run), lock)

    def _least_judged(self, run: Run) -> float:
        """The amplitude from which the displacement counts."""
        return min(4.9 * self._reference(run), 0.98 * self._final(run))

    def _manoeuvres(self, run: Run) -> list[Manoeuvre]:
        if not (manoeuvres := _series(run.signals)[1]):
            raise MissingSignalError("the steering holds no sine with dwell")
        return manoeuvres

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The car is at speed in each sine with dwell, and is sampled at 20 Hz or more."""
        need_rate(run.signals["state/chassis.yaw_rate"], 20)
        if not self.reference_angle and "status/test.reference_angle" in run.signals:
            ended = run.signals.peak("status/test.finished") > STALLED
            if ended and not _series(run.signals)[1]:
                raise MissingSignalError("the car does not reach 0.3 g, from which the test starts")
        speed, manoeuvres = run.signals[SPEED], self._manoeuvres(run)
        self.need_speed(run, min((each.start for each in manoeuvres), key=lambda t: speed.at(t)))
        yield from ()

    def standard_limits(self, mass: float) -> dict[str, float]:
        return {"dwell_displacement": 1.83 if mass <= 3500 else 1.52}

    @metric("deg", "Reference angle A")
    def reference_angle_deg(self, run: Run) -> float:
        """A: the hand-wheel angle that gives 0.3 g."""
        return degrees(self._reference(run))

    @metric("", "Manoeuvres found", whole=True)
    def dwell_manoeuvres(self, run: Run) -> float:
        """How many sines with dwell were found."""
        return len(self._manoeuvres(run))

    @metric("", "Share of the series done", whole=True)
    def dwell_completeness(self, run: Run) -> float:
        """The greatest amplitude that was steered both ways, over the series' last one."""
        amplitudes = [each.amplitude for each in self._manoeuvres(run)]
        return max(0.0, min(max(amplitudes), -min(amplitudes))) / self._final(run)

    @metric("%", "Yaw rate left after 1.00 s", level_on("Yaw rate left over"))
    def yaw_ratio_1000_pct(self, run: Run) -> float:
        """Worst yaw rate 1.00 s after the steering ends, over its peak."""
        return max(each.ratios[0] for each in self._manoeuvres(run))

    @metric("%", "Yaw rate left after 1.75 s", level_on("Yaw rate left over"))
    def yaw_ratio_1750_pct(self, run: Run) -> float:
        """Worst yaw rate 1.75 s after the steering ends, over its peak."""
        return max(each.ratios[1] for each in self._manoeuvres(run))

    @metric("m", "Lateral displacement", level_on("Lateral displacement"))
    def dwell_displacement(self, run: Run) -> float:
        """Least lateral displacement 1.07 s after the steering begins, from 5 A up."""
        least = self._least_judged(run)
        large = [m.displacement for m in self._manoeuvres(run) if abs(m.amplitude) >= least]
        if not large:
            raise MissingSignalError(
                "no sine with dwell is steered to five times the reference angle"
            )
        return min(large)

    def figures(self, run: Run) -> Iterator[Figure]:
        each = self._manoeuvres(run)
        amplitudes, label = (
            np.degrees([m.amplitude for m in each]),
            "amplitude (deg; positive starts left)",
        )
        ratios = [
            Line(f"after {t} s", amplitudes, np.array([m.ratios[i] for m in each]), "dots")
            for i, t in enumerate((1, 1.75))
        ]
        yield Figure("Yaw rate left over", "% of its peak", ratios, label)
        moved = np.array([m.displacement for m in each])
        large = np.abs(amplitudes) >= degrees(self._least_judged(run))
        parts = (("judged", large), ("steered too little to be judged", ~large))
        dots = [Line(name, amplitudes[kept], moved[kept], "dots") for name, kept in parts]
        yield Figure("Lateral displacement", "m", dots, label)
        yaw_rate, lines = run.signals["state/chassis.yaw_rate"], []
        for m in each[-2:]:
            part = yaw_rate.between(m.start - 0.2, m.end + 2)
            lines.append(
                line(f"{degrees(m.amplitude):.0f} deg", part.time - m.start, np.degrees(part.value))
            )
        yield Figure(
            "The last manoeuvres", "yaw rate (deg/s)", lines, "time from the beginning of steer (s)"
        )
