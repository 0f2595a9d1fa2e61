"""Ride comfort, after ISO 2631-1, at the centre of gravity."""

from collections.abc import Iterator

import numpy as np

from vd_analysis.analyses.contract import Analysis, metric
from vd_analysis.analyses.filtering import weighted
from vd_analysis.figures import Figure, line
from vd_analysis.run import Run
from vd_analysis.signals import Signal
from vd_core.schema import setting


class Ride(Analysis):
    start: float = setting(0.0, "s", "Judged from this time.", ge=0)

    def _felt(self, run: Run, axis: str) -> Signal:
        return weighted(
            run.signals[f"state/chassis.a{axis}"], "Wk" if axis == "z" else "Wd"
        ).between(self.start)

    @metric("m/s²")
    def ride_vertical_rms(self, run: Run) -> float:
        """RMS vertical acceleration, weighted by Wk."""
        return self._felt(run, "z").rms

    @metric("m/s²")
    def ride_total_rms(self, run: Run) -> float:
        """The same with both horizontal ones, weighted by Wd, added in squares."""
        return float(np.linalg.norm([self._felt(run, axis).rms for axis in "xyz"]))

    @metric("m/s^1.75")
    def vibration_dose(self, run: Run) -> float:
        """Fourth root of the integral of the weighted vertical acceleration's fourth power."""
        felt = self._felt(run, "z")
        return float((np.mean(felt.value**4) * np.ptp(felt.time)) ** 0.25)

    def figures(self, run: Run) -> Iterator[Figure]:
        felt = self._felt(run, "z")
        yield Figure("Weighted vertical acceleration", "m/s²", [line("Wk", felt.time, felt.value)])
