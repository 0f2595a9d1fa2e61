"""All that is drawn of one car: its shape, and frame by frame its pose, wheels and forces."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from vd_analysis.pose import CHASSIS, Pose, bridged, pose_of, sampled_or_zero
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.records import Array
from vd_core.vehicle import Vehicle, load_vehicle, radius_of, wheel_position

STAND_IN = "compact"


@dataclass(frozen=True)
class Track:
    car: Vehicle
    pose: Pose
    speed: Array
    steer: Array  # a row for each wheel
    force: np.ndarray  # likewise, as forwards + i leftwards in the axes of the body
    notes: list[str]

    @property
    def wheels(self) -> list[tuple[float, float, float]]:
        """Each one's place ahead and to the left of the centre of gravity, and its radius."""
        return [(*wheel_position(self.car, i), radius_of(self.car, i)) for i in range(4)]


def _each_wheel(run: Run, field: str, time: Array) -> Array:
    names = (f"state/wheels.{field}[{wheel}]" for wheel in range(4))
    return np.array([sampled_or_zero(run.signals, name, time) for name in names])


def _steer(run: Run, time: Array) -> Array:
    """A log may have only the hand wheel."""
    steer = _each_wheel(run, "steer_angle", time)
    if "state/wheels.steer_angle[0]" not in run.signals:
        with suppress(MissingSignalError):
            hand = sampled_or_zero(run.signals, "state/steering.hand_angle", time)
            steer[:2] = hand / run.vehicle.steering.ratio
    return steer


def _speed(run: Run, pose: Pose) -> Array:
    """Over the ground, so that a car that slides sideways is not said to stand."""
    if CHASSIS + "vx" in run.signals:
        parts = [sampled_or_zero(run.signals, CHASSIS + name, pose.time) for name in ("vx", "vy")]
    else:
        place = bridged(pose.place)
        parts = [Signal(pose.time, part).rate(0.2).value for part in (place.real, place.imag)]
    return np.asarray(np.hypot(*parts))


def track_of(run: Run, frames: int) -> Track:
    """Raises MissingSignalError for a car that does not move."""
    pose = pose_of(run.signals, frames)
    notes = [pose.note] * bool(pose.note)
    try:
        car = run.vehicle
    except MissingSignalError:
        car = load_vehicle(STAND_IN)
        notes.append("The car is not known, so it is drawn at the size of a small one.")
    steer = _steer(run, pose.time)
    along, across = (_each_wheel(run, f"force_{axis}", pose.time) for axis in "xy")
    force = (along + 1j * across) * np.exp(1j * steer)
    return Track(car, pose, _speed(run, pose), steer, force, notes)
