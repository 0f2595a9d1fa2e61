"""The names under which loggers and people save a car's signals."""

import re
from dataclasses import dataclass
from functools import cache

from vd_analysis.logs.map_file import (
    CHASSIS,
    FRONT_WHEELS,
    HAND_ANGLE,
    LATITUDE,
    LONGITUDE,
    PLACE,
    ROAD_WHEEL_ANGLE,
)
from vd_core.files.units import plain_name


def _along(axis: str, forms: str) -> str:
    return forms.replace("{}", axis)


def _acceleration(*ways: str) -> str:
    forms = (
        "{} acceleration, {} accel, {} acc, acceleration {}, accel {}, acc {}, g force {}, "
        "cg accel {}, vehicle acceleration {}, {} g, g {}, a {}"
    )
    return ", ".join(_along(way, forms) for way in ways)


_ACCELEROMETER = (
    "acc {}, accel {}, acceleration {}, accelerometer {}, {} acc, {} accel, {} acceleration, "
    "g force {}, +linear acceleration {}"
)
_GYRO = (
    "gyro {}, gyr {}, gyroscope {}, {} gyro, {} rate of rotation, {} rotation gyroscope, "
    "omega {}, +angular velocity {}"
)

# The best come first. The very first is the suite's own, and so is in SI unless the file says
# otherwise. A mark in front of a name says more of it:
#   + likewise in SI, and may end a longer name    ? counts only with a unit that fits
#   - usually positive to the right                ~ may be of the hand wheel or the road wheels
# After the semicolon come names along a sensor's own axes, which need not be the car's.
_NAMES = {
    CHASSIS + "vx": "vx, speed, ground speed, velocity, vehicle speed, gps speed, v, veh speed, "
    "veh spd, car speed, corr speed, speed over ground, longitudinal speed, speed kph, "
    "longitudinal velocity, velocity forward, forward velocity, vel x, velocity x, +car v, vel, "
    "+twist linear x, geschwindigkeit, drive speed, target speed, v cyc, ?wheel speed, "
    "?wheel speed fl, ?wheel spd fl",
    CHASSIS + "vy": "vy, lateral speed, lateral velocity, velocity lateral, vel y, velocity y, "
    "+twist linear y",
    CHASSIS + "yaw_rate": "yaw_rate, yaw velocity, gyro yaw velocity, vehicle yaw rate, rate yaw, "
    "chassis yaw rate, gierrate, psi dot, +twist angular z, ?-gps gyro, ?omega, ?r, ?yaw, ?avz; "
    + _along("z", _GYRO),
    CHASSIS + "roll_rate": "roll_rate, roll velocity, gyro roll velocity, ?roll; "
    + _along("x", _GYRO),
    CHASSIS + "pitch_rate": "pitch_rate, pitch velocity, gyro pitch velocity, ?pitch; "
    + _along("y", _GYRO),
    CHASSIS + "side_slip": "side_slip, beta, side slip angle, body slip angle, ?slip angle",
    CHASSIS + "ax": f"ax, gps lon acc, {_acceleration('longitudinal', 'long', 'lon', 'inline')}; "
    + _along("x", _ACCELEROMETER),
    CHASSIS + "ay": f"ay, -gps lat acc, {_acceleration('lateral', 'lat')}; "
    + _along("y", _ACCELEROMETER),
    CHASSIS + "az": f"az, {_acceleration('vertical', 'vert')}; " + _along("z", _ACCELEROMETER),
    CHASSIS + "roll": "roll, roll angle",
    CHASSIS + "pitch": "pitch, pitch angle",
    HAND_ANGLE: "hand_angle, hand wheel, hand wheel angle, steering wheel angle, swa, "
    "steering wheel, steer wheel angle, lenkradwinkel, steering wh, ~steering angle, "
    "~steered angle, ~steer angle, ~steer ang, ~steering pos, ~steering, ~steer, ~lenkwinkel",
    "state/steering.hand_torque": "hand_torque, steering torque, steering wheel torque",
    ROAD_WHEEL_ANGLE: "road_wheel_angle, front wheel angle, steering tire angle, ?delta, ?delta f",
    PLACE + "x": "x, +position x, pos x, x position, x pos, ?east, ?easting",
    PLACE + "y": "y, +position y, pos y, y position, y pos, ?north, ?northing",
    LATITUDE: "latitude, lat, pos lat",
    LONGITUDE: "longitude, lon, long, lng, pos lon",
}
_DEVICE = re.compile(
    r"(?i)^(ecu|imu|gps|gnss|obd|can|esp|ins|vbox)|[-_ (]+(obd|calc|gps|can|filt)\)?$|-(acc|gyro)$"
)
_OTHER_THING = re.compile("(?i)ref|target|cmd|command|desired|request|setp|engine|motor|wind|wheel")


@dataclass(frozen=True, order=True)
class Match:
    sensor_axes: bool
    rank: tuple[int, int]  # the lower, the better
    signal: str
    marks: str


@cache
def _aliases() -> dict[str, list[tuple[bool, int, str, str]]]:
    found: dict[str, list[tuple[bool, int, str, str]]] = {}
    for signal, text in _NAMES.items():
        for sensor, part in enumerate(text.split(";")):
            for rank, alias in enumerate(map(str.strip, part.split(","))):
                marks = re.split(r"\w", alias)[0] + "=" * (not rank and not sensor)
                found.setdefault(plain_name(alias), []).append((bool(sensor), rank, signal, marks))
    return found


def matches(name: str) -> list[Match]:
    """The signals that a channel may be. `Bus.Frame.Speed` and `ECU Speed` count as `Speed`."""
    whole = plain_name(name := name.partition("\\")[0])
    *owners, leaf = re.split(r"[./:]+", name.strip("./:"))
    shorter = [plain_name(_DEVICE.sub("", name, count=1))]
    if owners and not _OTHER_THING.search(" ".join(owners)):
        ends = (a for a, meant in _aliases().items() if "+" in meant[0][3] and whole.endswith(a))
        shorter += [*ends, plain_name(leaf)]
    for level, spelling in enumerate([whole, *(each for each in shorter if len(each) > 1)]):
        if meanings := _aliases().get(spelling):
            return [Match(axes, (level, rank), name, marks) for axes, rank, name, marks in meanings]
    return []


ALIASES = {
    signal: tuple(alias.strip(" +?-~") for alias in re.split("[,;]", text))
    for key, text in _NAMES.items()
    for signal in (FRONT_WHEELS if key == ROAD_WHEEL_ANGLE else (key,))
}
