"""The channels that the sensors node measures, and how one can fail."""

from typing import Literal

from pydantic import field_validator

from vd_core.errors import InputError, suggest
from vd_core.records import Record
from vd_core.schema import Model, setting
from vd_core.vehicle import WHEELS

ACCELERATION, RATE, SPIN, STEERING, STROKE, CHANNELS = 0, 3, 6, 10, 11, 15  # where each kind begins
_PLACES = [wheel.lower() for wheel in WHEELS]
_KINDS = {
    "accelerometer": (ACCELERATION, "xyz"),
    "gyro": (RATE, "xyz"),
    "wheel_speed": (SPIN, _PLACES),
    "steering": (STEERING, ""),
    "stroke": (STROKE, _PLACES),
}
# Each name's first channel, and one past its last.
SENSORS = {
    **{kind: (first, first + max(len(ends), 1)) for kind, (first, ends) in _KINDS.items()},
    **{
        f"{kind}_{end}": (first + i, first + i + 1)
        for kind, (first, ends) in _KINDS.items()
        for i, end in enumerate(ends)
    },
}


class SensorFault(Model):
    sensor: str = setting(
        "",
        "",
        "The sensor that fails, such as gyro_z, accelerometer_y, wheel_speed_fl or steering. A "
        "name such as gyro means all its channels.",
    )
    kind: Literal["stuck", "offset", "dropout"] | None = setting(
        None,
        "",
        "A `stuck` sensor keeps its last reading, `offset` adds to the reading, and `dropout` "
        "reads zero. The default is `offset` if an offset is given, and otherwise `stuck`.",
    )
    time: float = setting(0.0, "s", "Time at which the sensor fails.", ge=0)
    duration: float = setting(1e9, "s", "How long the sensor's fault lasts.", gt=0)
    offset: float = setting(
        0.0, "", "Error that an `offset` fault adds, in the sensor's unit.", ge=-1000, le=1000
    )

    @field_validator("sensor")
    @classmethod
    def _exists(cls, name: str) -> str:
        if name and name not in SENSORS:
            raise ValueError(f"no sensor is called '{name}'; {suggest(name, SENSORS)}")
        return name


class Failure(Record):
    first: int  # channel
    end: int
    start: float  # time
    stop: float
    stuck: bool
    silent: bool
    offset: float


def failure_of(fault: SensorFault) -> Failure:
    if not fault.sensor:
        raise InputError(f"sensors: a fault needs its sensor; {suggest('', SENSORS)}")
    first, end = SENSORS[fault.sensor]
    kind = fault.kind or ("offset" if fault.offset else "stuck")
    return Failure(
        first=first,
        end=end,
        start=fault.time,
        stop=fault.time + fault.duration,
        stuck=kind == "stuck",
        silent=kind == "dropout",
        offset=fault.offset if kind == "offset" else 0.0,
    )


def spoilt(failure: Failure, time: float, channel: int, reading: float, last: float) -> float:
    if not (failure.first <= channel < failure.end and failure.start <= time < failure.stop):
        return reading
    return last if failure.stuck else 0.0 if failure.silent else reading + failure.offset
