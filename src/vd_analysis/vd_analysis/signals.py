"""The signals of a run, named `topic.field`, kept in a temporary file rather than in memory."""

from collections.abc import Callable, Iterator
from copy import copy

import numpy as np

from vd_analysis.series import MissingSignalError as MissingSignalError
from vd_analysis.series import Signal as Signal
from vd_analysis.series import rms_of as rms_of
from vd_analysis.series import usual_of as usual_of
from vd_analysis.spool import Spool
from vd_analysis.spooled_table import SpooledTable
from vd_core.records import Array

PIECE = 50_000  # samples


class Signals:
    def __init__(self) -> None:
        self._tables: dict[tuple[str, ...], SpooledTable] = {}
        # A column has several parts if its type changed midway, or a sequence grew.
        self._columns: dict[str, list[tuple[SpooledTable, int]]] = {}
        self._spool = Spool()
        self._last_times = 0, np.empty(0)  # where they are stored, for topics that share them

    def append(self, topic: str, units: dict[str, str], time: Array, rows: Array) -> None:
        """Add rows to a topic. `units` names the columns, in order; `time` is in seconds."""
        if not (len(time) and units):
            return
        if (key := (topic, *units)) not in self._tables:
            self._tables[key] = SpooledTable(units)
            for index, column in enumerate(units, 1):
                self._columns.setdefault(f"{topic}.{column}", []).append((self._tables[key], index))
        table = self._tables[key]
        if not np.array_equal(time, self._last_times[1]):
            self._last_times = self._store(time), np.array(time)
        table.offsets.append(self._store(np.transpose(rows)))
        table.counts.append(len(time))
        table.add_times(self._last_times[0], time)

    def _store(self, values: Array) -> int:
        offset = len(self._spool)
        self._spool.append(np.ascontiguousarray(values, float).data.cast("B"))
        return offset

    def retime(self, topic: str, time: Array) -> None:
        """Give all the rows of a topic new times, in the order in which they were appended."""
        tables = [table for key, table in self._tables.items() if key[0] == topic]
        chunks = [(*chunk, t) for t in tables for chunk in zip(t.offsets, t.counts, strict=True)]
        offset, start = self._store(time), 0
        for table in tables:
            table.forget_times()
        for _, rows, table in sorted(chunks, key=lambda chunk: chunk[0]):
            table.add_times(offset + 8 * start, time[start : start + rows])
            start += rows

    def put(self, name: str, unit: str, signal: Signal) -> None:
        """Add one signal, in place of any of that name."""
        self.remove(name)
        topic, _, column = name.partition(".")
        self._tables.pop((topic, column), None)
        self.append(topic, {column: unit}, signal.time, signal.value[:, None])

    def remove(self, name: str) -> None:
        self._columns.pop(name, None)

    def drop_empty(self) -> None:
        """Forget the signals that never hold a finite value."""
        for name in list(self):
            table, index = self._columns[name][0]
            first = self._spool.read(table.offsets[0] + 8 * table.counts[0] * (index - 1), 8)
            suspect = np.isnan(np.frombuffer(first)[0])
            if suspect and not np.isfinite(self._read(self._columns[name])).any():
                del self._columns[name]

    def renamed(self, new_name: Callable[[str], str]) -> "Signals":
        """The same data under other names."""
        view = copy(self)
        view._columns = {new_name(name): parts for name, parts in self._columns.items()}
        return view

    def _read(self, parts: list[tuple[SpooledTable, int]]) -> Array:
        values, start = np.empty(sum(sum(table.counts) for table, _ in parts)), 0
        for table, index in parts:
            offsets, before = (table.offsets, index - 1) if index else (table.time_offsets, 0)
            for offset, rows in zip(offsets, table.counts, strict=True):
                column = values[start : start + rows].data.cast("B")
                self._spool.read_into(offset + 8 * rows * before, column)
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
        if not len((signal := self._signal(self._parts(name))).time):
            raise MissingSignalError(name)
        return signal

    def _parts(self, name: str) -> list[tuple[SpooledTable, int]]:
        if name not in self:
            raise MissingSignalError(name)
        return self._columns[name]

    def _signal(self, parts: list[tuple[SpooledTable, int]]) -> Signal:
        time, value = self._read([(table, 0) for table, _ in parts]), self._read(parts)
        if not (finite := np.isfinite(value)).all():
            time, value = time[finite], value[finite]
        if np.any(time[1:] < time[:-1]):
            order = np.argsort(time, kind="stable")
            time, value = time[order], value[order]
        return Signal(time, value)

    def wheels(self, name: str) -> list[Signal]:
        return [self[f"{name}[{wheel}]"] for wheel in range(4)]

    def pieces(self, name: str) -> Iterator[Signal]:
        """A signal a piece at a time, so that memory does not grow with the run.

        Each piece begins with the last sample of the one before.
        """
        (table, index), *more = self._parts(name)
        if more or not table.ordered or self.count(name) <= PIECE:
            yield self[name]
            return
        time = value = np.empty(0)
        chunks = max(1, PIECE * len(table.counts) // self.count(name))
        for first in range(0, len(table.counts), chunks):
            if len((new := self._signal([(table.only(first, first + chunks), index)])).time):
                time, value = np.append(time[-1:], new.time), np.append(value[-1:], new.value)
                yield Signal(time, value)
        if not len(time):
            raise MissingSignalError(name)

    def around(self, name: str, start: float, end: float) -> Signal:
        """Enough of a signal to cover a stretch of time, with the samples next to it."""
        near = self._signal([(table.around(start, end), i) for table, i in self._parts(name)])
        return near if len(near.time) else self[name]

    def beside(self, name: str, piece: Signal, margin: float = 0.0) -> Signal:
        """Enough of a signal to cover a piece of another, and `margin` seconds to each side."""
        return self.around(name, piece.time[0] - margin, piece.time[-1] + margin)

    def between(self, name: str, start: float, end: float) -> Signal:
        """As `Signal.between`, without reading the rest."""
        return self.around(name, start, end).between(start, end)

    def bounds(self, name: str) -> tuple[float, float]:
        """The least and the greatest value."""
        least, greatest = zip(
            *((p.value.min(), p.value.max()) for p in self.pieces(name)), strict=True
        )
        return float(min(least)), float(max(greatest))

    def ends(self, name: str) -> Signal:
        """The first and the last sample."""
        if len(self._parts(name)) > 1:
            first = last = self[name]
        else:
            first, last = (self.around(name, time, time) for time in (-np.inf, np.inf))
        return Signal(
            np.array([first.time[0], last.time[-1]]), np.array([first.value[0], last.value[-1]])
        )

    def peak(self, name: str) -> float:
        return max(map(abs, self.bounds(name)))

    def last(self, name: str) -> float:
        return float(self.ends(name).value[-1])

    def span(self, name: str) -> tuple[float, float]:
        """The times of the first and the last sample."""
        first, last = self.ends(name).time.tolist()
        return first, last

    def for_drawing(self) -> "Signals":
        """The same signals, of which a long run may give only enough samples for a picture."""
        return self
