"""The response to a steering step from a steady turn (Mori 2019, figures 6 to 10)."""

from collections.abc import Iterator
from contextlib import suppress
from math import degrees, nan, radians

import numpy as np

from vd_analysis.analyses.contract import (
    AtSpeed,
    Span,
    level_on,
    metric,
    need_length,
    need_rate,
    size_on,
    too_short,
)
from vd_analysis.analyses.response import SETTLED, Response, settled
from vd_analysis.figures import Figure, time_figure
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.schema import setting

LEAST_STEP = radians(0.2)
UNSETTLED = 0.05  # of the change, within the last half second


class StepResponse(AtSpeed):
    time: float = setting(..., "s", "When the step is made.", ge=0)
    window: float = setting(4.0, "s", "How long the response is followed.", ge=1)

    def _after(self, run: Run, name: str) -> Signal:
        if (key := f"{name} for {self.window} s from {self.time} s") not in run.kept:
            run.kept[key] = run.signals.between(name, self.time, self.time + self.window)
        signal: Signal = run.kept[key]
        if signal.time[-1] < self.time + 0.99:
            raise MissingSignalError("the run ends less than a second after the step")
        return signal

    def _response(self, run: Run, name: str) -> Response:
        return Response.of(self._after(run, name), self.time)

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The car is at speed, and the hand wheel steps at `time`. The run lasts for a second more,
        and then to the end of the window or until the yaw rate has settled."""
        end = run.signals.span("state/chassis.yaw_rate")[1]
        need_length(end, self.time + 1, "to follow the steering step")
        self.need_speed(run, self.time)
        need_rate(next(run.signals.pieces("state/chassis.yaw_rate")), 20)
        steering = run.signals.between(
            "state/steering.hand_angle", self.time - 0.1, self.time + 0.5
        )
        if np.ptp(steering.value) < LEAST_STEP:
            raise MissingSignalError(f"the hand wheel makes no step at {self.time:g} s")
        share = self._response(run, "state/chassis.yaw_rate").share
        if np.ptp(share.between(share.time[-1] - 0.5).value) > UNSETTLED:
            yield from too_short(end, self.time + self.window, "for the car to settle")

    @metric("%", "Yaw-rate overshoot", level_on("Yaw rate past its settled value"))
    def yaw_overshoot_pct(self, run: Run) -> float:
        """Yaw rate's overshoot, as a share of its change."""
        return self._response(run, "state/chassis.yaw_rate").overshoot

    @metric("s", "Yaw-rate rise time")
    def yaw_rise_time(self, run: Run) -> float:
        """Time that the yaw rate takes from 10 % to 90 % of its change."""
        response = self._response(run, "state/chassis.yaw_rate")
        return response.time_to(0.9) - response.time_to(0.1)

    @metric("deg/s", "Settled yaw rate", level_on("Yaw rate"))
    def yaw_rate_settled_dps(self, run: Run) -> float:
        """Settled yaw rate."""
        return degrees(settled(self._after(run, "state/chassis.yaw_rate")))

    @metric("%", "Settled yaw-rate error", size_on("Yaw rate off its target"), whole=True)
    def yaw_error_pct(self, run: Run) -> float:
        """Distance of the settled yaw rate from its target."""
        target = settled(self._after(run, "reference/yaw.yaw_rate"))
        actual = settled(self._after(run, "state/chassis.yaw_rate"))
        return 100 * abs(actual / target - 1) if target else nan

    @metric("s", "Lateral response time")
    def ay_response_time(self, run: Run) -> float:
        """Time from the step until lateral acceleration makes 90 % of its change."""
        return self._response(run, "state/chassis.ay").time_to(0.9)

    @metric("m/s²", "Settled lateral acceleration", level_on("Lateral acceleration"))
    def ay_settled(self, run: Run) -> float:
        """Settled lateral acceleration."""
        return settled(self._after(run, "state/chassis.ay"))

    @metric("deg", "Side slip after the step", size_on("Side slip"))
    def step_side_slip_deg(self, run: Run) -> float:
        """Greatest side slip after the step."""
        return degrees(self._after(run, "state/chassis.side_slip").peak)

    @metric("deg", "Roll after the step", size_on("Roll"))
    def step_roll_deg(self, run: Run) -> float:
        """Greatest roll after the step."""
        return degrees(self._after(run, "state/chassis.roll").peak)

    @metric("deg", "Pitch after the step", size_on("Pitch"))
    def step_pitch_deg(self, run: Run) -> float:
        """Greatest pitch after the step."""
        return degrees(self._after(run, "state/chassis.pitch").peak)

    @metric("mm", "Heave after the step", size_on("Heave"))
    def step_heave_mm(self, run: Run) -> float:
        """Greatest heave after the step."""
        return 1000 * self._after(run, "state/chassis.heave").peak

    @metric("", "Tyre load rate after the step", level_on("Tyre load rate"))
    def step_load_rate(self, run: Run) -> float:
        """Greatest horizontal force over load, of any tyre, after the step."""
        return max(self._after(run, f"state/wheels.load_rate[{i}]").peak for i in range(4))

    def judged_over(self, run: Run, name: str) -> Span:
        end = float(self._after(run, "state/chassis.yaw_rate").time[-1])
        settles = name in ("yaw_rate_settled_dps", "yaw_error_pct", "ay_settled")
        return end - SETTLED if settles else self.time, end

    def figures(self, run: Run) -> Iterator[Figure]:
        with suppress(MissingSignalError):
            share = self._response(run, "state/chassis.yaw_rate").share
            past = Signal(share.time + self.time, share.value - 1)
            yield time_figure("Yaw rate past its settled value", "% of its change", [past], 100)
        if target := settled(self._after(run, "reference/yaw.yaw_rate")):
            actual = self._after(run, "state/chassis.yaw_rate")
            off = Signal(actual.time, actual.value / target - 1)
            yield time_figure("Yaw rate off its target", "% of the settled target", [off], 100)
