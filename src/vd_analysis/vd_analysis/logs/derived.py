"""The signals that a log lacks, as far as they follow from those that it has."""

from contextlib import suppress

import numpy as np

from vd_analysis.logs.map_file import CHASSIS, LATITUDE, LONGITUDE, PLACE
from vd_analysis.logs.reading import Reading
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.records import Array
from vd_core.roads.globe import local_place

SMOOTHING = 0.2  # s over which a speed is differentiated
FASTEST = 150.0  # m/s
PATH_SMOOTHING = 1.0  # s, likewise for a position


def _in_degrees(angles: Array) -> tuple[Array, str]:
    """Rows of latitude and longitude; and their unit, where that cannot have been degrees."""
    north, east = np.abs(angles).max(axis=1)
    if 0.2 < north < np.pi / 2 and east < np.pi:  # sea; nearer to 0, it may be a simulator's
        return np.degrees(angles), "radians"
    if north <= 90 and east <= 360:
        return angles, ""
    if north > 1e5:
        return angles / 1e7, "units of 1e-7 degrees"
    if np.all(np.abs(angles) % 100 < 60):
        return np.trunc(angles / 100) + np.fmod(angles, 100) / 60, "degrees and minutes, as in NMEA"
    return angles / 60, "minutes of arc"


def derive_path(reading: Reading) -> None:
    """From latitude and longitude. A receiver with no fix gives zeros, or a code."""
    latitude, longitude = reading.get(LATITUDE), reading.get(LONGITUDE)
    if not (latitude and longitude) or (reading.get(PLACE + "x") and reading.get(PLACE + "y")):
        return
    angles = np.degrees([latitude.value, longitude.at(latitude.time)])
    fixed, on_earth = angles.any(axis=0), (np.abs(angles) <= [[90], [360]]).all(axis=0)
    if (fixed & on_earth).sum() > 0.2 * fixed.sum():
        fixed &= on_earth
    if not fixed.any():
        return
    time, (angles, unit) = latitude.time[fixed], _in_degrees(angles[:, fixed])
    place = local_place(*angles)
    if 2 * np.sum(np.abs(np.diff(place)) > 2 * FASTEST * np.diff(time)) > len(time):
        why = f"There is no path, since no car could follow {reading.label(LATITUDE)}."
        reading.leave_out(LATITUDE, why)
        reading.leave_out(LONGITUDE)
        return
    reading.run.notes += [f"Latitude and longitude are taken to be in {unit}."] * bool(unit)
    for axis, values in (("x", place.real), ("y", place.imag)):
        reading.run.signals.put(PLACE + axis, "m", Signal(time, values))
        reading.origins.pop(PLACE + axis, None)
        reading.run.derived.add(PLACE + axis)


def drop_dead_twist(reading: Reading) -> None:
    """Some sources of a pose leave its twist at zero."""
    if not (speed := reading.get(CHASSIS + "vx")) or speed.peak:
        return
    x, y = (reading.get(PLACE + axis) for axis in "xy")
    if x and y and np.hypot(np.ptp(x.value), np.ptp(y.value)) > 20:
        reading.run.notes.append("The twist and the pose disagree: the car moves with no speed.")
        for name in (CHASSIS + name for name in ("vx", "vy", "yaw_rate")):
            if (signal := reading.get(name)) and not signal.peak:
                reading.leave_out(name)


def fresh(signal: Signal) -> Signal:
    """Without the rows in which a logger only repeats the last value of a slower sensor."""
    time, changed = signal.time, np.append(True, np.diff(signal.value) != 0)
    if not 10 < changed.sum() < 0.8 * len(changed):
        return signal
    since = time - time[np.maximum.accumulate(np.where(changed, np.arange(len(time)), 0))]
    kept = changed | (since > 2.1 * np.median(np.diff(time[changed])))  # by when it truly holds
    return Signal(time[kept], signal.value[kept])


def derive_speed(run: Run) -> None:
    """From the path, for a log that has nothing better."""
    if CHASSIS + "vx" in run.signals:
        return
    with suppress(MissingSignalError):
        x, y = run.signals[PLACE + "x"], run.signals[PLACE + "y"]
        east, north = (_rate(each, run.restarts, PATH_SMOOTHING) for each in (x, y))
        speed = np.hypot(east, np.interp(x.time, y.time, north))
        if speed.any() and np.percentile(speed, 99) < FASTEST:
            run.signals.put(CHASSIS + "vx", "m/s", Signal(x.time, speed))
            run.derived.add(CHASSIS + "vx")
            run.notes.append("The speed is derived from the path.")


def _rate(signal: Signal, restarts: list[float], window: float = SMOOTHING) -> Array:
    """Never across a hole or a restart, where the value may leap."""
    cuts = np.unique(np.searchsorted(signal.time, [*signal.holes()[:, 1], *restarts]))
    parts = map(Signal, np.split(signal.time, cuts), np.split(signal.value, cuts))
    return np.concatenate([fresh(p).rate(window).at(p.time) for p in parts if len(p.time)])


def derive_missing(run: Run) -> None:
    """Side slip and accelerations follow from the speeds and the yaw rate."""
    signals = run.signals
    if CHASSIS + "vx" not in signals or all(
        CHASSIS + n in signals for n in ("side_slip", "ax", "ay")
    ):
        return
    with suppress(MissingSignalError):
        vx = signals[CHASSIS + "vx"]
        vy, yaw_rate = (
            Signal(
                vx.time,
                signals[CHASSIS + name].at(vx.time) if CHASSIS + name in signals else 0 * vx.time,
            )
            for name in ("vy", "yaw_rate")
        )
        derived = {"ax": ("m/s^2", _rate(vx, run.restarts) - vy.value * yaw_rate.value)}
        if CHASSIS + "yaw_rate" in signals:
            derived["ay"] = "m/s^2", _rate(vy, run.restarts) + vx.value * yaw_rate.value
        if vy.value.any():
            derived["side_slip"] = "rad", np.arctan2(vy.value, np.maximum(np.abs(vx.value), 1.0))
        if missing := [name for name in derived if CHASSIS + name not in signals]:
            run.notes.append(f"Derived from the speeds and the yaw rate: {', '.join(missing)}.")
        for name in missing:
            run.derived.add(CHASSIS + name)
            signals.put(CHASSIS + name, derived[name][0], Signal(vx.time, derived[name][1]))
