"""The signals of a run, named `topic.field`, kept in a temporary file rather than in memory."""

import tempfile
import weakref
from dataclasses import dataclass, field

import numpy as np

from vd_core.records import Array


class MissingSignalError(LookupError):
    """The run does not hold what an analysis needs."""


@dataclass(frozen=True)
class Signal:
    time: Array
    value: Array

    def at(self, time: Array | float) -> Array:
        return np.asarray(np.interp(time, self.time, self.value))

    def __sub__(self, other: "Signal") -> "Signal":
        return Signal(self.time, self.value - other.at(self.time))

    def between(self, start: float, end: float = np.inf) -> "Signal":
        first = np.searchsorted(self.time, start - 1e-9)
        last = np.searchsorted(self.time, end + 1e-9)
        if first >= last:
            raise MissingSignalError(f"no samples from {start:g} s to {end:g} s")
        return Signal(self.time[first:last], self.value[first:last])

    @property
    def peak(self) -> float:
        return float(np.abs(self.value).max())

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.value**2)))


@dataclass
class Table:
    units: dict[str, str]  # by column
    chunks: list[tuple[int, int]] = field(default_factory=list)  # offset in the file, and rows

    @property
    def count(self) -> int:
        return sum(rows for _, rows in self.chunks)


class Signals:
    def __init__(self) -> None:
        self.tables: dict[str, Table] = {}
        self._file = tempfile.SpooledTemporaryFile(2**24)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def append(self, topic: str, units: dict[str, str], time: Array, rows: Array) -> None:
        """Add rows to a topic. `units` names the columns, in order; `time` is in seconds."""
        if len(time):
            offset = self._file.seek(0, 2)
            self._file.write(np.asarray(time, float).tobytes())
            self._file.write(np.asarray(rows, float).T.tobytes())
            self.tables.setdefault(topic, Table(units)).chunks.append((offset, len(time)))

    def _column(self, table: Table, index: int) -> Array:
        values, start = np.empty(table.count), 0
        for offset, rows in table.chunks:
            self._file.seek(offset + 8 * rows * index)
            values[start : start + rows] = np.frombuffer(self._file.read(8 * rows))
            start += rows
        return values

    def __contains__(self, name: str) -> bool:
        topic, _, column = name.partition(".")
        return topic in self.tables and column in self.tables[topic].units

    def __getitem__(self, name: str) -> Signal:
        """A signal such as `state/wheels.load[0]`, without any samples that are not finite."""
        if name not in self:
            raise MissingSignalError(name)
        topic, _, column = name.partition(".")
        table = self.tables[topic]
        time, value = (
            self._column(table, 0),
            self._column(table, 1 + list(table.units).index(column)),
        )
        finite = np.isfinite(value)
        if not finite.any():
            raise MissingSignalError(name)
        return Signal(time, value) if finite.all() else Signal(time[finite], value[finite])

    def wheels(self, name: str) -> list[Signal]:
        return [self[f"{name}[{wheel}]"] for wheel in range(4)]
