"""The signals of a run, named `topic.field`, kept in a temporary file rather than in memory."""

import tempfile
import weakref
from array import array
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, field

import numpy as np

from vd_core.records import Array

IN_MEMORY = 2**22  # bytes


class MissingSignalError(LookupError):
    """The run does not hold what an analysis needs."""


@dataclass(frozen=True)
class Signal:
    time: Array
    value: Array

    def at(self, time: Array | float) -> Array:
        return np.asarray(np.interp(time, self.time, self.value))

    def held_at(self, time: Array) -> Array:
        """The latest value at each time; NaN before the first."""
        return np.append(self.value, np.nan)[np.searchsorted(self.time, time, "right") - 1]

    def __sub__(self, other: "Signal") -> "Signal":
        return Signal(self.time, self.value - other.at(self.time))

    def between(self, start: float, end: float = np.inf) -> "Signal":
        first = np.searchsorted(self.time, start - 1e-9)
        last = np.searchsorted(self.time, end + 1e-9)
        if first >= last:
            raise MissingSignalError(f"no samples from {start:g} s to {end:g} s")
        return Signal(self.time[first:last], self.value[first:last])

    def rate(self, window: float) -> "Signal":
        """The mean rate of change over a window, in seconds, around each sample."""
        before = np.maximum(self.time - window / 2, self.time[0])
        after = np.minimum(self.time + window / 2, self.time[-1])
        return Signal(
            self.time, (self.at(after) - self.at(before)) / np.maximum(after - before, 1e-9)
        )

    @property
    def peak(self) -> float:
        return float(np.abs(self.value).max())

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.value**2)))


@dataclass(eq=False)
class _Table:
    """Columns with one time base, stored in chunks. In each chunk, time comes first."""

    units: dict[str, str]
    offsets: "array[int]" = field(default_factory=lambda: array("q"))
    counts: "array[int]" = field(default_factory=lambda: array("q"))


class Signals:
    def __init__(self) -> None:
        self._tables: dict[tuple[str, ...], _Table] = {}
        self._columns: dict[str, list[tuple[_Table, int]]] = {}  # several if a type changed midway
        self._file = tempfile.SpooledTemporaryFile(IN_MEMORY)  # noqa: SIM115
        self._owner: Signals | None = None
        weakref.finalize(self, self._file.close)

    def append(self, topic: str, units: dict[str, str], time: Array, rows: Array) -> None:
        """Add rows to a topic. `units` names the columns, in order; `time` is in seconds."""
        if not (len(time) and units):
            return
        if (key := (topic, *units)) not in self._tables:
            self._tables[key] = _Table(units)
            for index, column in enumerate(units, 1):
                self._columns.setdefault(f"{topic}.{column}", []).append((self._tables[key], index))
        offset = self._file.seek(0, 2)
        self._file.write(np.asarray(time, float).tobytes())
        self._file.write(np.asarray(rows, float).T.tobytes())
        self._tables[key].offsets.append(offset)
        self._tables[key].counts.append(len(time))

    def put(self, name: str, unit: str, signal: Signal) -> None:
        """Add one signal, in place of any of that name."""
        self._columns.pop(name, None)
        topic, _, column = name.partition(".")
        self._tables.pop((topic, column), None)
        self.append(topic, {column: unit}, signal.time, signal.value[:, None])

    def drop_empty(self) -> None:
        """Forget the signals that never hold a finite value."""
        for name in list(self):
            table, index = self._columns[name][0]
            self._file.seek(table.offsets[0] + 8 * table.counts[0] * index)
            suspect = np.isnan(np.frombuffer(self._file.read(8))[0])
            if suspect and not np.isfinite(self._read(self._columns[name])).any():
                del self._columns[name]

    def renamed(self, new_name: Callable[[str], str]) -> "Signals":
        """The same data under other names."""
        view = copy(self)
        view._columns = {new_name(name): parts for name, parts in self._columns.items()}
        view._owner = self  # whose end closes the file
        return view

    def _read(self, parts: list[tuple[_Table, int]]) -> Array:
        values, start = np.empty(sum(sum(table.counts) for table, _ in parts)), 0
        for table, index in parts:
            for offset, rows in zip(table.offsets, table.counts, strict=True):
                self._file.seek(offset + 8 * rows * index)
                values[start : start + rows] = np.frombuffer(self._file.read(8 * rows))
                start += rows
        return values

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __contains__(self, name: str) -> bool:
        return name in self._columns

    def unit(self, name: str) -> str:
        table, index = self._columns[name][0]
        return list(table.units.values())[index - 1]

    def count(self, name: str) -> int:
        return sum(sum(table.counts) for table, _ in self._columns[name])

    def __getitem__(self, name: str) -> Signal:
        """A signal such as `state/wheels.load[0]`, in time order, with finite values only."""
        if name not in self:
            raise MissingSignalError(name)
        parts = self._columns[name]
        time, value = self._read([(table, 0) for table, _ in parts]), self._read(parts)
        if not (finite := np.isfinite(value)).all():
            time, value = time[finite], value[finite]
        if not len(time):
            raise MissingSignalError(name)
        if np.any(time[1:] < time[:-1]):
            order = np.argsort(time, kind="stable")
            time, value = time[order], value[order]
        return Signal(time, value)

    def wheels(self, name: str) -> list[Signal]:
        return [self[f"{name}[{wheel}]"] for wheel in range(4)]
