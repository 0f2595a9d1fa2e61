"""A map: the file that says which columns or topics hold which signals."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from vd_core.errors import InputError, suggest
from vd_core.files.documents import FORMAT, check_format
from vd_core.files.yaml_file import place_of, read_yaml
from vd_core.ros.messages import Column, layout
from vd_core.schema import Model, setting, validate
from vd_core.topics import TOPICS

CHASSIS, PLACE = "state/chassis.", "odom.pose.pose.position."
HAND_ANGLE = "state/steering.hand_angle"
ROAD_WHEEL_ANGLE = "state/wheels.steer_angle"  # in a map, this stands for both front wheels
FRONT_WHEELS = (f"{ROAD_WHEEL_ANGLE}[0]", f"{ROAD_WHEEL_ANGLE}[1]")
LATITUDE, LONGITUDE = "gps.latitude", "gps.longitude"


class Source(Model):
    source: str = setting(
        ..., "", "The name of the log's column or channel, or a bag's `/topic.field`."
    )
    unit: str = setting(
        "", "", "The channel's unit, if the log states none. It cannot override a stated unit."
    )
    sign: Literal[1, -1] = setting(
        1, "", "Use -1 if the channel's positive direction is opposite to the signal's."
    )
    scale: float = setting(1.0, "1", "An extra factor that multiplies the channel's values.", gt=0)
    offset: float = setting(0.0, "SI", "A value added after `sign` and `scale` are applied.")

    def convert(self, values: Any, factor: float) -> Any:
        return self.sign * self.scale * factor * values + self.offset


class Mounting(Model):
    """A sensor that was square with the car is rolled, pitched and yawed, in that order."""

    roll_deg: float = setting(
        0.0,
        "deg",
        "Rotation about the car's forward axis, positive with the left side up.",
        ge=-360,
        le=360,
    )
    pitch_deg: float = setting(
        0.0, "deg", "Rotation about the car's leftward axis, positive nose down.", ge=-360, le=360
    )
    yaw_deg: float = setting(
        0.0, "deg", "Rotation about the car's upward axis, positive to the left.", ge=-360, le=360
    )
    x: float = setting(0.0, "m", "Distance ahead of the centre of gravity.", ge=-20, le=20)
    y: float = setting(0.0, "m", "Distance to the left of the centre of gravity.", ge=-5, le=5)


def _as_source(value: Any) -> Any:
    return {"source": value} if isinstance(value, str) else value


class SignalMap(Model):
    time: Annotated[Source | None, BeforeValidator(_as_source)] = setting(
        None, "", "The log's time column, given by its name or by the keys of a source."
    )
    signals: dict[str, Annotated[Source | None, BeforeValidator(_as_source)]] = setting(
        {},
        "",
        "Each signal's channel, by name or by the keys of a source. `null` omits the signal.",
    )
    imu_mounting: Mounting = setting(
        Mounting(), "", "How the sensor that measures accelerations and angular rates is mounted."
    )
    speed_mounting: Mounting = setting(
        Mounting(), "", "How the sensor that measures `vx`, `vy` or side slip is mounted."
    )
    speed_frame: Literal["car", "world"] = setting(
        "car", "", "Whether `vx` and `vy` are along the car's axes or axes fixed to the ground."
    )


def suite_columns() -> dict[str, Column]:
    return {f"{topic}.{c.name}": c for topic, kind in TOPICS.items() for c in layout(kind).columns}


def signal_units() -> dict[str, str]:
    """Every signal that a map can give, with its SI unit."""
    units = {name: column.unit for name, column in suite_columns().items()}
    return units | dict.fromkeys((ROAD_WHEEL_ANGLE, LATITUDE, LONGITUDE), "rad")


def read_map(path: Path | None) -> SignalMap:
    if path is None:
        return SignalMap()
    tree, known = read_yaml(path), signal_units()
    check_format(tree.pop("format", FORMAT), str(path))
    if isinstance(signals := tree.pop("signals", None) or {}, dict):
        # A note's line works wherever it is pasted, and replaces the entry that it mends.
        signals |= {name: tree.pop(name) for name in list(tree) if name in known}
    mapping = validate(SignalMap, tree | {"signals": signals}, str(path))
    if mapping.time and mapping.time.sign < 0:
        raise InputError(f"{path}: time.sign: time cannot run backwards")
    for name in signals:
        if name not in known:
            whole = [each for each in known if each.endswith(f".{name}")]
            hint = f"did you mean '{whole[0]}'?" if whole else suggest(name, known)
            raise InputError(f"{place_of(name)}: the suite has no signal '{name}'; {hint:.300}")
    return mapping
