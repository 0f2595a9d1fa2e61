"""The numbers in a batch of CDR or ROS 1 messages, by the definition that the bag holds.

Messages whose strings and sequences have equal lengths have their numbers in the same places. So
one message is walked, and the rest are read as columns.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vd_analysis.bags.batches import Batch, Channel, Integers, gather
from vd_analysis.bags.definitions import Definitions, definitions_for
from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS, field_notes, standard_unit

MAX_DEPTH, MAX_ITEMS, MAX_COLUMNS, MAX_MESSAGE = 16, 64, 512, 2**16
MAX_VISITS = 20_000  # fields in one message
AT_ONCE = 4096  # messages that are compared with one, so that many layouts take no quadratic time
_CODES = {"bool": "u1", "byte": "u1", "octet": "u1", "char": "u1", "float32": "f4", "float64": "f8"}
_CODES |= {f"{u}int{8 * size}": f"{u or 'i'}{size}" for u in ("", "u") for size in (1, 2, 4, 8)}
_LETTERS = {"string": 1, "wstring": 4}  # bytes for each, as Fast DDS and Cyclone DDS send them
STAMP = ("header.stamp.sec", "header.stamp.nanosec")
Columns = dict[str, NDArray[Any]]


@dataclass
class _Walk:
    """Where the numbers and the length prefixes of one message lie.

    ROS 1's form is little-endian CDR with no preamble, no padding and no byte for an empty type.
    """

    types: Definitions
    data: bytes
    ros1: bool
    order: str = "<"
    offset: int = 0
    visits: int = 0
    numbers: dict[str, tuple[int, str]] = field(default_factory=dict)
    prefixes: list[int] = field(default_factory=list)

    def _take(self, size: int, count: int = 1) -> int:
        start = self.offset + ((4 - self.offset) % size if count and not self.ros1 else 0)
        self.offset = start + size * count
        if self.offset > len(self.data):
            raise ValueError("they are shorter than their definition")
        return start

    def _length(self) -> int:
        self.prefixes.append(self._take(4))
        return int(struct.unpack_from(f"{self.order}I", self.data, self.prefixes[-1])[0])

    def _visit(self, name: str, kind: str, depth: int) -> None:
        self.visits += 1
        if depth > MAX_DEPTH or self.visits > MAX_VISITS:
            raise ValueError("they are nested too deeply, or have too many fields")
        if kind in _LETTERS:
            self._take(_LETTERS[kind], self._length())
        elif kind in _CODES:
            code = "i1" if self.ros1 and kind == "byte" else _CODES[kind]
            self.numbers[name] = self._take(int(code[1])), self.order + code
        else:
            self._members(f"{name}.", kind, depth + 1)

    def _members(self, prefix: str, type_name: str, depth: int) -> None:
        if not (self.types[type_name] or self.ros1):
            self._take(1)
        for name, kind, shape, length in self.types[type_name]:
            count = self._length() if shape == "SEQUENCE" else length
            if not shape:
                self._visit(prefix + name, kind, depth)
            elif kind in _CODES and (count > MAX_ITEMS or name.endswith("covariance")):
                self._take(int(_CODES[kind][1]), count)
            else:
                self.visits += 1
                for index in range(count):
                    self._visit(f"{prefix}{name}[{index}]", kind, depth + 1)

    def through(self, type_name: str) -> None:
        if not self.ros1:
            self._length()  # the preamble
            if self.data[:2] not in (b"\0\0", b"\0\1"):
                raise ValueError(f"their encapsulation, 0x{self.data[:2].hex()}, is not plain CDR")
            self.order = "<" if self.data[1] else ">"
        self._members("", type_name, 0)
        if len(self.data) - self.offset > (0 if self.ros1 else 3):
            raise ValueError("they are longer than their definition")

    def columns(self, messages: NDArray[np.uint8]) -> Columns:
        """Of messages that are laid out like this one."""
        if not (names := list(self.numbers)[:MAX_COLUMNS]):
            return {}
        offsets = [self.numbers[name][0] for name in names]
        formats = [self.numbers[name][1] for name in names]
        layout = np.dtype(
            {"names": names, "formats": formats, "offsets": offsets, "itemsize": messages.shape[1]}
        )
        values = messages.view(layout)[:, 0]
        return {name: values[name] for name in names}


class Decoder:
    """A topic's columns are all that its messages have had so far; one that is absent is NaN."""

    def __init__(self, channel: Channel) -> None:
        self.type_name, self._serialization = channel.type_name, channel.serialization
        self.units: dict[str, str] = {}
        self.undecoded, self.problem = 0, ""
        self._definitions = definitions_for(channel)

    def _unit(self, column: str) -> str:
        if self.type_name.startswith(("nav_msgs/", "sensor_msgs/", "geometry_msgs/")):
            return standard_unit(column)
        notes = field_notes(self._definitions[0].text)
        return str(notes.get(column.partition("[")[0], {}).get("unit", ""))

    def _pass_over(self, count: int, why: str) -> None:
        self.undecoded, self.problem = self.undecoded + count, self.problem or why

    def _walk(self, message: bytes) -> tuple[_Walk | str, list[int]]:
        """Its layout or its fault, and the prefixes which decide that for all of its size."""
        faults, prefixes = [], []
        for types in self._definitions:
            walk = _Walk(types, message, self._serialization == "ros1")
            try:
                walk.through(self.type_name)
            except ValueError as error:
                faults.append(str(error))
                prefixes += walk.prefixes
            else:
                return walk, prefixes + walk.prefixes
        return faults[0], prefixes

    def _layouts(self, batch: Batch, left: Integers) -> Iterator[tuple[Integers, Columns]]:
        """For each layout among messages of one size: which have it, and their columns."""
        messages = gather(batch.buffer, batch.starts[left], int(batch.sizes[left[0]]))
        while len(left):
            walk, places = self._walk(messages[0].tobytes())
            prefixes = messages[:, np.add.outer(np.array(places, int), range(4)).ravel()]
            alike = (prefixes == prefixes[0]).all(axis=1)
            if isinstance(walk, str):
                self._pass_over(int(alike.sum()), walk)
            else:
                yield left[alike], walk.columns(messages if alike.all() else messages[alike])
            left, messages = left[~alike], messages[~alike]

    def _groups(self, batch: Batch) -> Iterator[tuple[Integers, Columns]]:
        for size in np.unique(batch.sizes).tolist():
            chosen = np.flatnonzero(batch.sizes == size)
            if self._serialization not in ("cdr", "ros1"):
                self._pass_over(len(chosen), f"they are {self._serialization:.40}, not CDR")
            elif size > MAX_MESSAGE:
                self._pass_over(len(chosen), "they are too large to hold signals")
            else:
                for first in range(0, len(chosen), AT_ONCE):
                    yield from self._layouts(batch, chosen[first : first + AT_ONCE])

    def read(self, batch: Batch) -> tuple[Integers, Integers | None, Array]:
        """In the batch's order: the messages that could be read, their stamps if any, and rows."""
        groups = list(self._groups(batch))
        met = dict.fromkeys(name for _, columns in groups for name in columns)
        new = [name for name in met if name not in self.units and name not in STAMP]
        room = MAX_COLUMNS - len(self.units)
        self.units = self.units | {name: self._unit(name) for name in new[:room]}
        taken = np.sort(np.concatenate([np.empty(0, np.int64), *(which for which, _ in groups)]))
        rows = np.full((len(taken), len(self.units)), np.nan, order="F")
        stamps = np.zeros(len(taken), np.int64)
        for which, columns in groups:
            places = np.searchsorted(taken, which) if len(groups) > 1 else slice(None)
            with np.errstate(invalid="ignore"):  # a signalling NaN is a NaN like any other
                for index, name in enumerate(self.units):
                    if name in columns:
                        rows[places, index] = columns[name]
            if all(name in columns for name in STAMP):
                seconds, nanoseconds = (columns[name].astype(np.int64) for name in STAMP)
                stamps[places] = seconds * NANOSECONDS + nanoseconds
        return taken, stamps if all(name in met for name in STAMP) else None, rows

    def decode(self, batch: Batch) -> Iterator[tuple[Integers, Integers | None, Array]]:
        """Groups of recording times, header stamps if the type has them, and rows."""
        taken, stamps, rows = self.read(batch)
        if len(taken):
            yield batch.times[taken], stamps, rows
