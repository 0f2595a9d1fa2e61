"""Gain and phase from one signal to another, in a swept sine that starts and ends at rest."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from vd_analysis.analyses.contract import SPEED, AtSpeed, Span, kmh, level_on, metric, need_rate
from vd_analysis.figures import Figure, Line
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError
from vd_core.records import Array
from vd_core.schema import setting

BANDS = 60
STEADY = 0.8  # the least speed in a sweep over the greatest
LEAST_SWING = 0.002  # in SI units; of an angle, about a tenth of a degree
LEAST_POWER = 0.02  # of the strongest band's; a sweep that is cut off leaks less than this


class FrequencyResponse(AtSpeed):
    input: str = setting("state/steering.hand_angle", "", "The input signal, as `topic.field`.")
    output: str = setting("state/chassis.yaw_rate", "", "The output signal, as `topic.field`.")
    low: float = setting(0.2, "Hz", "Lowest frequency.", gt=0)
    high: float = setting(3.0, "Hz", "Highest frequency.", gt=0)

    @model_validator(mode="after")
    def _has_a_range(self) -> "FrequencyResponse":
        if self.high <= self.low:
            raise ValueError("high must be above low")
        return self

    def _spectra(self, run: Run) -> tuple[Array, Array, NDArray[Any]]:
        """Frequencies, and in a band around each the input's mean power and the response."""
        given, taken = run.signals[self.input], run.signals[self.output]
        if given.time[-1] - given.time[0] < 2 / self.low:
            raise MissingSignalError(f"the run is shorter than two cycles at {self.low:g} Hz")
        time, step = np.linspace(given.time[0], given.time[-1], len(given.time), retstep=True)
        size = 2 * len(time)  # padding, for bins enough in the lowest band
        x, y = (np.fft.rfft(s.at(time) - s.value[0], size) for s in (given, taken))
        bins, centres = np.fft.rfftfreq(size, float(step)), np.geomspace(self.low, self.high, BANDS)
        bands = [np.abs(bins - centre) <= max(0.02 * centre, bins[1]) for centre in centres]
        power = np.array([np.vdot(x[band], x[band]).real for band in bands])
        if not power.all():
            raise MissingSignalError(f"the input does not cover {self.low:g} to {self.high:g} Hz")
        cross = np.array([np.vdot(x[band], y[band]) for band in bands])
        return centres, power / [band.sum() for band in bands], cross / power

    def response(self, run: Run) -> tuple[Array, NDArray[Any]]:
        """Frequencies, and the cross spectrum over the input's spectrum in a band around each."""
        frequency, _, response = self._spectra(run)
        return frequency, response

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The input covers the frequencies from `low` to `high`, with three samples for each cycle.
        If the output belongs to the car's motion, the car is at speed, and keeps 80 % of it."""
        if of_the_car := self.output.startswith("state/chassis"):
            self.need_speed(run)
        if np.ptp(run.signals[self.input].value) < LEAST_SWING:
            raise MissingSignalError(f"the input, {self.input}, hardly moves")
        frequency, power, _ = self._spectra(run)
        need_rate(run.signals[self.output], 3 * self.high)
        # A sweep in equal ratios is level once it is multiplied by the frequency.
        near = np.convolve(np.pad(power, 2, "edge"), np.ones(5), "valid")
        share = np.maximum(*(each / each.max() for each in (near, near * frequency)))
        if len(weak := frequency[share < LEAST_POWER]):
            raise MissingSignalError(
                f"the input has next to nothing from {weak[0]:.2g} Hz to {weak[-1]:.2g} Hz"
            )
        if of_the_car:
            self._need_steady_speed(run)
        yield from ()

    def _need_steady_speed(self, run: Run) -> None:
        """While the input swings, unless it is the speed that it is meant to change."""
        given = run.signals[self.input]
        swing = np.abs(given.value - np.median(given.value))
        speed = np.abs(run.signals[SPEED].at(given.time[swing > swing.max() / 3]))
        low, high = np.percentile(speed, [5, 95])
        if low < STEADY * high and not self.output.endswith((".vx", ".ax")):
            raise MissingSignalError(
                f"the test needs a steady speed, not one from {kmh(low)} to {kmh(high)}"
            )

    @metric("SI", "Gain at the lowest frequency", level_on("Gain"))
    def gain_low(self, run: Run) -> float:
        """Gain at the lowest frequency."""
        return float(abs(self.response(run)[1][0]))

    @metric("SI", "Gain at 1 Hz", level_on("Gain"))
    def gain_1hz(self, run: Run) -> float:
        """Gain at 1 Hz."""
        frequency, response = self.response(run)
        return float(np.interp(1, frequency, np.abs(response), np.nan, np.nan))

    @metric("deg", "Phase at 1 Hz", level_on("Phase"))
    def phase_1hz_deg(self, run: Run) -> float:
        """Phase at 1 Hz; negative is a lag."""
        frequency, response = self.response(run)
        return float(
            np.interp(1, frequency, np.degrees(np.unwrap(np.angle(response))), np.nan, np.nan)
        )

    @metric("", "Resonance", level_on("Gain over its first value"))
    def resonance(self, run: Run) -> float:
        """Greatest gain over that at the lowest frequency."""
        gain = np.abs(self.response(run)[1])
        return float(gain.max() / gain[0]) if gain[0] else np.nan

    def judged_over(self, run: Run, name: str) -> Span:
        near = self.low if name == "gain_low" else 1.0
        return None if name == "resonance" else (near / 1.2, near * 1.2)

    def figures(self, run: Run) -> Iterator[Figure]:
        frequency, response = self.response(run)
        gain, label = np.abs(response), "frequency (Hz)"
        for title, unit, values in (
            ("Gain", "output over input, in SI", gain),
            ("Gain over its first value", "ratio", gain / max(gain[0], 1e-12)),
            ("Phase", "deg", np.degrees(np.unwrap(np.angle(response)))),
        ):
            yield Figure(title, unit, [Line("car", frequency, values)], label, log_x=True)
