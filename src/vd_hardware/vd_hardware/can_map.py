"""The map that ties a DBC's signals to the fields of the suite's topics."""

import logging
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Annotated, Any, Literal

import cantools
from pydantic import BeforeValidator

from vd_core.errors import InputError, suggest
from vd_core.files.documents import Library, merge
from vd_core.files.text import read_text
from vd_core.files.units import choices, factor_to
from vd_core.files.yaml_file import path_of, place_of
from vd_core.ros.messages import layout
from vd_core.schema import Model, setting, validate
from vd_core.topics import TOPICS

MAPS = Library("map", Path(__file__).parent / "maps")
MAX_DBC_BYTES = 16 * 2**20


class SignalMap(Model):
    field: str = setting(..., "", "As `topic.field`. Signals that share a field add up.")
    unit: str = setting("", "", "The signal's, where the DBC has none or a wrong one.")
    sign: Literal[1, -1] = setting(1, "", "-1 where the bus counts the other way.")
    scale: float = setting(1.0, "1", "A further factor, such as a gear ratio.", gt=0)
    offset: float = setting(0.0, "SI", "Added last.")


def _as_list(value: Any) -> Any:
    items = value if isinstance(value, list) else [value]
    return [{"field": item} if isinstance(item, str) else item for item in items]


class Checksum(Model):
    signal: str = setting(..., "", "One whole byte of the frame.")
    algorithm: Literal["sum8", "xor8", "crc8_j1850", "crc8_autosar", "toyota"] = setting(
        ..., "", "Over the frame's other bytes."
    )


class FrameMap(Model):
    direction: Literal["receive", "send"] = setting("receive", "", "As the computer sees it.")
    period: float = setting(0.01, "s", "At which its sender sends it.", ge=0.001, le=10)
    timeout: float = setting(0.1, "s", "Age at which it is stale.", ge=0.002, le=60)
    counter: str = setting("", "", "The signal that counts up with each frame.")
    checksum: Checksum | None = None
    signals: dict[str, Annotated[list[SignalMap], BeforeValidator(_as_list)]] = setting(
        ...,
        "",
        "For each signal a field's name, the keys below, or a list of either.",
        min_length=1,
    )


class CanMap(Model):
    description: str = setting("", "", "Free text.")
    dbc: str = setting("", "", "The DBC file, relative to the map.")
    wheel_radius: float = setting(0.0, "m", "Turns a wheel speed such as km/h into `spin`.", ge=0)
    frames: dict[str, FrameMap | None] = setting(..., "", "By their names in the DBC.")


@dataclass(frozen=True)
class Tie:
    """field = factor * signal + offset"""

    signal: Any
    topic: str
    column: int
    factor: float
    offset: float


@dataclass(frozen=True)
class Frame:
    message: Any  # cantools' own
    settings: FrameMap
    ties: list[Tie]
    checksum_byte: int | None

    @property
    def topics(self) -> list[str]:
        return list(dict.fromkeys(tie.topic for tie in self.ties))


def _database(path: Path) -> Any:
    logging.getLogger("cantools").setLevel(logging.ERROR)
    try:
        return cantools.database.load_string(read_text(path, MAX_DBC_BYTES), "dbc", strict=False)
    except (cantools.database.errors.Error, ValueError) as error:
        raise InputError(f"{path}: not a DBC file: {error!s:.200}") from None


def _named(items: Any, name: str, kind: str, where: str) -> Any:
    known = {item.name: item for item in items}
    if name not in known:
        raise InputError(
            f"{where}: the DBC has no {kind} '{name}' here; {suggest(name, known):.300}"
        )
    return known[name]


def _tie(signal: Any, entry: SignalMap, wheel_radius: float, where: str) -> Tie:
    topic, _, field = entry.field.partition(".")
    if topic not in TOPICS:
        raise InputError(f"{where}: no topic is called '{topic}'; {suggest(topic, TOPICS)}")
    units = layout(TOPICS[topic]).units
    if field not in units:
        raise InputError(f"{where}: {topic} has no field '{field}'; {suggest(field, units)}")
    si, unit = units[field], entry.unit or signal.unit or ""
    factor = factor_to(si, unit) if unit or si not in ("1", "") else 1.0
    if factor is None and field.startswith("spin") and (speed := factor_to("m/s", unit)):
        if not wheel_radius:
            raise InputError(f"{where}: to turn {unit} into spin, give the map a wheel_radius")
        factor = speed / wheel_radius
    if factor is None:
        raise InputError(
            f"{where}: '{unit}' is no unit for {entry.field}; set its unit to one of {choices(si)}"
        )
    return Tie(
        signal, topic, list(units).index(field), factor * entry.sign * entry.scale, entry.offset
    )


def _frame(message: Any, settings: FrameMap, wheel_radius: float, where: str) -> Frame:
    ties = [
        _tie(_named(message.signals, name, "signal", where), entry, wheel_radius, f"{where}.{name}")
        for name, entries in settings.signals.items()
        for entry in entries
    ]
    if message.is_multiplexed():
        raise InputError(f"{where}: multiplexed frames are not supported")
    try:
        message.decode(bytes(message.length))
    except cantools.database.errors.Error as error:
        raise InputError(
            f"{where}: its signals do not fit its length in the DBC: {error}"
        ) from None
    if settings.counter:
        _named(message.signals, settings.counter, "signal", where)
    byte = None
    if settings.checksum:
        signal = _named(message.signals, settings.checksum.signal, "signal", where)
        if signal.length != 8 or signal.start % 8 != (
            7 if signal.byte_order == "big_endian" else 0
        ):
            raise InputError(f"{where}: the checksum {signal.name} must fill exactly one byte")
        byte = signal.start // 8
    sent = [(tie.topic, tie.column) for tie in ties] + [tie.signal.name for tie in ties]
    if settings.direction == "send" and len(set(sent)) < len(sent):
        raise InputError(f"{where}: a frame to send ties each signal to a field of its own")
    return Frame(message, settings, ties, byte)


def load_map(source: str, dbc: Path | None = None) -> list[Frame]:
    tree = reduce(merge, MAPS.layers(source))
    settings = validate(CanMap, tree, source)
    if not (dbc or settings.dbc):
        raise InputError(f"{source}: dbc: name the DBC file in the map, or give --dbc")
    database, frames = _database(dbc or path_of(tree["dbc"])), []
    for name in tree["frames"]:
        where = f"{place_of(name, source)}: frames.{name}"
        if entry := settings.frames[name]:
            message = _named(database.messages, name, "frame", where)
            frames.append(_frame(message, entry, settings.wheel_radius, where))
    sent, received = (
        {t for f in frames if f.settings.direction == d for t in f.topics}
        for d in ("send", "receive")
    )
    if both := sent & received:
        raise InputError(f"{source}: {min(both)} is both sent and received; a topic goes one way")
    return frames


def going(frames: list[Frame], direction: str) -> list[Frame]:
    return [frame for frame in frames if frame.settings.direction == direction]
