"""Whether what was recorded is what the scenario describes."""

from collections.abc import Iterator
from contextlib import suppress
from math import degrees
from typing import Any

import numpy as np

from vd_analysis.analyses import script
from vd_analysis.analyses.contract import SPEED, Analysis, kmh, metric, too_short
from vd_analysis.analyses.stop import described_friction
from vd_analysis.analyses.summary import Summary
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError
from vd_core.numerics import GRAVITY
from vd_core.schema import setting
from vd_core.topics import ENDING, STALLED

CARS = ("chassis", "wheel_slip")
STEERING, FINISHED = "state/steering.hand_angle", f"{ENDING}.finished"
PLACE = "odom.pose.pose.position."
SPEED_SHARE, STEERING_SHARE = 0.9, 0.5  # of the scenario's, that a recording must show
NOISE = 1.0  # s over which a log's noise averages out
SLIPPERY, GRIPPIER = 0.8, 1.4  # on a road below that friction, a log with this much more is not
LAST_STEP = 1.0  # s, the longest period that a node can have
PATIENCE = 3.0  # s for which a car may ignore its driver


def _simulated(run: Run) -> script.Nodes:
    nodes = run.settings.get("nodes") or {}
    return {name: keys for name, keys in nodes.items() if keys and not keys.get("external")}


def _span(run: Run) -> tuple[float, float]:
    """The first and the last time of the car, or of a steering rig that stands alone."""
    name = next(
        (name for name in (SPEED, STEERING, "command/steer.angle") if name in run.signals), SPEED
    )
    return run.signals.span(name)


def is_scripted(run: Run) -> bool:
    """Whether the scenario's driver gave the commands, as it did not in a log."""
    return run.own_settings and "driver" in _simulated(run)


def meets(run: Run, event: dict[str, Any], since: float = 0.0) -> bool:
    """Whether a part of the car is within a patch's, a bump's or a gust's bounds after a time."""
    car = run.vehicle
    reach = {"x": max(car.front.distance, car.rear.distance), "y": car.width / 2, "time": 0.0}
    spans = {key: event[key] for key in reach if isinstance(event.get(key), list)}
    for x in run.signals.pieces(PLACE + "x"):
        path = {"x": x.value, "y": run.signals.beside(PLACE + "y", x).at(x.time), "time": x.time}
        within = x.time >= since
        for key, (low, high) in spans.items():
            within &= (path[key] > low - reach[key]) & (path[key] < high + reach[key])
        if within.any():
            return True
    return False


def _need_its_road(run: Run) -> None:
    """A log cannot show that its road was slippery, but it can show that it was not."""
    names = (name for name in ("state/chassis.ax", "state/chassis.ay") if name in run.signals)
    felt = (piece.mean(NOISE).peak for name in names for piece in run.signals.pieces(name))
    most, allowed = max(felt, default=0.0) / GRAVITY, described_friction(run)
    if most > GRIPPIER * allowed:
        raise MissingSignalError(
            f"the car reaches {most:.2f} g, where the scenario's slippery road allows "
            f"{allowed:.2f} g; set chassis.road to describe the road that was driven"
        )


class Manoeuvre(Analysis):
    least_speed: float = setting(
        0.25, "m/s", "A slower car is parked. Give 0 for a test at rest.", ge=0
    )
    least_steering: float = setting(
        0.0, "rad", "The hand wheel must turn this far while the car drives forwards.", ge=0
    )

    @metric("s", "Length of the run", whole=True)
    def run_length(self, run: Run) -> float:
        """Time from the first sample to the last."""
        return float(np.ptp(_span(run)))

    def _parked(self, run: Run) -> bool:
        nodes = run.settings.get("nodes") or {}
        without_car = bool(nodes) and not any(name in nodes for name in CARS)
        if without_car or run.signals.peak(SPEED) < self.least_speed:
            return not without_car
        return not run.own_settings and all(  # a logged speed is noisy at rest
            piece.mean(NOISE).peak < self.least_speed for piece in run.signals.pieces(SPEED)
        )

    def stall(self, run: Run, checked: bool) -> str:
        """Why the test came to a halt; empty if it did not. With no checks, a car may stand."""
        with suppress(MissingSignalError):
            if run.signals.last(FINISHED) == STALLED:
                return f"the test stalled at t = {_span(run)[1]:.4g} s: {self._obstacle(run)}"
        with suppress(MissingSignalError):
            until, nodes = _span(run)[1] - PATIENCE, _simulated(run)
            if (
                checked
                and is_scripted(run)
                and self._parked(run)
                and script.asks_to_move(nodes, until, self.least_speed)
            ):
                return "the test stalled: the driver asks the car to move, and it never does"
        return ""

    def _obstacle(self, run: Run) -> str:
        speed, robot = run.signals.last(SPEED), _simulated(run).get("steering_robot")
        if not robot:
            return f"the car, at {kmh(speed)}, gets no further"
        return (
            f"the steering robot waits for the car to run straight at {kmh(robot['speed'])}, and "
            f"it stays at {kmh(speed)} with a yaw rate of "
            f"{degrees(run.signals.last('state/chassis.yaw_rate')):.1f} deg/s"
        )

    def _need_steering(self, run: Run, least: float) -> None:
        if not least:
            return
        steering = run.signals[STEERING]
        angles = steering.value
        if SPEED in run.signals:
            speed = run.signals[SPEED].at(steering.time)
            angles = angles[speed > max(speed.max() / 2, self.least_speed)]
        if (turned := np.ptp(angles) if len(angles) else 0.0) < least:
            raise MissingSignalError(
                f"the test needs {degrees(least):.3g} deg of steering while the car drives "
                f"forwards, and there are {degrees(turned):.3g} deg"
            )

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The car moves, reaches 90 % of the scenario's initial speed, and is steered by
        `least_steering`. A log shows no more grip than the road has. The recording has no
        hole and is not cut off. It lasts until the driver's script has been played, the car has met
        every gust, bump, patch and fault, and a steering robot or a lapping driver has finished."""
        nodes = _simulated(run)
        if self._parked(run):
            if is_scripted(run):  # it may have had no time to
                yield from too_short(_span(run)[1], *max(script.deadlines(nodes)))
            raise MissingSignalError("the car never moves")
        wanted = max(abs(nodes.get(name, {}).get("initial_speed", 0.0)) for name in CARS)
        if wanted and (speed := run.signals.peak(SPEED)) < SPEED_SHARE * wanted:
            raise MissingSignalError(
                f"the scenario is driven at {kmh(wanted)}, and the car reaches only {kmh(speed)}; "
                "set the scenario's initial_speed to judge it at that"
            )
        self._need_steering(run, self.least_steering)
        if not run.own_settings and script.road_friction(nodes) < SLIPPERY:
            _need_its_road(run)
        for piece in run.signals.pieces(SPEED) if SPEED in run.signals else ():
            if len(holes := piece.holes()):
                yield f"the recording has a hole from {holes[0, 0]:.4g} s to {holes[0, 1]:.4g} s"
                break
        endless = nodes.get("driver", {}).get("lap", {}).get("laps") == 0
        finished = FINISHED in run.signals and run.signals.last(FINISHED) > 0.5
        if finished and run.signals.last(FINISHED) == STALLED:
            yield "the test was not driven to its end"
        elif run.own_settings and not finished:
            end, duration = _span(run)[1], run.settings["duration"]
            if end < duration - LAST_STEP:
                yield f"the recording is cut off at {end:.4g} s of {duration:g} s"
            elif FINISHED in run.signals and not endless:
                yield f"the run ends at {end:.4g} s, before the test is over; raise its duration"

    def unplayed(self, run: Run) -> Iterator[str]:
        """The parts of the scenario's script that the recording lacks."""
        nodes = _simulated(run)
        yield from too_short(_span(run)[1], *max(script.deadlines(nodes)))
        if not is_scripted(run):
            self._need_steering(run, STEERING_SHARE * script.steering_range(nodes))
        for kind, event in script.events(nodes) if is_scripted(run) else ():
            place = script.beginning(event, "x")
            if place and place > run.signals.bounds(PLACE + "x")[1]:
                yield f"the car does not reach the {kind} at x = {place:g} m"
            elif "y" in event and not meets(run, event | {"time": None}):
                yield f"the car passes beside the {kind}"
            if (way := script.beginning(event, "distance")) and way > Summary().distance(run):
                yield f"the car does not reach the {kind}, {way:g} m along"
