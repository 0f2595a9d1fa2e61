"""A stop, and the one that the road would have allowed."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from vd_analysis.analyses.contract import SPEED
from vd_analysis.analyses.script import road_friction
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.car.tyre import peak_friction
from vd_core.numerics import GRAVITY
from vd_core.records import Array
from vd_core.vehicle import static_load

STOPPED = 0.5  # m/s
BRAKING = 1.0  # m/s^2
APPLYING = 0.2  # s that are allowed for the pedal and the brakes to act


def described_friction(run: Run) -> float:
    """Of the scenario's tyres on the scenario's road."""
    car = run.vehicle
    road = road_friction({"chassis": run.node("chassis")})
    return road * peak_friction(car.front.tyre, static_load(car, 0))


def braking_onset(run: Run, start: float, end: float) -> float | None:
    """When the first stop within this time begins; None if that cannot be told."""
    speed = speed_over_ground(run, start).between(start, end)
    slowed = np.flatnonzero(speed.value < 0.8 * np.maximum.accumulate(speed.value))
    slowed = slowed[np.maximum.accumulate(speed.value)[slowed] > 4 * STOPPED]
    if not len(slowed):
        return None
    coasting = speed.rate(APPLYING).value[: slowed[0]] > -BRAKING
    return float(speed.time[np.flatnonzero(coasting)[-1]]) if coasting.any() else None


def speed_over_ground(run: Run, start: float) -> Signal:
    """A car that slides sideways has not stopped."""
    vx, known = run.signals[SPEED].between(start), "state/chassis.vy" in run.signals
    vy = run.signals["state/chassis.vy"].at(vx.time) if known else 0
    return Signal(vx.time, np.hypot(vx.value, vy))


@dataclass(frozen=True)
class Stop:
    """From the beginning of braking until the car is at rest, or the recording ends."""

    time: Array
    speed: Array

    @classmethod
    def of(cls, run: Run, start: float) -> "Stop":
        speed = speed_over_ground(run, start)
        end = np.append(np.flatnonzero(speed.value < STOPPED), len(speed.time))[0] + 1
        return cls(speed.time[:end], speed.value[:end])

    @property
    def distance(self) -> float:
        return float((self.speed[:-1] + self.speed[1:]) @ np.diff(self.time)) / 2

    def _friction(self, run: Run) -> float:
        """The mean of all four tyres along the way; for a log, what its scenario describes."""
        with suppress(MissingSignalError):
            wheels = [wheel.at(self.time) for wheel in run.signals.wheels("state/wheels.friction")]
            return float(np.average(np.mean(wheels, axis=0), weights=self.speed + 1e-9))
        return described_friction(run)

    def deceleration(self, run: Run) -> float:
        """The greatest that the tyres and the slope allow, in m/s^2."""
        nodes = run.settings.get("nodes", {})
        grade = (nodes.get("wheel_slip") or nodes.get("chassis", {}).get("road", {})).get(
            "grade", 0
        )
        if (most := GRAVITY * (self._friction(run) + grade) / np.hypot(1, grade)) <= 0:
            raise MissingSignalError("no car can stop on this road")
        return float(most)

    def reference(self, run: Run) -> float:
        """In m. Drag and downforce are left out, so a car can do a little better."""
        if self.speed[0] < STOPPED:
            raise MissingSignalError("the car is at rest before it is braked")
        return float(self.speed[0] * APPLYING + self.speed[0] ** 2 / (2 * self.deceleration(run)))
