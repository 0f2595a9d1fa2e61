"""The numbers in a batch of CDR messages of any type, by the definition that the bag holds.

Messages whose strings and sequences have equal lengths have their numbers in the same places. So
one message is walked, and the rest are read as columns.
"""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rosbags.typesys import get_types_from_idl, get_types_from_msg

from vd_analysis.bags.storage import Batch, Channel, gather
from vd_core.errors import InputError
from vd_core.records import Array
from vd_core.ros.messages import (
    NANOSECONDS,
    definition_and_hash,
    field_notes,
    standard_unit,
    typestore,
)

MAX_DEPTH, MAX_ITEMS, MAX_COLUMNS, MAX_MESSAGE = 16, 64, 512, 2**16
MAX_VISITS = 20_000  # fields in one message
_CODES = {"bool": "u1", "byte": "u1", "octet": "u1", "char": "u1", "float32": "f4", "float64": "f8"}
_CODES |= {f"{u}int{8 * size}": f"{u or 'i'}{size}" for u in ("", "u") for size in (1, 2, 4, 8)}
STAMP = ("header.stamp.sec", "header.stamp.nanosec")


@dataclass
class _Walk:
    """Where the numbers and the length prefixes of one message lie."""

    types: dict[str, Any]
    data: bytes
    offset: int = 4
    visits: int = 0
    numbers: dict[str, tuple[int, str]] = field(default_factory=dict)
    prefixes: list[int] = field(default_factory=lambda: [0])  # the preamble gives the byte order

    @property
    def order(self) -> str:
        return "<" if self.data[1] & 1 else ">"

    def _take(self, size: int, count: int = 1) -> int:
        start = self.offset + (4 - self.offset) % size if count else self.offset
        self.offset = start + size * count
        if self.offset > len(self.data):
            raise ValueError("it is shorter than its definition")
        return start

    def _length(self) -> int:
        self.prefixes.append(self._take(4))
        return int(struct.unpack_from(f"{self.order}I", self.data, self.prefixes[-1])[0])

    def visit(self, name: str, kind: Any, detail: Any, depth: int = 0) -> None:
        self.visits += 1
        if depth > MAX_DEPTH or self.visits > MAX_VISITS:
            raise ValueError("it is nested too deeply, or has too many fields")
        if kind.name == "NAME":
            for member, (inner, about) in self.types[detail][1]:
                self.visit(f"{name}.{member}", inner, about, depth + 1)
        elif kind.name == "BASE" and detail[0] == "string":
            self._take(1, self._length())
        elif kind.name == "BASE":
            code = _CODES[detail[0]]
            self.numbers[name] = self._take(int(code[1])), self.order + code
        else:
            (inner, about), count = detail[0], detail[1] if kind.name == "ARRAY" else self._length()
            bulk = count > MAX_ITEMS or name.endswith("covariance")
            if bulk and inner.name == "BASE" and about[0] in _CODES:
                self._take(int(_CODES[about[0]][1]), count)
                return
            for index in range(count):
                self.visit(f"{name}[{index}]", inner, about, depth + 1)


def _embedded_types(channel: Channel) -> dict[str, Any]:
    if channel.encoding == "ros2msg":
        return dict(get_types_from_msg(channel.definition, channel.type_name))
    parts = (
        re.split(r"(?m)^=+\nIDL: .*$", channel.definition) if channel.encoding == "ros2idl" else []
    )
    return {
        name: kind
        for part in parts
        if part.strip()
        for name, kind in get_types_from_idl(part).items()
    }


class Decoder:
    """The columns of a topic are those of its first message."""

    def __init__(self, channel: Channel) -> None:
        self.type_name, self._definition = channel.type_name, channel.definition
        self.units: dict[str, str] = {}
        self.undecoded, self.problem = 0, ""
        embedded = {}
        with suppress(Exception):  # the parsers fail in many ways; a known type may serve instead
            embedded = _embedded_types(channel) if channel.definition else {}
        if self.type_name not in embedded:
            with suppress(InputError, ValueError):
                self._definition = definition_and_hash(self.type_name)[0]
        self._types = {**typestore().fielddefs, **embedded}
        if channel.serialization != "cdr" or self.type_name not in self._types:
            self.problem = "its type is not defined in the bag, or it is not CDR"
            self._types = {}

    def _unit(self, column: str) -> str:
        if self.type_name.startswith(("nav_msgs/", "sensor_msgs/", "geometry_msgs/")):
            return standard_unit(column)
        return str(field_notes(self._definition).get(column.partition("[")[0], {}).get("unit", ""))

    def _alike(self, messages: NDArray[np.uint8]) -> tuple[NDArray[np.bool_], dict[str, Any]]:
        """Which messages are laid out like the first, and their columns."""
        walk = _Walk(self._types, messages[0].tobytes())
        for member, description in self._types[self.type_name][1]:
            walk.visit(member, *description)
        prefixes = messages[:, np.add.outer(walk.prefixes, range(4)).ravel()]
        alike = (prefixes == prefixes[0]).all(axis=1)
        names = list(walk.numbers)[:MAX_COLUMNS]
        offsets = [walk.numbers[name][0] for name in names]
        formats = [walk.numbers[name][1] for name in names]
        layout = np.dtype(
            {"names": names, "formats": formats, "offsets": offsets, "itemsize": messages.shape[1]}
        )
        values = (messages if alike.all() else messages[alike]).view(layout)[:, 0]
        return alike, {name: values[name] for name in names}

    def decode(
        self, batch: Batch
    ) -> Iterator[tuple[NDArray[np.int64], NDArray[np.int64] | None, Array]]:
        """Groups of recording times, header stamps if the type has them, and rows."""
        for size in np.unique(batch.sizes).tolist():
            left = np.flatnonzero(batch.sizes == size)
            while len(left) and self._types and 4 <= size <= MAX_MESSAGE:
                try:
                    alike, columns = self._alike(gather(batch.buffer, batch.starts[left], size))
                except (ValueError, KeyError) as error:
                    self.problem = self.problem or str(error)
                    break
                stamps = None
                if all(name in columns for name in STAMP):
                    seconds, nanoseconds = (columns.pop(name).astype(np.int64) for name in STAMP)
                    stamps = seconds * NANOSECONDS + nanoseconds
                self.units = self.units or {name: self._unit(name) for name in columns}
                rows = np.empty((alike.sum(), len(self.units)), order="F")
                for index, name in enumerate(self.units):
                    rows[:, index] = columns.get(name, np.nan)
                yield batch.times[left[alike]], stamps, rows
                left = left[~alike]
            self.undecoded += len(left)
