"""The lines of a table, split into cells."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from vd_core.errors import InputError
from vd_core.files.units import is_any_unit

SEPARATORS = "\t;|, "
Row = tuple[int, list[str]]  # its line's number, and its cells
Span = tuple[int, int]

_QUOTED = re.compile(r'"([^"]*(?:""[^"]*)*)"[\t;, ]*\n?')
_WORD = re.compile(r'"[^"]*"|\d[\d./-]{7,9} \d\d?:[\d:.,]+(?: [AP]M)?|\S+')
_NAME = re.compile(r'"[^"]*"|(?:[^\s([{]|[([{][^)\]}]*[)\]}])+|\S+')


def _unquoted(line: str) -> str:
    """A spreadsheet that took a whole row for one cell saves it in quotes."""
    if line[:1] == '"' and (whole := _QUOTED.fullmatch(line)):
        return whole[1].replace('""', '"')
    return line


def split_rows(
    path: Path, lines: Iterable[str], separator: str, unquote: bool = False
) -> Iterator[Row]:
    """Each row that is not blank."""
    lines = map(_unquoted, lines) if unquote else lines
    if separator == " ":
        for number, line in enumerate(lines, 1):
            words = _WORD.findall(line) if '"' in line or ":" in line else line.split()
            if words:
                yield number, [word.strip('"') for word in words] if '"' in line else words
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if any(cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{path}:{reader.line_num}: not a table: {error}") from None


def _joined(words: list[str], joins: Sequence[bool]) -> list[str]:
    names: list[str] = []
    for word, join in zip(words, joins, strict=True):
        names += [f"{names.pop()} {word}" if join and names else word]
    return [name.strip('",;') for name in names]


def ways_to_split(line: str) -> Iterator[list[str]]:
    """A line of names whose separator is a space, or is not that of its numbers."""
    line = _unquoted(line).strip().removeprefix("#").removeprefix("%").strip()
    words = _NAME.findall(line)
    bracketed = [word[0] in "([{" for word in words]
    units = [is_any_unit(word) and word != "t" for word in words]
    ends = [unit or word[-1] in ")]}" for word, unit in zip(words, units, strict=True)]
    yield _joined(words, [join and not all(bracketed) for join in bracketed])
    yield [name.strip('"') for name in re.split(r"\s*\t\s*|\s{2,}", line)]
    if any(ends[:-1]):
        yield _joined(words, [not end for end in [True, *ends[:-1]]][: len(words)])
        yield _joined(words, units)
    for separator in ";|,":
        yield [name.strip(' \t"') for name in line.split(separator)]


def _spans(line: str) -> list[Span]:
    return [word.span() for word in _WORD.finditer(line.expandtabs())]


class Alignment:
    """Where the columns lie in lines that are padded with spaces, so that a gap can be placed."""

    def __init__(self, heading: str, names: Sequence[str], lines: Sequence[str]) -> None:
        """`lines` are rows with a value in every column."""
        found, end, heading = [], 0, heading.expandtabs()
        for name in names:
            start = heading.find(name, end)
            found.append((start, end := start + len(name)))
        self._columns: list[Span] = []
        if not any("  " in line.expandtabs().strip() for line in (heading, *lines)):
            return
        rows = [_spans(line) for line in lines]
        for each in ([found, *rows], rows):  # the names may be out of line with their numbers
            columns = [
                (min(a for a, _ in spans), max(b for _, b in spans))
                for spans in zip(*each, strict=False)
            ]
            apart = all(left[1] < right[0] for left, right in pairwise(columns))
            if apart and len(columns) == len(names) and columns[0][0] >= 0:
                self._columns = columns
                return

    def place(self, line: str, words: Sequence[str]) -> list[str] | None:
        """The cells of a line that has too few, unless a word is under no one column."""
        cells = [""] * len(self._columns)
        for word, (start, end) in zip(words, _spans(line), strict=False):
            under = [i for i, (a, b) in enumerate(self._columns) if start < b and a < end]
            if len(under) != 1 or cells[under[0]]:
                return None
            cells[under[0]] = word
        return cells
