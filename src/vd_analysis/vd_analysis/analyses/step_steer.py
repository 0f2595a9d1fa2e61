"""The step steer, after ISO 7401: the last steering input of the run, held to its end."""

from collections.abc import Iterator
from math import degrees

import numpy as np

from vd_analysis.analyses.contract import (
    AtSpeed,
    Span,
    level_on,
    metric,
    need_rate,
    size_on,
    time_on,
)
from vd_analysis.analyses.response import SETTLED, Response, crossing, settled
from vd_analysis.figures import Figure, Line, line
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal

YAW, LATERAL = "Yaw rate past its steady value", "Lateral acceleration past its steady value"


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

    @metric("1/s", "Yaw gain")
    def yaw_gain(self, run: Run) -> float:
        """Steady yaw rate over hand-wheel angle."""
        return _gain(run, "yaw_rate")

    @metric("s", "Yaw response time", time_on(YAW))
    def yaw_response_time(self, run: Run) -> float:
        """Time from 50 % of the input to 90 % of the steady yaw rate."""
        return _response(run, "yaw_rate").time_to(0.9)

    @metric("s", "Time to the peak yaw rate", time_on(YAW))
    def yaw_peak_time(self, run: Run) -> float:
        """Time from 50 % of the input to the greatest yaw rate, if it overshoots."""
        return _response(run, "yaw_rate").peak_time

    @metric("%", "Yaw-rate overshoot", level_on(YAW))
    def yaw_step_overshoot_pct(self, run: Run) -> float:
        """Overshoot of the yaw rate."""
        return _response(run, "yaw_rate").overshoot

    @metric("m/s² per deg", "Lateral acceleration gain")
    def ay_gain_per_deg(self, run: Run) -> float:
        """Steady lateral acceleration over hand-wheel angle."""
        return _gain(run, "ay") / degrees(1)

    @metric("m/s²", "Steady lateral acceleration", size_on("Lateral acceleration"))
    def ay_steady(self, run: Run) -> float:
        """Size of the steady lateral acceleration."""
        return abs(_gain(run, "ay") * _step(run)[2])

    @metric("s", "Lateral response time", time_on(LATERAL))
    def ay_step_response_time(self, run: Run) -> float:
        """Time from 50 % of the input to 90 % of the steady lateral acceleration."""
        return _response(run, "ay").time_to(0.9)

    @metric("s", "Time to the peak lateral acceleration", time_on(LATERAL))
    def ay_peak_time(self, run: Run) -> float:
        """Time from 50 % of the input to the greatest lateral acceleration, if it overshoots."""
        return _response(run, "ay").peak_time

    @metric("%", "Lateral acceleration overshoot", level_on(LATERAL))
    def ay_overshoot_pct(self, run: Run) -> float:
        """Overshoot of the lateral acceleration."""
        return _response(run, "ay").overshoot

    def judged_over(self, run: Run, name: str) -> Span:
        end = run.signals.span("state/chassis.ay")[1]
        return (end - SETTLED, end) if name == "ay_steady" else None

    def figures(self, run: Run) -> Iterator[Figure]:
        for title, field in ((YAW, "yaw_rate"), (LATERAL, "ay")):
            share = _response(run, field).share
            risen = Line("90 % of it", share.time[[0, -1]], np.full(2, -10.0), "dash")
            lines = [line("car", share.time, 100 * (share.value - 1)), risen]
            yield Figure(title, "%", lines, "time from half of the input (s)")
