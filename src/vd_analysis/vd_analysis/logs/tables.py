"""The channels of a log that is no bag, as the suite's signals."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from vd_analysis.logs.choice import Choice, choices_in, named
from vd_analysis.logs.clock import DATE, Timeline, is_time_unit, likely_unit, to_seconds
from vd_analysis.logs.formats import open_log
from vd_analysis.logs.formats.sheet import Sheet
from vd_analysis.logs.map_file import CHASSIS, HAND_ANGLE, SignalMap, Source, signal_units
from vd_analysis.logs.reading import Origin, Reading, map_line
from vd_analysis.signals import Signal
from vd_core.errors import InputError, counted
from vd_core.files.body import Columns, Faults
from vd_core.files.table import Heading
from vd_core.files.units import choices, plain_name, same_unit
from vd_core.records import Array

MOST_DAMAGE = 0.2  # of a file's rows or a column's cells, beyond which the rest are not believed
_DYNAMIC = {CHASSIS + "yaw_rate", CHASSIS + "ay", HAND_ANGLE}


def _more(faults: Faults, things: str) -> str:
    return f", as are {faults.count - 1} more such {things}" * (faults.count > 1)


class _Log:
    def __init__(self, path: Path, mapping: SignalMap, reading: Reading) -> None:
        self.path, self.mapping, self.reading = path, mapping, reading
        self.notes, self.units = reading.run.notes, signal_units()
        self.origin: float | None = None  # the date that is time 0
        self.taken: dict[str, tuple[Choice, bool]] = {}  # and whether its value ever changes
        self.unusable: dict[str, str] = {}
        self.faults: dict[str, Faults] = {}  # of the cells of those that are taken

    def _time_heading(self, sheet: Sheet) -> Heading | None:
        entry = self.mapping.time
        return (entry and next(iter(named([sheet], entry.source)), (0, None))[1]) or sheet.time

    def _time_unit(self, sheet: Sheet, heading: Heading, counts: Array, dynamic: bool) -> str:
        entry = self.mapping.time or Source(source=heading.text)
        own = heading.unit if is_time_unit(heading.unit) else ""
        if entry.unit and not is_time_unit(entry.unit):
            raise InputError(f"map: time: the unit is one of {choices('s')}, days, hhmmss")
        if own and entry.unit and not same_unit(own, entry.unit):
            raise InputError(f"{self.path}: '{heading.text}' is in {own}, not {entry.unit}")
        unit = own or entry.unit or likely_unit(counts, dynamic and len(counts) > 20)
        presumed = not (own or entry.unit)
        if presumed and entry.scale != 1:
            unit = "s"
        elif presumed and (unit != "s" or np.ptp(counts) > 1.5 * len(counts) > 30):
            line = map_line("time", Source(source=heading.text, unit=unit))
            self.notes.append(
                f"'{heading.text}' has no time unit, and is taken to be in {unit}. If that is "
                f"wrong, give --map a file like `{line}`."
            )
        stated = entry.model_copy(update={"source": heading.text, "unit": "" if own else unit})
        origin = Origin("time", stated, unit, "presumed" if presumed else "stated")
        self.reading.origins.setdefault("time", origin)
        return unit

    def _timeline(self, sheet: Sheet, heading: Heading, read: Columns, dynamic: bool) -> Timeline:
        counts, bad = read.values[0], read.faults[0]
        rows = np.flatnonzero(np.isfinite(counts))
        for faults, words in ((read.damaged, "{}"), (bad, f"{heading.text}: {{}}")):
            why = words.replace("{}", faults.why)
            if faults.count > MOST_DAMAGE * len(counts) and (faults is not bad or faults.count > 8):
                raise InputError(f"{self.path}:{faults.line}: {why}")
            if faults.count:
                self.notes.append(f"Line {faults.line} is left out{_more(faults, 'lines')}: {why}.")
        if read.cut_line:
            self.notes.append(f"The last line, {read.cut_line}, is cut off, and is left out.")
        if not len(rows):
            raise InputError(f"{self.path}: '{heading.text}' holds no times; a map can name others")
        timeless = np.isnan(counts) & np.any([np.isfinite(each) for each in read.values], axis=0)
        if (blank := timeless.sum() - bad.count) > 0:
            self.notes.append(f"Left out: {counted(blank, 'row')} with no time.")
        unit = self._time_unit(sheet, heading, counts := counts[rows], dynamic)
        time = to_seconds(counts, unit)
        line = Timeline(self.mapping.time.convert(time, 1.0) if self.mapping.time else time, rows)
        try:
            line.put_in_order()
        except ValueError as error:
            raise InputError(
                f"{self.path}: in '{heading.text}', {error}; a map can name another column"
            ) from None
        if heading in sheet.of_day or unit.lower() == "hhmmss" or line.time[0] > DATE:
            self.origin = float(line.time[0]) if self.origin is None else self.origin
            line.time = np.round(line.time - self.origin, 6)
            line.restarts = [round(time - self.origin, 6) for time in line.restarts]
        self.notes += line.notes
        self.reading.run.restarts = sorted({*self.reading.run.restarts, *line.restarts})
        return line

    def _offer(self, choice: Choice, time: Array, values: Array, bad: Faults) -> None:
        """Take a channel, unless a better one has been taken. A dead one gives way to any other."""
        name, given = choice.signal, np.isfinite(values)
        if not given.any() or bad.count > MOST_DAMAGE * given.sum() + 1:
            why = f"line {bad.line}: {bad.why}" if bad.count else "it is empty"
            self.unusable.setdefault(name, f"'{choice.heading.text}' is left out: {why}.")
            return
        alive = bool(np.any(values[given]))
        if name in self.taken:
            other, other_alive = self.taken[name]
            if (not other_alive, other.rank) <= (not alive, choice.rank):
                return
        self.taken[name] = choice, alive
        self.faults[name] = bad
        converted = choice.origin.entry.convert(values, choice.factor)
        self.reading.run.signals.put(name, self.units[name], Signal(time, converted))

    def read(self, sheets: list[Sheet]) -> None:
        if self.mapping.time:
            named(sheets, self.mapping.time.source, self.path)
        timed = [replace(sheet, time=self._time_heading(sheet)) for sheet in sheets]
        if not (timed := [sheet for sheet in timed if sheet.time]):
            raise InputError(
                f"{self.path}: no column is called 'time' or 't'; name one in a map, which "
                f"--write-map begins. There are: {', '.join(self.reading.offered):.300}"
            )
        found, self.unusable = choices_in(self.path, timed, self.mapping)
        by_sheet: dict[int, list[Choice]] = defaultdict(list)
        for choice in found:
            by_sheet[choice.sheet].append(choice)
        for number, chosen in by_sheet.items():
            sheet = timed[number]
            assert sheet.time
            read = sheet.read([sheet.time, *(choice.heading for choice in chosen)])
            dynamic = any(choice.signal in _DYNAMIC for choice in chosen)
            line = self._timeline(sheet, sheet.time, read, dynamic)
            for index, choice in enumerate(chosen, 1):
                self._offer(choice, line.time, read.values[index][line.rows], read.faults[index])
                read.values[index] = np.empty(0)
        self._account(timed, found)

    def _account(self, sheets: list[Sheet], found: list[Choice]) -> None:
        reading, chosen = self.reading, {name: choice for name, (choice, _) in self.taken.items()}
        used = {choice.heading.text for choice in chosen.values()}
        for name, choice in chosen.items():
            reading.origins[name], text = choice.origin, choice.heading.text
            own = plain_name(choice.heading.name)
            twins = [c for c in found if c.signal == name and plain_name(c.heading.name) == own]
            if len(twins) > 1:
                which = "first" if twins[0] is choice else "first that holds any values"
                self.notes.append(
                    f"{len(twins)} columns are called '{choice.heading.name}'; the {which} is used."
                )
            if (bad := self.faults[name]).count:
                self.notes.append(
                    f"In '{text}', line {bad.line} is left out{_more(bad, 'cells')}: {bad.why}."
                )
        reading.lost += [why for name, why in self.unusable.items() if name not in chosen]
        used |= {sheet.time.text for sheet in sheets if sheet.time}
        if unused := [text for text in reading.offered if text not in used]:
            self.notes.append(f"Not used, unless a map names them: {', '.join(unused):.500}.")


def read_channels(path: Path, mapping: SignalMap, reading: Reading) -> None:
    """What the file offers is noted in `reading` first, even if none of it can then be read."""
    with open_log(path) as sheets:
        for sheet in sheets:
            reading.offered |= {
                h.text: h.unit for h in sheet.headings if h.text not in reading.offered
            }
        _Log(path, mapping, reading).read(sheets)
