"""Where a car is and which way it faces, from whichever signals a run has."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from vd_analysis.attitude import angles_of, quaternions_at
from vd_analysis.signals import MissingSignalError, Signal, Signals
from vd_core.records import Array

PLACE, TURN, CHASSIS = "odom.pose.pose.position.", "odom.pose.pose.orientation.", "state/chassis."
INTERVAL = 0.02  # s between frames, unless that makes too many
STILL = 0.01  # m within which a car has not moved
MOST_FRAMES = 500_000
CHORD = 0.5  # s over which a path's direction is taken
CREEPING = 0.5  # m/s, below which that direction is a receiver's noise


@dataclass(frozen=True)
class Pose:
    """At equal steps of time."""

    time: Array
    place: np.ndarray  # x + i y; NaN in a hole of the signals
    heading: Array  # it runs on past a whole turn, so that it can be interpolated
    note: str = ""  # what was assumed


def sampled(pieces: Iterable[Signal], time: Array) -> Array:
    """A signal at these times, with NaN in its holes and beyond its ends."""
    values = np.full(len(time), np.nan)
    for piece in pieces:
        inside = slice(*np.searchsorted(time, piece.time[[0, -1]] + [-1e-9, 1e-9]))
        values[inside] = piece.at(time[inside])
        for first, last in np.searchsorted(time, piece.holes() + np.array([1e-9, -1e-9])):
            values[first:last] = np.nan
    return values


def sampled_or_zero(signals: Signals, name: str, time: Array) -> Array:
    with suppress(MissingSignalError):
        return np.nan_to_num(sampled(signals.pieces(name), time))
    return np.zeros(len(time))


def bridged(values: np.ndarray) -> np.ndarray:
    """With the last known value in place of each NaN, and the first ahead of it."""
    if not (known := np.isfinite(values)).any():
        raise MissingSignalError("no value is known")
    return values[np.maximum.accumulate(np.where(known, np.arange(len(values)), known.argmax()))]


def _frame_times(signals: Signals, name: str, most: int) -> Array:
    start, end = signals.span(name)
    if end <= start:
        raise MissingSignalError("the run has no length")
    return np.linspace(start, end, int(np.clip(round((end - start) / INTERVAL) + 1, 2, most)))


def _beside(signals: Signals, name: str, piece: Signal) -> Array:
    with suppress(MissingSignalError):
        return signals.beside(name, piece).at(piece.time)
    return np.zeros(len(piece.time))


def _yaws(signals: Signals) -> Iterator[Signal]:
    """Unwrapped at the signal's own rate, since a car may spin far between two frames."""
    last = 0.0
    for piece in signals.pieces(TURN + "w"):
        w, (x, y, z) = piece.value, (_beside(signals, TURN + axis, piece) for axis in "xyz")
        yaw = np.arctan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)
        yaw = np.unwrap(np.append(last, yaw))[1:]
        last = yaw[-1]
        yield Signal(piece.time, yaw)


def _along_path(signals: Signals, time: Array) -> Pose:
    """For positions alone, such as a satellite receiver's."""
    from vd_analysis.logs.derived import fresh  # here, so that a run does not pay for the readers

    x, y = (sampled(map(fresh, signals.pieces(PLACE + axis)), time) for axis in "xy")
    east, north = (Signal(time, bridged(each)).rate(CHORD).value for each in (x, y))
    forwards = np.where(sampled_or_zero(signals, CHASSIS + "vx", time) < 0, -1, 1)
    slip = forwards * sampled_or_zero(signals, CHASSIS + "side_slip", time)
    facing, speed = np.arctan2(forwards * north, forwards * east) - slip, np.hypot(east, north)
    whole = np.isfinite(x + y + np.interp(time - CHORD, time, x) + np.interp(time + CHORD, time, x))
    facing[~whole | (speed < min(CREEPING, speed.max() / 2))] = np.nan
    note = "The heading was not recorded, so it is taken from the direction of the path."
    return Pose(time, x + 1j * y, np.unwrap(bridged(facing)), note)


def _recorded(signals: Signals, most: int) -> Pose:
    time = _frame_times(signals, PLACE + "x", most)
    x, y = (sampled(signals.pieces(PLACE + axis), time) for axis in "xy")
    with suppress(MissingSignalError):
        heading = bridged(sampled(_yaws(signals), time))
        # Some sources of a position leave the orientation at its default.
        if heading.any() or np.ptp(bridged(y)) < STILL:
            return Pose(time, x + 1j * y, heading)
    return _along_path(signals, time)


def headings_at(signals: Signals, time: Array) -> Array:
    """In rad. Where a log has positions alone, they follow from its path and any side slip."""
    if TURN + "w" in signals:
        return angles_of(quaternions_at(signals, TURN.rstrip("."), time))[:, 2]
    pose = _along_path(signals, _frame_times(signals, PLACE + "x", MOST_FRAMES))
    return Signal(pose.time, pose.heading).at(time)


def _integral(start: complex, steps: Array, rate: np.ndarray) -> np.ndarray:
    return np.cumsum(np.append(start, steps * (rate[1:] + rate[:-1]) / 2))


def _reckoned(signals: Signals, most: int) -> Pose:
    """From the speeds and the yaw rate. The car waits where they have a hole."""
    time = _frame_times(signals, CHASSIS + "vx", most)
    found, last_place, last_heading = np.full((3, len(time)), np.nan), 0j, 0.0
    for vx in signals.pieces(CHASSIS + "vx"):
        steps = np.diff(vx.time)
        steps[np.searchsorted(vx.time, vx.holes()[:, 1]) - 1] = 0
        vy, slip, rate = (
            _beside(signals, CHASSIS + n, vx) for n in ("vy", "side_slip", "yaw_rate")
        )
        vy = vy if CHASSIS + "vy" in signals else np.abs(vx.value) * np.tan(np.clip(slip, -1, 1))
        heading = _integral(last_heading, steps, rate)
        place = _integral(last_place, steps, (vx.value + 1j * vy) * np.exp(1j * heading))
        last_place, last_heading = place[-1], heading[-1]
        rows = [sampled([Signal(vx.time, v)], time) for v in (place.real, place.imag, heading)]
        found = np.where(np.isnan(found), rows, found)
    note = (
        "No position was recorded. The path is dead-reckoned from speed and yaw rate, and drifts."
        if CHASSIS + "yaw_rate" in signals
        else "Neither position nor yaw rate was recorded, so the car is shown going straight."
    )
    return Pose(time, found[0] + 1j * found[1], bridged(found[2]), note)


def pose_of(signals: Signals, most: int) -> Pose:
    """In at most so many frames. Raises MissingSignalError for a car that does not move."""
    for source in (_recorded, _reckoned):
        with suppress(MissingSignalError):
            pose = source(signals, most)
            place = bridged(pose.place)
            if np.abs(place - place[0]).max() > STILL:
                return pose
    raise MissingSignalError("the car does not move")
