"""Gain and phase from one signal to another, in a swept sine that starts and ends at rest."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from vd_analysis.analyses.contract import Analysis, metric
from vd_analysis.figures import Figure, Line
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError
from vd_core.records import Array
from vd_core.schema import setting

BANDS = 60


class FrequencyResponse(Analysis):
    input: str = setting("state/steering.hand_angle", "", "A signal, as `topic.field`.")
    output: str = setting("state/chassis.yaw_rate", "", "Likewise.")
    low: float = setting(0.2, "Hz", "Lowest frequency.", gt=0)
    high: float = setting(3.0, "Hz", "Highest frequency.", gt=0)

    @model_validator(mode="after")
    def _has_a_range(self) -> "FrequencyResponse":
        if self.high <= self.low:
            raise ValueError("high must be above low")
        return self

    def response(self, run: Run) -> tuple[Array, NDArray[Any]]:
        """Frequencies, and the cross spectrum over the input's spectrum in a band around each."""
        given, taken = run.signals[self.input], run.signals[self.output]
        if given.time[-1] - given.time[0] < 2 / self.low:
            raise MissingSignalError("the run is too short")
        time, step = np.linspace(given.time[0], given.time[-1], len(given.time), retstep=True)
        size = 2 * len(time)  # padding, for bins enough in the lowest band
        x, y = (np.fft.rfft(s.at(time) - s.value[0], size) for s in (given, taken))
        bins, centres = np.fft.rfftfreq(size, float(step)), np.geomspace(self.low, self.high, BANDS)
        bands = [np.abs(bins - centre) <= max(0.02 * centre, bins[1]) for centre in centres]
        power = np.array([np.vdot(x[band], x[band]).real for band in bands])
        if not power.all():
            raise MissingSignalError("the input does not cover these frequencies")
        return centres, np.array([np.vdot(x[band], y[band]) for band in bands]) / power

    @metric("SI")
    def gain_low(self, run: Run) -> float:
        """Gain at the lowest frequency."""
        return float(abs(self.response(run)[1][0]))

    @metric("SI")
    def gain_1hz(self, run: Run) -> float:
        """Gain at 1 Hz."""
        frequency, response = self.response(run)
        return float(np.interp(1, frequency, np.abs(response), np.nan, np.nan))

    @metric("deg")
    def phase_1hz_deg(self, run: Run) -> float:
        """Phase at 1 Hz; negative is a lag."""
        frequency, response = self.response(run)
        return float(
            np.interp(1, frequency, np.degrees(np.unwrap(np.angle(response))), np.nan, np.nan)
        )

    @metric("")
    def resonance(self, run: Run) -> float:
        """Greatest gain over that at the lowest frequency."""
        gain = np.abs(self.response(run)[1])
        return float(gain.max() / gain[0]) if gain[0] else np.nan

    def figures(self, run: Run) -> Iterator[Figure]:
        frequency, response = self.response(run)
        gain = 20 * np.log10(np.maximum(np.abs(response), 1e-12))
        for title, unit, values in (
            ("Gain", "dB", gain),
            ("Phase", "deg", np.degrees(np.unwrap(np.angle(response)))),
        ):
            yield Figure(
                title, unit, [Line(self.output, frequency, values)], "frequency (Hz)", log_x=True
            )
