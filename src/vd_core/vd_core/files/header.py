"""Finds a table's separator, names and units by evidence, whatever stands above its numbers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby, product
from pathlib import Path

from vd_core.errors import InputError
from vd_core.files.cells import is_gap, is_value
from vd_core.files.rows import SEPARATORS, Alignment, Row, split_rows, ways_to_split
from vd_core.files.units import is_any_unit, is_time_name, is_unit, split_header

SAMPLE = 40  # cells of a row that are enough to tell what it is


@dataclass(frozen=True)
class Header:
    separator: str
    quoted: bool  # whole rows are in quotes
    line: int  # of the names
    names: list[str]
    units: list[str]
    end: int  # the last line above the numbers
    above: list[Row]
    body: list[Row]  # the first rows of numbers


def is_comment(cells: list[str]) -> bool:
    """Unlike a spreadsheet's #VALUE!, which must be reported."""
    return cells[0].startswith("#") and (cells[0][1:2] in ("", " ") or not any(cells[1:]))


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell and not is_gap(cell)][:SAMPLE]


def width_of(cells: Sequence[str]) -> int:
    """Without the empty cells at its end."""
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def _is_data(cells: list[str], mostly: bool) -> bool:
    filled = _filled(cells)
    if cells[:1] == [""] and filled == [str(number) for number, _ in enumerate(filled, 1)]:
        return False  # AiM numbers its channels in such a row
    values = sum(map(is_value, filled))
    return values >= 2 and 2 * values >= mostly * len(filled)


def _body(rows: list[Row], mostly: bool) -> list[Row]:
    """The longest run of rows of numbers. A title's numbers make only short ones."""
    rows = [row for row in rows if len(_filled(row[1])) > 1 and not is_comment(row[1])]
    runs = [list(run) for data, run in groupby(rows, lambda r: _is_data(r[1], mostly)) if data]

    def unlabelled(run: list[Row]) -> int:
        return sum(is_value(cells[0]) for _, cells in run)

    longest = max(runs, key=lambda run: (unlabelled(run), len(run), run[0][0]), default=[])
    # An earlier table of the same shape is not a title, and must not be passed over.
    alike = (run for run in runs if width_of(run[0][1]) == width_of(longest[0][1]))
    return next((run for run in alike if unlabelled(run) >= 10), longest)


def _bare(cell: str) -> str:
    return cell.strip("#()[]{} ")


def _unit_share(cells: list[str]) -> float:
    filled = [cell for cell in cells if cell][:SAMPLE]
    units = sum(cell[0] in "([{" or is_any_unit(_bare(cell)) for cell in filled)
    return units / max(1, len(filled))


def _has_units(cells: list[str], names: list[str]) -> bool:
    """One unit that we know, among any that we do not."""
    known = any(is_unit(_bare(cell)) and _bare(cell) not in "1-" for cell in cells)
    return cells != names and not _is_data(cells, True) and (known or _unit_share(cells) > 0.5)


class _Search:
    """For the header, if the separator is a given one."""

    def __init__(self, path: Path, lines: list[str], separator: str, quoted: bool) -> None:
        self.lines, self.separator, self.quoted = lines, separator, quoted
        self.rows: list[Row] = []
        with suppress(InputError):
            for number, cells in split_rows(path, lines, separator, quoted):
                self.rows.append((number, [cell.strip() for cell in cells]))
        self.body: list[Row] = []

    def _candidates(self) -> Iterator[Row]:
        """The rows of text above the body, split to fit it where that can be done."""
        widths = Counter(width_of(cells) for _, cells in self.body)
        width = max(widths) if self.separator == " " else widths.most_common(1)[0][0]
        for number, cells in self.rows:
            if number >= self.body[0][0]:
                return
            if self.separator == " " or width_of(cells) == 1:
                ways = list(ways_to_split(self.lines[number - 1]))
                usual = ways[0] if self.separator == " " else cells
                cells = next((way for way in ways if len(way) == width), usual)
            filled = _filled(cells) or cells
            if sum(map(bool, cells)) > 1 and 2 * sum(map(is_value, filled)) < len(filled):
                yield number, cells

    def _next_data(self, line: int) -> int:
        return next(
            n
            for n, cells in (*self.rows, self.body[0])
            if n > line and (n >= self.body[0][0] or (cells[0][:1] != "#" and self._is_row(cells)))
        )

    def _is_row(self, cells: list[str]) -> bool:
        filled = _filled(cells)
        return _is_data(cells, False) or (len(filled) == 1 and is_value(filled[0]))

    def _names_among(self, rows: list[Row]) -> int:
        """Each kind of evidence outweighs all that follow it, and the last row wins a tie."""
        numeric = {i for _, cells in self.body[:20] for i, c in enumerate(cells) if is_value(c)}
        covers = [
            sum(bool(cell) and not is_value(cell) for i, cell in enumerate(cells) if i in numeric)
            for _, cells in rows
        ]
        enough, widest = 0.6 * max(covers), max(len(cells) for _, cells in self.body)

        def evidence(index: int) -> tuple[int, ...]:
            cells, below = rows[index][1], rows[index + 1][1] if index + 1 < len(rows) else []
            parts = [split_header(cell.lstrip("#% ")) for cell in cells]
            names_a_time = any(is_time_name(name) for name, _ in parts)
            is_not_units = _unit_share(cells) < 0.5 or (
                names_a_time and not is_unit(_bare(cells[0]))
            )
            fits = self.separator != " " or len(cells) == widest
            above_units = _has_units(below, cells) and _unit_share(below) > _unit_share(cells)
            has_own_units = any(is_unit(unit) for _, unit in parts)
            covers_numbers = covers[index] > enough
            return (
                covers_numbers,
                is_not_units,
                names_a_time,
                fits,
                above_units,
                has_own_units,
                index,
            )

        best = rows[max(range(len(rows)), key=evidence)][1]
        # Where the header comes again, as when a logger restarts, the table began at the first.
        return next(index for index, (_, cells) in enumerate(rows) if cells == best)

    def _units(self, rows: list[Row], at: int, start: int) -> list[str]:
        """From between the names and the numbers, or from just above the names."""
        line, names = rows[at]
        near = [row for row in rows[at + 1 :] if row[0] < start]
        near += [row for row in rows[at - 1 : at] if _unit_share(row[1]) > 0.7]
        near = [row for row in near if _has_units(row[1], names)]
        own, units = max(near, key=lambda row: _unit_share(row[1]), default=(0, []))
        if self.separator == " " and units and len(units) != len(names):  # some columns have none
            placed = Alignment(self.lines[line - 1], names, []).place(self.lines[own - 1], units)
            units = placed or ["?"] * len(names)
        return list(map(_bare, units))

    def header(self) -> Header | None:
        if not (rows := list(self._candidates())):
            return None
        line, names = rows[at := self._names_among(rows)]
        start = self._next_data(line)
        units, above = self._units(rows, at, start), [row for row in self.rows if row[0] < start]
        return Header(self.separator, self.quoted, line, names, units, start - 1, above, self.body)


def find_header(path: Path, lines: list[str]) -> Header:
    """`lines` are the first of the file."""
    quoted = any(line[:1] == '"' for line in lines)
    searches = [
        _Search(path, lines, separator, whole)
        for separator, whole in product(SEPARATORS, (False, True)[: 1 + quoted])
        if separator == " " or any(separator in line for line in lines)
    ]
    first_line = 0
    for mostly in (True, False):
        for search in searches:
            search.body = _body(search.rows, mostly)
        longest = max(len(search.body) for search in searches)
        for search in searches:
            if search.body and 2 * len(search.body) > longest:
                if header := search.header():
                    return header
                first_line = first_line or search.body[0][0]
    if first_line:
        raise InputError(f"{path}:{first_line}: add a line of column names above the numbers")
    raise InputError(
        f"{path}: found no rows of two or more numbers in its first {len(lines)} lines"
    )
