"""Dates and times of day in a table, as seconds."""

import re
from collections.abc import Sequence
from datetime import datetime, timezone
from math import nan

import numpy as np

from vd_core.records import Array

HOUR, DAY = 3600.0, 86_400.0
_CLOCK = re.compile(
    r"(?P<before>(?:.{0,40}?[\sT_-])??)(?P<first>\d{1,3}):(?P<second>[0-5]\d)"
    r"(?::(?P<third>[0-6]\d))?(?:[.,:](?P<fraction>\d+))?\s*(?P<half>[AaPp]\.?[Mm]\.?)?"
    r"(?P<after>(?:[\sZ+-].{0,30})?)"
)
_DAYS = re.compile(r"(-?\d+) days?,?")  # as pandas and Python write a duration


def is_time(cell: str) -> bool:
    found = _CLOCK.fullmatch(cell.strip()) if ":" in cell else None
    around = found["before"] + found["after"] if found else ""
    return bool(found) and (
        not re.search(r"[^\W\d_]{4}", around) or bool(re.search(r"\d{4}|days", around))
    )


def _midnights(before: str, after: str) -> tuple[float, float]:
    """When a date's day begins, if the month comes first and if the day does."""
    from dateutil.parser import parse

    if days := _DAYS.fullmatch(before.strip()):
        return DAY * int(days[1]), DAY * int(days[1])
    offset = re.search(r"[+-]\d\d:?\d\d\b", after)  # a zone's name alone says too little
    year = re.search(r"(?<![+-])\b\d{4}\b", after)
    text = (
        f"{before.rstrip(' T_-')} {year[0] if year else ''} 00:00:00{offset[0] if offset else 'Z'}"
    )
    default, year_first = datetime(2000, 1, 1, tzinfo=timezone.utc), before[:4].isdigit()
    first, second = (
        parse(text, default=default, dayfirst=order and not year_first).timestamp()
        for order in (False, True)
    )
    return first, second


class TimeReader:
    """Reads a column from its top down. Times count from the midnight before the first."""

    def __init__(self) -> None:
        self._date: tuple[str, str] | None = None
        self._midnights: tuple[float, float] | None = None
        self._offset, self._latest = 0.0, nan

    def _turn_to(self, date: tuple[str, str]) -> None:
        """Of the two ways to read 01/02 and then 02/02, the one that makes the log shorter."""
        new = _midnights(*date)
        if old := self._midnights:
            self._offset += min(new[0] - old[0], new[1] - old[1], key=abs)
        self._date, self._midnights = date, new

    def _seconds(self, cell: str) -> float:
        if not (found := _CLOCK.fullmatch(cell.strip())):
            raise ValueError
        negative, first, second = found["before"] == "-", int(found["first"]), int(found["second"])
        dated = bool(found["before"].strip(" -"))
        if found["third"] or found["half"] or dated:
            if found["half"]:
                first = first % 12 + 12 * (found["half"][0] in "Pp")
            seconds, period = HOUR * first + 60 * second + int(found["third"] or 0), DAY
        else:
            seconds, period = 60.0 * first + second, HOUR
        seconds += float(f"0.{found['fraction'] or 0}")
        if negative:
            return -seconds
        if dated and (date := (found["before"], found["after"])) != self._date:
            self._turn_to(date)
        elif not dated and (back := self._latest - seconds) > 0:
            if period == DAY and 0 <= DAY / 2 - back < 60 and first == 1:
                self._offset += DAY / 2  # from 12:59 to 1:00
            elif period * 0.75 < back <= period:
                self._offset += period
        elif not dated and -back > period * 0.99 and self._offset:
            self._offset -= period  # a row that was written late
        self._latest = seconds
        return self._offset + seconds

    def __call__(self, cells: Sequence[str]) -> tuple[Array, list[int]]:
        """The times, and which cells hold none."""
        values, bad = np.full(len(cells), nan), []
        for index, cell in enumerate(cells):
            try:
                values[index] = self._seconds(cell) if cell.strip() else nan
            except (ValueError, OverflowError):
                bad.append(index)
        return values, bad
