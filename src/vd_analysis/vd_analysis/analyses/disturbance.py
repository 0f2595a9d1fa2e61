"""What a disturbance does to a car that should go straight: split friction, or a gust."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import degrees

import numpy as np

from vd_analysis.analyses.contract import (
    SPEED,
    AtSpeed,
    Span,
    UnfinishedError,
    level_on,
    metric,
    need_length,
    size_on,
    too_short,
)
from vd_analysis.analyses.manoeuvre import is_scripted, meets
from vd_analysis.analyses.script import beginning, braking_asked_at, events
from vd_analysis.analyses.stop import BRAKING, STOPPED, Stop, braking_onset, speed_over_ground
from vd_analysis.figures import Figure, time_figure
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.records import Array
from vd_core.schema import setting

LEAST_PUSH, LEAST_LOGGED_PUSH = 0.02, 0.15  # m/s^2; a real road alone gives more than the first
MISTIMED = 0.35  # s between `time` and the onset of braking, beyond which a distance is wrong
FAR = 1e6  # m; a gust that ends beyond this never does
PATIENCE = 2.0  # times the quickest stop, after which a car that still moves has failed to stop


class Disturbance(AtSpeed):
    time: float = setting(..., "s", "Time at which the braking or the gust begins.", ge=0)
    window: float = setting(2.0, "s", "For how long the drift is measured.", gt=0)

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The car is at speed at `time`. Within the window it is pushed aside and passes any gust,
        or it is braked, on a patch if the road has any. The run lasts to the end of the window."""
        speed, end = run.signals[SPEED], self.time + self.window
        yield from too_short(speed.time[-1], end, "to cover the window of the disturbance")
        if speed.time[-1] <= self.time:
            return
        self.need_speed(run, self.time)
        if self._is_braked(run):
            yield from self._patches_missed(run)
            return
        ay = run.signals["state/chassis.ay"].between(self.time, end)
        if ay.peak < LEAST_PUSH if is_scripted(run) else ay.mean(0.5).peak < LEAST_LOGGED_PUSH:
            deaf = run.settings.get("vehicle") and not run.vehicle.aero.side_force_slope
            raise MissingSignalError(
                f"nothing disturbs the car from {self.time:g} to {end:g} s"
                + "; with no aero.side_force_slope, the vehicle feels no crosswind" * bool(deaf)
            )
        yield from self._gusts_missed(run)

    def _patches_missed(self, run: Run) -> Iterator[str]:
        nodes = run.settings.get("nodes", {}) if is_scripted(run) else {}
        patches = [event for kind, event in events(nodes) if kind == "patch of road"]
        if patches and not any(meets(run, patch, self.time) for patch in patches):
            yield f"the car is on none of the road's patches when it brakes, from {self.time:g} s"

    def _gusts_missed(self, run: Run) -> Iterator[str]:
        for kind, event in events(run.settings.get("nodes", {})) if is_scripted(run) else ():
            if kind == "gust" and beginning(event, "x") and event["x"][1] < FAR:
                span = run.signals["odom.pose.pose.position.x"].at(
                    self.time + np.r_[0, self.window]
                )
                if span[1] < event["x"][1] or span[0] > np.mean(event["x"]):
                    yield "at this speed the gust falls outside the window; move or widen that"

    def _is_braked(self, run: Run) -> bool:
        """By what was asked, where that is known: brakes that do nothing must fail the test."""
        if is_scripted(run):
            return braking_asked_at(run.settings["nodes"]) < np.inf
        speed = run.signals[SPEED].between(self.time, self.time + self.window).value
        return bool(np.abs(speed).min() < abs(speed[0]) - BRAKING * min(self.window, 2))

    def _stop(self, run: Run) -> Stop:
        if not self._is_braked(run):
            raise MissingSignalError(f"the car is not braked from {self.time:g} s")
        return Stop.of(run, self.time)

    def _need_timely_braking(self, run: Run) -> None:
        onset = braking_onset(run, self.time - 10, self.time + 60)
        if (
            onset is not None
            and abs(onset - self.time) > MISTIMED
            and not self._is_slow(run, onset)
        ):
            raise MissingSignalError(
                f"the braking begins at about {onset:.1f} s, but analyses.disturbance.time is "
                f"{self.time:g} s"
            )

    def _is_slow(self, run: Run, onset: float) -> bool:
        """Brakes that act late, though they were asked for in time, have made a long stop."""
        asked = braking_asked_at(run.settings["nodes"]) if is_scripted(run) else np.inf
        return onset > self.time and abs(asked - self.time) <= MISTIMED

    def _aside(self, run: Run) -> Signal:
        x, y = (run.signals[f"odom.pose.pose.position.{axis}"] for axis in "xy")
        place = x.value + 1j * y.at(x.time)
        start, before = (complex(x.at(t), y.at(t)) for t in (self.time, self.time - 0.5))
        return Signal(x.time, ((place - start) * np.exp(-1j * np.angle(start - before))).imag)

    def _braking(self, run: Run) -> tuple[Array, Array, Array]:
        """From 90 % to 10 % of the speed: the time, and each tyre's force and grip."""
        vx = run.signals["state/chassis.vx"].between(self.time)
        if vx.value.min() > 0.1 * vx.value[0]:
            raise MissingSignalError("the car does not stop")
        time = vx.time[
            np.argmax(vx.value < 0.9 * vx.value[0]) : np.argmax(vx.value <= 0.1 * vx.value[0])
        ]
        force, load, friction = (
            np.array([wheel.at(time) for wheel in run.signals.wheels(f"state/wheels.{name}")])
            for name in ("force_x", "load", "friction")
        )
        return time, force, load * friction

    def _distance_over(self, run: Run, stop: Stop, length: float) -> float:
        if stop.speed[-1] < STOPPED and len(stop.time) > 1:
            return stop.distance / length
        so_far = stop.distance / length if self._is_braked(run) else 0.0
        raise UnfinishedError("the car does not stop", so_far)

    @metric("m", "Drift from the line", size_on("Drift"))
    def drift(self, run: Run) -> float:
        """Greatest distance from the line that the car was on, within the window."""
        if (aside := self._aside(run)).time[-1] < self.time + self.window:
            raise MissingSignalError("the run ends too soon")
        return aside.between(self.time, self.time + self.window).peak

    @metric("deg", "Steering effort", size_on("Hand-wheel angle"))
    def steering_effort_deg(self, run: Run) -> float:
        """Greatest hand-wheel angle once the disturbance has begun."""
        return degrees(run.signals["state/steering.hand_angle"].between(self.time).peak)

    @metric("m", "Stopping distance", level_on("Distance in the stop"))
    def stopping_distance(self, run: Run) -> float:
        """Distance covered from the start of the braking until the car is below 0.5 m/s."""
        return self._distance_over(run, Stop.of(run, self.time), 1.0)

    @metric("%", "Relative stopping distance", level_on("Distance over the reference stop"))
    def stopping_distance_pct(self, run: Run) -> float:
        """Stopping distance over that of a stop at the tyres' peak friction, begun 0.2 s late."""
        stop = self._stop(run)
        self._need_timely_braking(run)
        return self._distance_over(run, stop, stop.reference(run) / 100)

    @metric("m/s", "Speed after braking", level_on("Speed over the ground"))
    def speed_after_braking(self, run: Run) -> float:
        """Least speed once the braking has begun; a car that has stopped is below 0.5 m/s."""
        stop = self._stop(run)
        if stop.speed[-1] >= STOPPED:
            needed = self.time + PATIENCE * stop.speed[0] / stop.deceleration(run)
            need_length(stop.time[-1], needed, "for a stop on this road")
        return float(speed_over_ground(run, self.time).value.min())

    @metric("%", "Mean friction use in the stop", level_on("Friction use in the stop"))
    def stop_friction_use_pct(self, run: Run) -> float:
        """The tyres' braking force over their peak friction, from 90 % to 10 % of the speed."""
        _, force, grip = self._braking(run)
        return -100 * float(force.sum()) / float(grip.sum()) if grip.any() else np.nan

    def judged_over(self, run: Run, name: str) -> Span:
        return (self.time, self.time + self.window) if name == "drift" else None

    def figures(self, run: Run) -> Iterator[Figure]:
        with suppress(MissingSignalError):
            yield time_figure("Drift", "m", [self._aside(run)])
        stop = self._stop(run)
        yield time_figure("Speed over the ground", "m/s", [speed_over_ground(run, self.time)])
        covered = Signal(stop.time, stop.speed).integral()
        yield time_figure("Distance in the stop", "m", [covered])
        with suppress(MissingSignalError):
            share = 100 / stop.reference(run)
            against = time_figure("Distance over the reference stop", "%", [covered], share)
            yield replace(against, only_with_limit=True)
        time, force, grip = self._braking(run)
        used = Signal(time, -force.sum(0) / np.maximum(grip.sum(0), 1e-9))
        yield time_figure("Friction use in the stop", "%", [used], 100)
