"""The rows of numbers below a table's header: which of them are whole, and what they hold."""

from array import array
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from vd_core.errors import InputError, counted
from vd_core.files.cells import is_number, is_value, looks_cut, mark_in, to_numbers
from vd_core.files.dates import TimeReader, is_time
from vd_core.files.header import Header, is_comment, width_of
from vd_core.files.rows import Alignment, Row, split_rows
from vd_core.files.units import is_time_name, is_unit, split_header
from vd_core.records import Array

CELLS_AT_ONCE = 100_000
Lines = Callable[[], Iterator[str]]


@dataclass
class Faults:
    """How many lines or cells cannot be read, and why the first cannot."""

    count: int = 0
    line: int = 0
    why: str = ""

    def add(self, line: int, why: str, count: int = 1) -> None:
        if not self.count:
            self.line, self.why = line, why
        self.count += count

    def more(self, thing: str) -> str:
        """To follow a sentence on the first."""
        return f", with {counted(self.count - 1, f'more such {thing}')}" * (self.count > 1)


@dataclass
class Columns:
    lines: Array
    """Each row's line number."""
    values: list[Array]
    """As written, with NaN for a cell that is empty or cannot be read."""
    faults: list[Faults]
    """Of each column's cells."""
    damaged: Faults = field(default_factory=Faults)
    """The rows that are left out, since their cells do not match the names."""
    cut_line: int = 0
    """The last line, if it is left out since the file ends in the middle of it."""


class Body:
    def __init__(self, path: Path, lines: Lines, header: Header, head: list[str]) -> None:
        self._path, self._lines, self._header = path, lines, header
        self._width = width = width_of(header.names)
        full = [number for number, cells in header.body if len(cells) >= width]
        sample = (row[:width] for _, row in header.body[:20])
        self._numeric = {i for row in sample for i, cell in enumerate(row) if is_value(cell)}
        # Some writers leave out the empty cells at the end of a row. Otherwise it has been cut.
        self._ragged = len(full) < 0.95 * len(header.body) or len(header.body) < 20
        self._alignment = Alignment(
            head[header.line - 1] if header.separator == " " else "",
            header.names,
            [head[number - 1] for number in full if header.separator == " "],
        )
        self._titles = [cells[: width_of(cells)] for _, cells in header.above]
        self._line, self._damaged, self._cut_line = "", Faults(), 0

    def _first_cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for _, row in self._header.body[:50]]

    def keeps_changing(self, column: int) -> bool:
        cells = self._first_cells(column)
        return len({*cells} - {""}) > 0.6 * len(cells)

    def holds_times(self, column: int) -> bool:
        cells = self._first_cells(column)
        return sum(map(is_time, cells)) > sum(map(is_number, cells))

    def _watched(self) -> Iterator[str]:
        for line in self._lines():
            self._line = line
            yield line

    def _is_title(self, number: int, cells: list[str]) -> bool:
        """Text among the numbers is passed over, unless it says that the columns have changed."""
        header = self._header
        if is_comment(cells) or cells[: width_of(cells)] in self._titles:
            return True
        if width_of(cells) > 1 and not any(is_value(c) or c[:1] == "#" for c in cells):
            named = any(is_time_name(split_header(cell)[0]) for cell in cells)
            named = len({*cells} - {""}) >= len(self._numeric) * (0.5 if named else 1)
            if named or (header.units and sum(map(is_unit, cells)) > 1):
                raise InputError(
                    f"{self._path}:{number}: other names or units begin here than those of line "
                    f"{header.line}; split the file"
                )
        return False

    def _fitted(self, number: int, cells: list[str]) -> list[str] | None:
        """An unusual row with one cell for each name, if that can be done safely."""
        cells, width, spaced = (
            [c.strip() for c in cells],
            self._width,
            self._header.separator == " ",
        )
        if not any(cells) or self._is_title(number, cells):
            return None
        if len(cells) < width and not self._line.endswith("\n"):
            self._cut_line = number
            return None
        if len(cells) < width and spaced:
            placed = self._alignment.place(self._line, cells)
            advice = "; with spaces between the columns, write nan in each gap"
        elif len(cells) < width:
            whole = self._ragged or len(cells) > max(self._numeric, default=0)
            placed, advice = cells + [""] * (width - len(cells)) if whole else None, ""
        else:
            placed = None if any(cells[width:]) else cells
            advice = "; with decimal commas, separate the columns by semicolons" * (not spaced)
        if not placed:
            self._damaged.add(number, f"{len(cells)} cells under {width} column names{advice}")
        return placed

    def _rows(self) -> Iterator[Row]:
        header, width = self._header, self._width
        self._damaged, self._cut_line = Faults(), 0
        size = width if header.separator == " " else max(width, len(header.body[0][1]))
        key = min(self._numeric, default=0)
        recent: deque[list[str]] = deque(maxlen=20)
        for number, cells in split_rows(
            self._path, self._watched(), header.separator, header.quoted
        ):
            if number <= header.end:
                continue
            usual = width <= len(cells) <= size and cells[key][-1:].isdigit()
            if not usual or any(cells[width:]) or cells[0][:1] == "#":
                cells = self._fitted(number, cells) or []
            if cells and self._line[-1:] != "\n" and self._ends_early(cells, recent):
                self._cut_line = number
            elif cells:
                recent.append(cells)
                yield number, cells

    def _ends_early(self, cells: list[str], recent: Sequence[list[str]]) -> bool:
        last = self._width - 1
        if self._line.count('"') % 2:
            return True
        closed = len(cells) > self._width or self._line[-1] in '" \t'
        return not closed and looks_cut(cells[last].strip(), [row[last].strip() for row in recent])

    def _decimal_mark(self, columns: Sequence[int]) -> str:
        """A mark is the decimal one if some cell holds it where it cannot group thousands."""
        doubtful = None
        for line, cells in self._rows():
            for cell in (cells[i] for i in columns if "." in cells[i] or "," in cells[i]):
                mark, sure = mark_in(cell)
                if sure:
                    return mark
                doubtful = doubtful or (mark and (line, cell.strip(), mark))
        usual = "," if self._header.separator == ";" else "."
        if doubtful and doubtful[2] != usual:
            raise InputError(
                f"{self._path}:{doubtful[0]}: '{doubtful[1]}' may be a decimal or have a thousands "
                "separator; save the numbers without one, or with more decimals"
            )
        return usual

    def read(self, columns: Sequence[int]) -> Columns:
        decimal = self._decimal_mark(columns)
        readers = [
            (TimeReader(), "a time")
            if self.holds_times(column)
            else (
                partial(to_numbers, decimal=decimal),
                f"a number with '{decimal}' as its decimal mark",
            )
            for column in columns
        ]
        lines, stores, faults = (
            array("d"),
            [array("d") for _ in columns],
            [Faults() for _ in columns],
        )
        rows = self._rows()
        while part := list(islice(rows, CELLS_AT_ONCE // self._width + 1)):
            lines.extend(number for number, _ in part)
            for column, (read, kind), store, found in zip(
                columns, readers, stores, faults, strict=True
            ):
                values, bad = read([cells[column] for _, cells in part])
                store.frombytes(values.tobytes())
                if bad:
                    number, cells = part[bad[0]]
                    found.add(number, f"'{cells[column].strip():.40}' is not {kind}", len(bad))
        values_of = [np.frombuffer(store) for store in stores]
        return Columns(np.frombuffer(lines), values_of, faults, self._damaged, self._cut_line)
