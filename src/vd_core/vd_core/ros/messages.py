"""Message layouts from the .msg files, and their CDR bytes.

Blocks exchange messages made of a header and float64 values. On the wire those values lie in one
run, so a message converts to and from a NumPy row with no work for each field.
"""

import os
import re
import struct
import sys
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vd_core.errors import InputError
from vd_core.records import Array, record_dtype

NANOSECONDS = 1_000_000_000
# A field's comment: [unit, low..high, held] description. Range and "held" are optional.
_NOTE = re.compile(
    r"^\S+\s+(\w+)\s*#\s*\[([^],]*)(?:, *(\S+?)\.\.([^], ]+))?(, *held)?\] *(.*)$", re.M
)
_STANDARD_UNITS = {
    r"position\.[xyz]$": "m",
    r"twist\.linear\.[xyz]$": "m/s",
    r"(twist\.angular|angular_velocity)\.[xyz]$": "rad/s",
    r"linear_acceleration\.[xyz]$": "m/s^2",
    r"orientation\.[xyzw]$": "1",
}
_FRAMES = {"nav_msgs/msg/Odometry": ("odom", "base_link")}
_sources: dict[str, str] = {}  # the .msg files read so far, with the comments that give the units


def vd_msgs_source() -> Path:
    """The source of vd_msgs: inside an installed wheel, or beside this package in a checkout."""
    here = Path(__file__).resolve().parents[1]
    return here / "vd_msgs" if (here / "vd_msgs").is_dir() else here.parents[1] / "vd_msgs"


def _definition(type_name: str) -> str:
    if not re.fullmatch(r"\w+/msg/\w+", type_name):
        raise InputError(f"'{type_name}' is no message type; write one as my_msgs/msg/Battery")
    package, _, name = type_name.split("/")
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    folders = [Path(prefix, "share", package) for prefix in prefixes]
    for folder in [vd_msgs_source()] * (package == "vd_msgs") + folders:
        if (path := folder / "msg" / f"{name}.msg").is_file():
            return path.read_text(encoding="utf-8")
    raise InputError(f"no definition of {type_name}; build {package} and source its workspace")


@cache
def typestore() -> Any:
    """The types of ROS 2 Jazzy, and those that `layout` has read."""
    from rosbags.typesys import Stores, get_typestore

    return get_typestore(Stores.ROS2_JAZZY)


@dataclass(frozen=True)
class Column:
    """One number in a message, such as `load[2]`, with what its .msg comment says of it."""

    name: str
    unit: str = ""
    low: float = -sys.float_info.max
    high: float = sys.float_info.max
    description: str = ""
    held: bool = False  # keeps its last value when messages stop, where others go to zero


@dataclass(frozen=True, eq=False)
class Layout:
    type_name: str
    fields: list[tuple[Any, ...]]
    columns: list[Column]
    frames: tuple[str, ...]  # the header's frame_id, then any other strings

    @cached_property
    def units(self) -> dict[str, str]:
        return {column.name: column.unit for column in self.columns}

    @cached_property
    def low(self) -> Array:
        return np.array([column.low for column in self.columns])

    @cached_property
    def high(self) -> Array:
        return np.array([column.high for column in self.columns])

    @cached_property
    def _held(self) -> NDArray[np.bool_]:
        return np.array([column.held for column in self.columns])

    @cached_property
    def emergency(self) -> int | None:
        """The column that asks for an emergency stop, if there is one."""
        return list(self.units).index("emergency") if "emergency" in self.units else None

    def is_emergency(self, row: Array) -> bool:
        return self.emergency is not None and bool(row[self.emergency] > 0.5)

    def safe(self, row: Array) -> Array:
        """What stands in for a message once its publisher has gone silent."""
        return np.where(self._held, row, 0.0)

    def fault(self, row: Array) -> str | None:
        """Name the first value that is not finite or is outside its range."""
        above, below = row >= self.low, row <= self.high
        if 0 not in above.tobytes() + below.tobytes():  # several times faster than `all`
            return None
        index = int((above & below).argmin())
        column, value = self.columns[index], row[index]
        if not np.isfinite(value):
            return f"{column.name} is {value}"
        return f"{column.name} is {value:.4g}, outside {column.low:g} to {column.high:g}"

    @cached_property
    def _after_stamp(self) -> bytes:
        data = b""
        for frame in self.frames:
            data += bytes(-len(data) % 4) + struct.pack("<I", len(frame) + 1)
            data += frame.encode() + b"\0"
        return data + bytes(-len(data) % 8)

    def encode(self, stamp: int, row: Array) -> bytes:
        head = struct.pack("<4siI", b"\0\1\0\0", *divmod(stamp, NANOSECONDS))
        return head + self._after_stamp + row.tobytes()

    def encode_all(self, stamps: NDArray[np.int64], rows: Array) -> NDArray[np.uint8]:
        """The same, as a row of bytes for each message."""
        blank = np.frombuffer(self.encode(0, np.zeros(len(self.columns))), np.uint8)
        data = np.tile(blank, (len(stamps), 1))
        data[:, 4:12].view("<i4")[:] = np.column_stack(np.divmod(stamps, NANOSECONDS))
        data[:, 12 + len(self._after_stamp) :].view("<f8")[:] = rows
        return data

    def decode(self, data: bytes) -> tuple[int, Array]:
        """The stamp in nanoseconds and the values. Raises ValueError if the bytes do not fit."""
        order = "<" if data[1] else ">"
        offset = 8  # counted, as CDR aligns, from the end of the four-byte preamble
        try:
            seconds, nanoseconds = struct.unpack_from(f"{order}iI", data, 4)
            for _ in self.frames:
                offset += -offset % 4
                offset += 4 + struct.unpack_from(f"{order}I", data, 4 + offset)[0]
        except struct.error as error:
            raise ValueError(error) from None
        row: NDArray[Any] = np.frombuffer(
            data, f"{order}f8", len(self.columns), 4 + offset + -offset % 8
        )
        return seconds * NANOSECONDS + nanoseconds, row


def _numeric_fields(type_name: str, members: list[Any]) -> list[tuple[Any, ...]]:
    fields: list[tuple[Any, ...]] = []
    for name, (kind, detail) in members:
        if kind.name == "NAME":
            nested = _numeric_fields(detail, members_of(detail))
            fields.append((name, record_dtype(nested)))
        elif kind.name == "BASE" and detail[0] == "float64":
            fields.append((name, np.float64))
        elif kind.name == "ARRAY" and detail[0][1][0] == "float64":
            fields.append((name, np.float64, (detail[1],)))
        else:
            raise InputError(
                f"{type_name}: {name}: a block's message holds a header, then float64 values, "
                "fixed-size float64 arrays or messages made of those"
            )
    return fields


def members_of(type_name: str) -> list[Any]:
    """The names and types of the fields, as rosbags describes them."""
    from rosbags.typesys import get_types_from_msg

    store = typestore()
    if type_name not in store.fielddefs:
        _sources[type_name] = _definition(type_name)
        store.register(get_types_from_msg(_sources[type_name], type_name))
    return list(store.fielddefs[type_name][1])


def source_of(type_name: str) -> str:
    """The text of its .msg file; empty for a type of ROS's own."""
    members_of(type_name)
    return _sources.get(type_name, "")


def _column_names(dtype: np.dtype[Any], name: str = "") -> list[str]:
    if dtype.names:
        parts = [_column_names(dtype[field], f"{name}.{field}") for field in dtype.names]
        return [column.lstrip(".") for part in parts for column in part]
    return [f"{name}[{i}]" for i in range(dtype.shape[0])] if dtype.shape else [name]


def standard_unit(column: str) -> str:
    """Of a field of ROS's own geometry messages, whose comments do not give it."""
    return next((unit for end, unit in _STANDARD_UNITS.items() if re.search(end, column)), "")


@cache
def field_notes(definition: str) -> dict[str, dict[str, Any]]:
    """What the comments of a .msg file say of each field."""
    notes: dict[str, dict[str, Any]] = {}
    for field, unit, low, high, held, words in _NOTE.findall(definition):
        limits = {"low": float(low), "high": float(high)} if low else {}
        notes[field] = {"unit": unit, "description": words, "held": bool(held), **limits}
    return notes


@cache
def layout(type_name: str) -> Layout:
    """The layout of a type such as `vd_msgs/msg/ChassisState`."""
    members = members_of(type_name)
    if members[0][0] != "header":
        raise InputError(f"{type_name}: a block's message starts with 'std_msgs/Header header'")
    frames = _FRAMES.get(type_name, ("base_link",))
    fields = _numeric_fields(type_name, members[len(frames) :])
    notes = field_notes(source_of(type_name))
    names = _column_names(record_dtype(fields))
    columns = [
        Column(name, **notes.get(name.partition("[")[0], {"unit": standard_unit(name)}))
        for name in names
    ]
    return Layout(type_name, fields, columns, frames)


def frame_in(namespace: str, frame: str) -> str:
    """`base_link` as `car1/base_link`, so that the frames of two cars differ."""
    return f"{namespace.strip('/')}/{frame}".lstrip("/")


@cache
def layout_in(namespace: str, type_name: str) -> Layout:
    """The layout with which a node of this namespace writes its messages."""
    plain = layout(type_name)
    return replace(plain, frames=tuple(frame_in(namespace, frame) for frame in plain.frames))


@cache
def learn_type(type_name: str) -> None:
    """Put a type in the type store, with all that it uses."""
    for _, (kind, detail) in members_of(type_name):
        kind, detail = (kind, detail) if kind.name in ("BASE", "NAME") else detail[0]
        if kind.name == "NAME":
            learn_type(detail)


def definition_and_hash(type_name: str) -> tuple[str, str]:
    """What a bag embeds for a type: its definition with all that it uses, and its RIHS01 hash."""
    store = typestore()
    learn_type(type_name)
    own, rule, used = store.generate_msgdef(type_name, ros_version=2)[0].partition("=" * 80)
    return _sources.get(type_name, own) + rule + used, store.hash_rihs01(type_name)
