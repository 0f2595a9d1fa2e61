"""Tables of numbers, as spreadsheets and data loggers save them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from vd_core.errors import InputError, warn_once
from vd_core.files.body import Body, Columns, Lines
from vd_core.files.header import find_header
from vd_core.files.text import text_lines
from vd_core.files.units import TIME_NAMES as TIME_NAMES
from vd_core.files.units import (
    choices,
    factor_to,
    is_any_unit,
    is_unit,
    plain_name,
    same_unit,
    split_header,
)
from vd_core.files.workbook import is_workbook, worksheets
from vd_core.records import Array

MAX_BYTES = 2**31
MAX_COLUMNS = 2000
HEAD_ROWS = 1000  # the numbers must begin within these, not counting blank ones
ENOUGH_ROWS = 60  # of numbers, after which the header must have been seen


@dataclass(frozen=True)
class Heading:
    index: int
    text: str
    name: str
    unit: str


def _head(lines: Lines) -> list[str]:
    head: list[str] = []
    filled = numeric = 0
    for line in lines():
        head.append(line)
        if bare := line.strip("\n\t ;,|"):
            filled += 1
            numeric = (numeric + 1) * (
                sum(map(str.isdigit, bare[:200])) > 2 * sum(map(str.isalpha, bare[:200]))
            )
        if filled >= HEAD_ROWS or numeric >= ENOUGH_ROWS or len(head) >= 100 * HEAD_ROWS:
            break
    return head


def time_among(headings: Sequence[Heading]) -> Heading | None:
    """The column with the best of the names for time, or else the first whose unit is a time."""
    headings = [h for h in headings if factor_to("s", h.unit) or not is_any_unit(h.unit)]
    for name in map(plain_name, TIME_NAMES):
        for heading in headings:
            if name in (plain_name(heading.name), plain_name(heading.text)):
                return heading
    timed = [heading for heading in headings if factor_to("s", heading.unit)]
    return next((h for h in timed if h.index == 0 or "timestamp" in plain_name(h.name)), None)


class Table:
    """Finds the separator and the header at once, and reads the numbers of columns on request."""

    def __init__(self, path: Path, lines: Lines | None = None) -> None:
        """`lines` gives the text, if that is not simply the file's."""
        if lines is None and is_workbook(path):
            lines = next(iter(tables_in(path).values()))._lines
        lines = lines or partial(text_lines, path, MAX_BYTES)
        self._lines: Lines = lines
        header = find_header(path, head := _head(lines))
        self.path, self.header_line = path, header.line
        if len(header.names) > MAX_COLUMNS:
            raise InputError(f"{path}: more than the limit of {MAX_COLUMNS} columns")
        below_names = (r for r in header.above if r[0] > header.line and r[1] != header.names)
        self.unread_row = None if header.units else next(below_names, None)
        """The first row below the names that is text, yet holds no unit that is known."""
        self._body, self.headings = Body(path, lines, header, head), []
        for index, text in enumerate(header.names):
            name, unit = split_header(text := text.lstrip("#%'\ufeff").strip())
            below = header.units[index].strip("-") if index < len(header.units) else ""
            if is_unit(unit) and not is_any_unit(below):
                below = ""  # a remark
            elif below and is_unit(unit) and not same_unit(below, unit):
                # `Accel G` only ends in a word. Two units in earnest make a column of no use.
                name, below = (name, f"{unit} or {below}") if text[-1] in ")]}" else (text, below)
            if self._body.holds_times(index):
                text, name, below = text or "time", name or "time", "s"  # pandas names no index
            self.headings += [Heading(index, text, name, below or unit)] * bool(text)

    def holds_times(self, heading: Heading) -> bool:
        """Whether a column has dates or times of day, which are read as seconds."""
        return self._body.holds_times(heading.index)

    def keeps_changing(self, heading: Heading) -> bool:
        """Whether most of its first rows have a value of their own, as those of a good clock do."""
        return self._body.keeps_changing(heading.index)

    def columns(self, headings: Sequence[Heading]) -> Columns:
        """All that can be read of these columns, and an account of what cannot."""
        return self._body.read([heading.index for heading in headings])

    def numbers(self, headings: Sequence[Heading]) -> tuple[Array, Array]:
        """Each row's line number, and the values as written, with NaN for an empty cell."""
        read = self.columns(headings)
        named = zip(
            ("", *(f"{h.text}: " for h in headings)), (read.damaged, *read.faults), strict=True
        )
        if faults := [(fault.line, name + fault.why) for name, fault in named if fault.count]:
            raise InputError("{}:{}: {}".format(self.path, *min(faults)))
        if read.cut_line:
            warn_once(f"{self.path}:{read.cut_line}: this last line is cut off, and is left out")
        return read.lines, np.array(read.values).reshape(len(headings), -1).T

    def refuse_gaps(self, lines: Array, values: Array, names: Sequence[str]) -> None:
        """Raise for the first empty cell of `values`, whose columns go by these names."""
        if len(gaps := np.argwhere(np.isnan(values))):
            row, column = gaps[0]
            raise InputError(f"{self.path}:{lines[row]:.0f}: {names[column]} is missing")

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.path}:{self.header_line}: {problem}")

    def find(self, names: Iterable[str]) -> Heading | None:
        """The column that goes by any of these names, whatever its case, spacing or unit."""
        wanted = set(map(plain_name, names))
        found = [h for h in self.headings if {plain_name(h.name), plain_name(h.text)} & wanted]
        for other in found[1:]:
            if plain_name(other.name) != plain_name(found[0].name):
                raise self.error(
                    f"'{found[0].text}' and '{other.text}' give the same quantity; keep one"
                )
            warn_once(f"{self.path}: of the columns called '{other.name}', the first is used")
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
        if not (heading := time_among(self.headings) or self.find(TIME_NAMES)):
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
        if not len(rows):
            raise self.error("no whole row of numbers follows")
        if not (unit or time.unit) and rows[0, 0] > 1e11:
            raise self.error(
                f"'{time.text}' is too large to be in seconds; give its unit, as in '(ms)'"
            )
        step = np.median(np.diff(rows[:, 0])) if len(rows) > 5 else 0
        if not (unit or time.unit) and step >= (10 if len(rows) > 20 else 100):
            warn_once(f"{self.path}: '{time.text}' has no unit, and is taken to be in s, not ms")
        if len(back := np.flatnonzero(np.diff(rows[:, 0]) < 0)):
            before, after = rows[back[0] : back[0] + 2, 0]
            raise InputError(
                f"{self.path}:{lines[back[0] + 1]:.0f}: time runs backwards, "
                f"from {before:g} to {after:g}"
            )
        return lines, rows[:, 0] * factor, rows[:, 1:]


def tables_in(workbook: Path) -> dict[str, Table]:
    """By the names of their worksheets. One that holds no table, as a cover, is passed over."""
    tables, errors = {}, []
    for name, lines in worksheets(workbook).items():
        try:
            tables[name] = Table(workbook, lines)
        except InputError as error:
            errors.append(error)
    if not tables:
        raise errors[0]
    return tables
