"""From what a sensor reads where it is mounted, to the motion at the centre of gravity."""

import numpy as np
from transforms3d.euler import euler2mat

from vd_analysis.attitude import quaternions_at
from vd_analysis.logs.derived import SMOOTHING
from vd_analysis.logs.map_file import CHASSIS, Mounting, SignalMap
from vd_analysis.logs.reading import Reading
from vd_analysis.logs.standard_messages import ORIENTATION
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.errors import InputError
from vd_core.numerics import GRAVITY
from vd_core.records import Array

ACCELERATIONS = tuple(CHASSIS + name for name in ("ax", "ay", "az"))
RATES = tuple(CHASSIS + name for name in ("roll_rate", "pitch_rate", "yaw_rate"))
SPEEDS, SIDE_SLIP = (CHASSIS + "vx", CHASSIS + "vy"), CHASSIS + "side_slip"


def rotation_of(mounting: Mounting) -> Array:
    """From the sensor's axes to the car's."""
    angles = np.radians([mounting.roll_deg, mounting.pitch_deg, mounting.yaw_deg])
    return np.asarray(np.round(euler2mat(*angles), 15))


def _turn(reading: Reading, names: tuple[str, ...], rotation: Array, rest: Array) -> None:
    """Along an axis of the car that no channel covers, the vector is taken to be as at `rest`."""
    given = {axis: signal for axis, name in enumerate(names) if (signal := reading.get(name))}
    if not given:
        return
    time, seen = next(iter(given.values())).time, rotation[:, list(given)].T
    covered = sorted(np.argsort(-np.abs(seen).max(axis=0), kind="stable")[: len(given)])
    others = [axis for axis in range(3) if axis not in covered]
    read = np.array([signal.at(time) for signal in given.values()])
    values = np.linalg.pinv(seen[:, covered]) @ (read - (seen[:, others] @ rest[others])[:, None])
    unit = reading.run.signals.unit(names[next(iter(given))])
    origins = [reading.origins.get(names[axis]) for axis in given]
    for axis in given:
        reading.leave_out(names[axis])
    for axis, row in zip(covered, values, strict=True):
        if axis < len(names):
            reading.run.signals.put(names[axis], unit, Signal(time, row))
            if origin := origins[np.abs(seen[:, axis]).argmax()]:
                reading.origins[names[axis]] = origin


def up_by_orientation(reading: Reading) -> tuple[Array, Array] | None:
    """Times, and the upward direction in the sensor's axes, if roll and pitch are an `Imu`'s."""
    roll, pitch = reading.get(CHASSIS + "roll"), reading.get(CHASSIS + "pitch")
    origin = reading.origins.get(CHASSIS + "roll")
    if not (roll and pitch and origin) or origin.key or ".pose." in origin.entry.source:
        return None
    level = np.cos(tilt := pitch.at(roll.time))
    up = [-np.sin(tilt), level * np.sin(roll.value), level * np.cos(roll.value)]
    return roll.time, np.array(up)


def _turn_attitude(reading: Reading, rotation: Array) -> None:
    """A sensor that knows its own mounting gives the car's attitude, which is left alone."""
    if (found := up_by_orientation(reading)) is None:
        return
    time, (x, y, z) = found[0], rotation @ found[1]
    if z.mean() > found[1][2].mean() - 0.05:
        reading.change(CHASSIS + "roll", Signal(time, np.arctan2(y, z)))
        reading.change(CHASSIS + "pitch", Signal(time, np.arctan2(-x, np.hypot(y, z))))


def _yaw_rate(reading: Reading, key: str) -> Signal:
    if not (yaw_rate := reading.get(CHASSIS + "yaw_rate")):
        raise InputError(f"map: {key}: its x and y need a yaw rate, which this log lacks")
    return yaw_rate


def _add(reading: Reading, name: str, time: Array, change: Array) -> None:
    if signal := reading.get(name):
        reading.change(
            name, Signal(signal.time, signal.value + np.interp(signal.time, time, change))
        )


def _mount_imu(reading: Reading, mounting: Mounting) -> None:
    if not np.array_equal(rotation := rotation_of(mounting), np.eye(3)):
        vertical = reading.get(ACCELERATIONS[2])
        _turn(reading, ACCELERATIONS, rotation, np.array([0, 0, GRAVITY * (not vertical)]))
        _turn(reading, RATES, rotation, np.zeros(3))
        _turn_attitude(reading, rotation)
    if mounting.x or mounting.y:
        rate = _yaw_rate(reading, "imu_mounting")
        swing, quickening = rate.value**2, rate.rate(SMOOTHING).value
        _add(reading, ACCELERATIONS[0], rate.time, swing * mounting.x + quickening * mounting.y)
        _add(reading, ACCELERATIONS[1], rate.time, swing * mounting.y - quickening * mounting.x)


def _mount_speed(reading: Reading, mounting: Mounting) -> None:
    if mounting == Mounting() or not (vx := reading.get(SPEEDS[0])):
        return
    if slip := reading.get(SIDE_SLIP):  # it is derived again, at the centre of gravity
        if not reading.get(SPEEDS[1]):
            across = np.abs(vx.value) * np.tan(slip.at(vx.time))
            reading.run.signals.put(SPEEDS[1], "m/s", Signal(vx.time, across))
        reading.leave_out(SIDE_SLIP)
    _turn(reading, SPEEDS, rotation_of(mounting), np.zeros(3))
    if mounting.x or mounting.y:
        rate = _yaw_rate(reading, "speed_mounting")
        _add(reading, SPEEDS[0], rate.time, rate.value * mounting.y)
        _add(reading, SPEEDS[1], rate.time, -rate.value * mounting.x)


def heading_of(reading: Reading) -> Signal | None:
    """The yaw of the pose, with no leaps of a whole turn."""
    try:
        time = reading.run.signals[f"{ORIENTATION}.w"].time
        quaternions = quaternions_at(reading.run.signals, ORIENTATION, time)
    except MissingSignalError:
        return None
    if not quaternions[:, 1:].any():
        return None
    w, x, y, z = quaternions.T
    return Signal(time, np.unwrap(np.arctan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)))


def _out_of_world(reading: Reading) -> None:
    """With no heading, only the size of the speed can be known."""
    east, north = map(reading.get, SPEEDS)
    if not (east and north):
        raise InputError("map: speed_frame: world needs both vx and vy")
    velocity = east.value + 1j * north.at(east.time)
    if heading := heading_of(reading):
        velocity = velocity * np.exp(-1j * heading.at(east.time))
        reading.change(SPEEDS[1], Signal(east.time, velocity.imag))
    else:
        velocity = np.abs(velocity)
        reading.leave_out(SPEEDS[1])
    reading.change(SPEEDS[0], Signal(east.time, velocity.real))


def apply_mountings(reading: Reading, mapping: SignalMap) -> None:
    _mount_imu(reading, mapping.imu_mounting)
    if mapping.speed_frame == "world":
        _out_of_world(reading)
    _mount_speed(reading, mapping.speed_mounting)


def take_out_gravity(reading: Reading) -> None:
    """An accelerometer at rest reads 1 g upwards, where the suite's `az` is 0."""
    if (az := reading.get(ACCELERATIONS[2])) and abs(np.median(az.value) / GRAVITY - 1) < 0.3:
        reading.change(ACCELERATIONS[2], Signal(az.time, az.value - GRAVITY))
