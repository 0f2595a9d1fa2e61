"""The times of a log's sheets: their unit, their origin, and the rows that have none."""

from pathlib import Path

import numpy as np

from vd_analysis.logs.clock import (
    DATE,
    FORMS,
    Timeline,
    is_time_unit,
    likely_unit,
    longest_step,
    to_seconds,
)
from vd_analysis.logs.formats.sheet import Sheet
from vd_analysis.logs.map_file import Source
from vd_analysis.logs.reading import Finding, Origin, Reading, map_line
from vd_core.errors import InputError, counted
from vd_core.files.body import Columns
from vd_core.files.table import Heading
from vd_core.files.units import choices, factor_to, same_unit
from vd_core.records import Array

MOST_DAMAGE = 0.2  # of a file's rows or a column's cells, beyond which the rest are not believed
FOOTER = 8  # rows of text that even a short table may have
FAR_FUTURE = 1e11  # s


class Timing:
    """Sheets that have dates share one origin."""

    def __init__(self, path: Path, entry: Source | None, reading: Reading) -> None:
        self._path, self._entry, self._reading = path, entry, reading
        self._notes = reading.run.notes
        self._origin: float | None = None

    def _account_for_rows(self, heading: Heading, read: Columns) -> None:
        counts, bad = read.values[0], read.faults[0]
        for faults, why, allowed in (
            (read.damaged, read.damaged.why, 0),
            (bad, f"{heading.text}: {bad.why}", FOOTER),
        ):
            if faults.count > max(allowed, MOST_DAMAGE * len(counts)):
                raise InputError(f"{self._path}:{faults.line}: {why}")
            if faults.count:
                self._notes.append(f"Line {faults.line} is left out{faults.more('line')}: {why}.")
        if read.cut_line:
            self._notes.append(f"The last line, {read.cut_line}, is cut off, and is left out.")
        timeless = np.isnan(counts) & np.any([np.isfinite(each) for each in read.values], axis=0)
        if (blank := timeless.sum() - bad.count) > 0:
            self._notes.append(f"Left out: {counted(blank, 'row')} with no time.")

    def _stated_unit(self, heading: Heading, entry: Source) -> str:
        own = heading.unit if is_time_unit(heading.unit) else ""
        if entry.unit and not is_time_unit(entry.unit):
            raise InputError(f"map: time: the unit is one of {choices('s')}, {', '.join(FORMS)}")
        if own and entry.unit and not same_unit(own, entry.unit):
            raise InputError(f"{self._path}: '{heading.text}' is in {own}, not {entry.unit}")
        return own or entry.unit or "s" * (entry.scale != 1)

    def _seconds(self, heading: Heading, counts: Array, longest: float) -> tuple[Array, str]:
        """And the unit that they were in."""
        entry = (self._entry or Source(source="")).model_copy(update={"source": heading.text})
        stated, likely = self._stated_unit(heading, entry), likely_unit(counts, longest)
        if not is_time_unit(heading.unit):
            entry = entry.model_copy(update={"unit": stated or likely})
        origin = Origin("time", entry, stated or likely, "stated" if stated else "presumed")
        self._reading.origins.setdefault("time", origin)
        time = entry.convert(to_seconds(counts, origin.unit), 1.0)
        slow = len(counts) > 20 and np.ptp(counts) > 0.95 * (len(counts) - 1) and counts[0] < DATE
        if not stated and (likely != "s" or slow):
            other = entry.model_copy(update={"unit": "ms" if likely == "s" else "s"})
            self._notes.append(
                f"'{heading.text}' has no time unit, and is taken to be in {likely}. If that is "
                f"wrong, give --map a file like `{map_line('time', other)}`."
            )
        elif np.median(time) > FAR_FUTURE and (size := factor_to("s", likely)):
            words = f"The time unit of '{heading.text}' seems to be {likely}, and not {stated}."
            scale = size / (factor_to("s", stated) or 1.0)
            self._reading.find(Finding(words, {"time": entry.model_copy(update={"scale": scale})}))
        return time, origin.unit

    def timeline(self, sheet: Sheet, heading: Heading, read: Columns, dynamic: bool) -> Timeline:
        """The first of the columns that were `read` is the time."""
        self._account_for_rows(heading, read)
        where, advice = f"{self._path}: '{heading.text}'", "a map can name another column"
        if not len(rows := np.flatnonzero(np.isfinite(read.values[0]))):
            raise InputError(f"{where} holds no times; {advice}")
        longest = longest_step(read.values[1:], dynamic)
        time, unit = self._seconds(heading, read.values[0][rows], longest)
        try:
            (line := Timeline(time, rows)).put_in_order()
        except ValueError as error:
            raise InputError(f"{where}: {error}; {advice}") from None
        if heading in sheet.of_day or unit.lower() in FORMS or line.time[0] > DATE:
            self._origin = float(line.time[0]) if self._origin is None else self._origin
            line.time = np.round(line.time - self._origin, 6)
            line.restarts = [round(time - self._origin, 6) for time in line.restarts]
        self._notes += line.notes
        self._reading.run.restarts = sorted({*self._reading.run.restarts, *line.restarts})
        return line
