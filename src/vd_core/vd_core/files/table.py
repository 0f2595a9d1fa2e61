"""Tables of numbers, as spreadsheets and data loggers save them."""

import csv
import logging
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product
from math import isinf, nan
from pathlib import Path

import numpy as np

from vd_core.errors import InputError
from vd_core.files.text import read_text
from vd_core.files.units import choices, factor_to, is_unit, plain_name, split_header
from vd_core.records import Array

MAX_BYTES = 256 * 2**20
MAX_COLUMNS = 2000
HEAD_ROWS = 200  # the numbers must begin within these

TIME_NAMES = (
    "time",
    "t",
    "timestamp",
    "stamp",
    "elapsed",
    "elapsed time",
    "seconds",
    "sec",
    "secs",
)
_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_TIDY = str.maketrans({"\u2212": "-", "\u2013": "-", **dict.fromkeys(" \t\xa0\u202f\u2009'\u2019")})
_GAPS = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-"}


@dataclass(frozen=True)
class Heading:
    index: int
    text: str
    name: str
    unit: str


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.translate(_TIDY)))


def _is_data(cells: list[str], mostly: bool) -> bool:
    numbers = sum(map(_is_number, cells))
    return numbers >= 2 and 2 * numbers >= mostly * sum(
        cell.strip().lower() not in _GAPS for cell in cells
    )


def _is_comment(cells: list[str]) -> bool:
    """Unlike a spreadsheet's #VALUE!, which must be reported."""
    return cells[0].startswith("#") and (cells[0][1:2] in ("", " ") or not any(cells[1:]))


class Table:
    """Finds the separator and the header at once, and reads the numbers of columns on request."""

    def __init__(self, path: Path) -> None:
        self.path, self._text = path, read_text(path, MAX_BYTES)
        for mostly, self._separator in product((True, False), "\t;|, "):
            head = list(islice(self._rows(), HEAD_ROWS))
            first = next((i for i, (_, cells) in enumerate(head) if _is_data(cells, mostly)), None)
            if first is not None:
                break
        else:
            raise InputError(
                f"{path}: found no rows of two or more numbers in its first {HEAD_ROWS} lines"
            )
        self._last_line = -1 if self._text.endswith("\n") else self._text.count("\n") + 1
        titles = [(line, cells) for line, cells in head[:first] if sum(map(bool, cells)) >= 2]
        titles = [title for title in titles if not any(map(_is_number, title[1]))]
        if not titles:
            raise InputError(
                f"{path}:{head[first][0]}: add a line of column names above the numbers"
            )
        if self._separator == " ":
            titles = [(line, cells[cells[0] == "#" :]) for line, cells in titles]
        self._start, names = titles[-1]
        units = [cell.strip("()[] ") for cell in names]
        if len(titles) > 1 and 2 * sum(map(is_unit, units)) >= sum(map(bool, units)):
            names = titles[-2][1]
        else:
            units = []
        self.header_line, self._names = titles[-2 if units else -1][0], names
        if len(names) > MAX_COLUMNS:
            raise InputError(f"{path}: more than the limit of {MAX_COLUMNS} columns")
        self.headings = []
        for index, text in enumerate(names):
            name, unit = split_header(text := text.lstrip("#'").strip())
            below = units[index].strip("-") if index < len(units) else ""
            if below and unit and is_unit(unit) and plain_name(below) != plain_name(unit):
                raise self.error(f"column '{text}' has another unit, {below}, below it; keep one")
            self.headings += [Heading(index, text, name, below or unit)] * bool(text)

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row that is not blank, with its line number."""
        lines = (match[0] for match in re.finditer(".*\n?", self._text))
        if self._separator == " ":
            lines = (line.strip() for line in lines)
        reader = csv.reader(lines, delimiter=self._separator, skipinitialspace=True)
        try:
            for cells in reader:
                if any(cells := [cell.strip() for cell in cells]):
                    yield reader.line_num, cells
        except csv.Error as error:
            raise InputError(f"{self.path}:{reader.line_num}: not a table: {error}") from None

    def _cells(self, headings: Sequence[Heading]) -> Iterator[tuple[int, list[str]]]:
        width = len(self._names)
        for line, cells in self._rows():
            if line <= self._start or _is_comment(cells) or cells == self._names:
                continue
            if any(cells[width:]):
                raise InputError(
                    f"{self.path}:{line}: {len(cells)} cells under {width} column names; "
                    "with decimal commas, separate the columns by semicolons"
                )
            if len(cells) <= self.headings[-1].index and line == self._last_line:
                logging.getLogger("vd").warning(
                    "%s:%d: this last line is cut off, and is left out", self.path, line
                )
                continue
            cells += [""] * (width - len(cells))
            yield line, [cells[heading.index].translate(_TIDY) for heading in headings]

    def _decimal_mark(self, headings: Sequence[Heading]) -> str:
        """A mark is the decimal one if some cell holds it where it cannot group thousands."""
        doubtful = None
        for line, cells in self._cells(headings):
            for cell in filter(_NUMBER.fullmatch, cells):
                mark = "." if cell.rfind(".") > cell.rfind(",") else ","
                if mark not in cell:
                    continue
                if not _GROUPED[mark].fullmatch(cell):
                    return mark
                doubtful = doubtful or (line, cell, mark)
        usual = "," if self._separator == ";" else "."
        if doubtful and doubtful[2] != usual:
            raise InputError(
                f"{self.path}:{doubtful[0]}: '{doubtful[1]}' may be a decimal or have a thousands "
                "separator; save the numbers without one, or with more decimals"
            )
        return usual

    def numbers(self, headings: Sequence[Heading]) -> tuple[Array, Array]:
        """Each row's line number, and the values as written, with NaN for an empty cell."""
        decimal = self._decimal_mark(headings)
        group = "," if decimal == "." else "."
        values = array("d")
        for line, cells in self._cells(headings):
            values.append(line)
            for heading, cell in zip(headings, cells, strict=True):
                if group in cell and _GROUPED[group].fullmatch(cell.partition(decimal)[0]):
                    cell = cell.replace(group, "")
                try:
                    if (
                        group in cell
                        or "_" in cell
                        or isinf(value := float(cell.replace(",", ".")))
                    ):
                        raise ValueError
                except ValueError:
                    if cell.lower() not in _GAPS:
                        raise InputError(
                            f"{self.path}:{line}: {heading.text}: '{cell:.40}' is not a number "
                            f"with '{decimal}' as its decimal mark"
                        ) from None
                    value = nan
                values.append(value)
        rows = np.frombuffer(values).reshape(-1, 1 + len(headings))
        return rows[:, 0], rows[:, 1:]

    def refuse_gaps(self, lines: Array, values: Array, names: Sequence[str]) -> None:
        """Raise for the first empty cell of `values`, whose columns go by these names."""
        if len(gaps := np.argwhere(np.isnan(values))):
            row, column = gaps[0]
            raise InputError(f"{self.path}:{lines[row]:.0f}: {names[column]} is missing")

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.path}:{self.header_line}: {problem}")

    def find(self, names: Iterable[str]) -> Heading | None:
        """The one column that goes by any of these names, whatever its case, spacing or unit."""
        wanted = set(map(plain_name, names))
        found = [h for h in self.headings if {plain_name(h.name), plain_name(h.text)} & wanted]
        if len(found) > 1:
            raise self.error(
                f"'{found[0].text}' and '{found[1].text}' give the same quantity; keep one"
            )
        return found[0] if found else None

    def factor(self, heading: Heading, si: str, stated: str = "", fix: str = "") -> float:
        """What turns a column into SI. Its unit is the header's, or else the one `stated`."""
        if not si:  # a field with no unit of its own
            return 1.0
        factors = [factor_to(si, unit) for unit in (heading.unit, stated) if unit]
        if not factors or None in factors:
            unit = (
                f"'{heading.unit or stated}' is no unit of its kind"
                if factors
                else "it has no unit"
            )
            raise self.error(
                f"column '{heading.text}': {unit}; write one of {choices(si)} in the header, "
                f"as in '{heading.name} ({si})'{fix}"
            )
        if len(set(factors)) > 1:
            raise self.error(
                f"column '{heading.text}' is in {heading.unit}, but {stated} was stated"
            )
        return factors[0] or 1.0

    def time_heading(self) -> Heading:
        if not (heading := self.find(TIME_NAMES)):
            names = ", ".join(heading.text for heading in self.headings)
            raise self.error(f"no column is called 'time' or 't'; there are: {names:.300}")
        return heading

    def timed(
        self, time: Heading, headings: Sequence[Heading], unit: str = ""
    ) -> tuple[Array, Array, Array]:
        """Line numbers, time in seconds (which it is taken to be, with no unit), and values."""
        factor = self.factor(time, "s", unit or ("" if time.unit else "s"))
        lines, rows = self.numbers([time, *headings])
        self.refuse_gaps(lines, rows[:, :1], ["the time"])
        if not (unit or time.unit) and rows[0, 0] > 1e11:
            raise self.error(
                f"'{time.text}' is too large to be in seconds; give its unit, as in '(ms)'"
            )
        if len(back := np.flatnonzero(np.diff(rows[:, 0]) < 0)):
            before, after = rows[back[0] : back[0] + 2, 0]
            raise InputError(
                f"{self.path}:{lines[back[0] + 1]:.0f}: time runs backwards, "
                f"from {before:g} to {after:g}"
            )
        return lines, rows[:, 0] * factor, rows[:, 1:]
