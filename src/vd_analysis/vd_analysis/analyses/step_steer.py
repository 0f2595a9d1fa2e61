"""The step steer, after ISO 7401: the last steering input of the run, held to its end."""

from collections.abc import Iterator
from math import degrees

import numpy as np

from vd_analysis.analyses.contract import AtSpeed, metric, need_rate
from vd_analysis.analyses.response import Response, crossing, settled
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal


def _step(run: Run) -> tuple[float, float, float]:
    """When the input leaves zero, when it is half made, and its size."""
    angle = run.signals["state/steering.hand_angle"]
    size = settled(angle)
    if abs(size) < 1e-3 or not len(before := np.flatnonzero(angle.value / size < 0.02)):
        raise MissingSignalError("the run does not end in a steering step")
    start = float(angle.time[before[-1]])
    half = crossing(Signal(angle.time, angle.value / size).between(start), 0.5)
    if not half + 1.5 < angle.time[-1] or half - start > 0.3:
        raise MissingSignalError("the steering step is too slow, or is not held for 1.5 s")
    return start, half, size


def _response(run: Run, field: str) -> Response:
    """With time counted from half of the input."""
    start, half, _ = _step(run)
    share = Response.of(run.signals[f"state/chassis.{field}"], start - 0.05).share
    return Response(Signal(share.time + start - 0.05 - half, share.value))


def _gain(run: Run, field: str) -> float:
    return settled(run.signals[f"state/chassis.{field}"]) / _step(run)[2]


class StepSteer(AtSpeed):
    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The run ends in a quick steering step that is held for 1.5 s. The car is at speed then,
        and is sampled at 20 Hz or more."""
        self.need_speed(run, _step(run)[0])
        need_rate(run.signals["state/chassis.yaw_rate"], 20)
        yield from ()

    @metric("1/s")
    def yaw_gain(self, run: Run) -> float:
        """Steady yaw rate over hand-wheel angle."""
        return _gain(run, "yaw_rate")

    @metric("s")
    def yaw_response_time(self, run: Run) -> float:
        """From 50 % of the input to 90 % of the steady yaw rate."""
        return _response(run, "yaw_rate").time_to(0.9)

    @metric("s")
    def yaw_peak_time(self, run: Run) -> float:
        """From 50 % of the input to the greatest yaw rate, if it overshoots."""
        return _response(run, "yaw_rate").peak_time

    @metric("%")
    def yaw_step_overshoot_pct(self, run: Run) -> float:
        """Overshoot of the yaw rate."""
        return _response(run, "yaw_rate").overshoot

    @metric("m/s² per deg")
    def ay_gain_per_deg(self, run: Run) -> float:
        """Steady lateral acceleration over hand-wheel angle."""
        return _gain(run, "ay") / degrees(1)

    @metric("m/s²")
    def ay_steady(self, run: Run) -> float:
        """Size of the steady lateral acceleration."""
        return abs(_gain(run, "ay") * _step(run)[2])

    @metric("s")
    def ay_step_response_time(self, run: Run) -> float:
        """From 50 % of the input to 90 % of the steady lateral acceleration."""
        return _response(run, "ay").time_to(0.9)

    @metric("s")
    def ay_peak_time(self, run: Run) -> float:
        """From 50 % of the input to the greatest lateral acceleration, if it overshoots."""
        return _response(run, "ay").peak_time

    @metric("%")
    def ay_overshoot_pct(self, run: Run) -> float:
        """Overshoot of the lateral acceleration."""
        return _response(run, "ay").overshoot
