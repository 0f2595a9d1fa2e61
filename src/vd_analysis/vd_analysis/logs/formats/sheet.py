"""What every format of log is read as: sheets, whose channels share their times."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from vd_core.files.body import Columns, Faults
from vd_core.files.header import is_comment
from vd_core.files.table import Heading, Table, time_among
from vd_core.files.units import split_header
from vd_core.records import Array

RAW_FRAMES = "it holds raw CAN frames; make a bag of them with `vd can import FILE --map MAP`"


@dataclass(frozen=True)
class Sheet:
    headings: list[Heading]
    read: Callable[[Sequence[Heading]], Columns]
    time: Heading | None
    name: str = ""  # where a file has several
    of_day: frozenset[Heading] = frozenset()  # the columns of dates or times of day
    doubt: str = ""  # to be noted if a unit has to be presumed


def heading_of(index: int, text: str, unit: str = "") -> Heading:
    name, own = split_header(text)
    return Heading(index, text, name, unit.strip(" -") or own)


def sheet_of_arrays(
    headings: list[Heading],
    values: Callable[[Heading], Array],
    time: Heading | None = None,
    name: str = "",
    of_day: frozenset[Heading] = frozenset(),
) -> Sheet:
    """`values` is called only for the channels that are used."""

    def read(wanted: Sequence[Heading]) -> Columns:
        columns = [np.asarray(values(heading), float) for heading in wanted]
        return Columns(np.arange(1.0, len(columns[0]) + 1), columns, [Faults() for _ in wanted])

    return Sheet(headings, read, time or time_among(headings), name, of_day)


def sheets_of_table(table: Table, name: str = "") -> list[Sheet]:
    """One, unless its columns come in like groups that each begin with their own time."""
    headings = table.headings
    time = time_among(list(filter(table.keeps_changing, headings))) or time_among(headings)
    of_day = frozenset(filter(table.holds_times, headings))
    starts = [i for i, heading in enumerate(headings) if time and heading.name == time.name]
    size = len(headings) // max(1, len(starts))
    doubt = ""
    if table.unread_row and not is_comment(cells := table.unread_row[1]):
        doubt = f"Line {table.unread_row[0]} holds no unit that is known: {', '.join(cells):.100}."
    if len(starts) < 2 or size < 2 or starts != list(range(0, len(headings), size)):
        return [Sheet(headings, table.columns, time, name, of_day, doubt)]
    return [Sheet(headings[i : i + size], table.columns, headings[i], name, of_day) for i in starts]
