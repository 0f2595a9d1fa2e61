"""Ride comfort, after ISO 2631-1, at the centre of gravity."""

from collections.abc import Iterator

import numpy as np

from vd_analysis.analyses.contract import AtSpeed, metric, need_rate, size_on, too_short
from vd_analysis.analyses.filtering import weighted
from vd_analysis.figures import Figure, line
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.schema import setting

LEAST_TIME, LEAST_RATE = 10.0, 40.0  # s; Hz, for the weighting's peak and the hop of the wheels
UNFELT = 0.015  # m/s^2, the threshold of perception


class Ride(AtSpeed):
    start: float = setting(0.0, "s", "Time from which the ride is judged.", ge=0)

    def _felt(self, run: Run, axis: str) -> Signal:
        return weighted(
            run.signals[f"state/chassis.a{axis}"], "Wk" if axis == "z" else "Wd"
        ).between(self.start)

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The car is at speed on a road that shakes it, for 10 s from `start`, and is sampled at
        40 Hz or more."""
        self.need_speed(run)
        need_rate(vertical := run.signals["state/chassis.az"], LEAST_RATE)
        yield from too_short(vertical.time[-1], self.start + LEAST_TIME, "to judge the ride")
        if self._felt(run, "z").peak < UNFELT:
            raise MissingSignalError("the road does not shake the car")

    @metric("m/s²", "Vertical ride, RMS", size_on("Weighted vertical acceleration"), whole=True)
    def ride_vertical_rms(self, run: Run) -> float:
        """RMS vertical acceleration, weighted by Wk."""
        return self._felt(run, "z").rms

    @metric("m/s²", "Total ride, RMS", whole=True)
    def ride_total_rms(self, run: Run) -> float:
        """RMS of all three accelerations together, with the horizontal ones weighted by Wd."""
        return float(np.linalg.norm([self._felt(run, axis).rms for axis in "xyz"]))

    @metric("m/s^1.75", "Vibration dose")
    def vibration_dose(self, run: Run) -> float:
        """Fourth root of the integral of the weighted vertical acceleration's fourth power."""
        felt = self._felt(run, "z")
        return float((np.mean(felt.value**4) * np.ptp(felt.time)) ** 0.25)

    def figures(self, run: Run) -> Iterator[Figure]:
        felt = self._felt(run, "z")
        yield Figure("Weighted vertical acceleration", "m/s²", [line("Wk", felt.time, felt.value)])
