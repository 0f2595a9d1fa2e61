"""The channels of a log that is no bag, as the suite's signals."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from vd_analysis.logs.choice import Choice, choices_in, named
from vd_analysis.logs.formats import open_log
from vd_analysis.logs.formats.sheet import Sheet
from vd_analysis.logs.map_file import CHASSIS, HAND_ANGLE, SignalMap, Source, signal_units
from vd_analysis.logs.reading import Reading
from vd_analysis.logs.timing import MOST_DAMAGE, Timing
from vd_analysis.signals import Signal
from vd_core.errors import InputError
from vd_core.files.body import Faults
from vd_core.files.units import plain_name
from vd_core.records import Array

_DYNAMIC = {CHASSIS + "yaw_rate", CHASSIS + "ay", HAND_ANGLE}


@dataclass(frozen=True)
class _Taken:
    choice: Choice
    dead: bool  # it holds only zeros
    faults: Faults


class _Contest:
    """For each signal, the best of the channels that may give it."""

    def __init__(self, reading: Reading, found: list[Choice], unusable: dict[str, str]) -> None:
        self._reading, self._found, self._unusable = reading, found, unusable
        self._taken: dict[str, _Taken] = {}
        self._units = signal_units()

    def offer(self, choice: Choice, time: Array, values: Array, bad: Faults) -> None:
        name, given = choice.signal, np.isfinite(values)
        if not given.any() or bad.count > MOST_DAMAGE * given.sum() + 1:
            why = f"line {bad.line}: {bad.why}" if bad.count else "it is empty"
            self._unusable.setdefault(name, f"'{choice.heading.text}' is left out: {why}.")
            return
        new, old = _Taken(choice, not np.any(values[given]), bad), self._taken.get(name)
        if not old or (new.dead, choice.rank) < (old.dead, old.choice.rank):
            self._taken[name] = new
            converted = choice.origin.entry.convert(values, choice.factor)
            self._reading.run.signals.put(name, self._units[name], Signal(time, converted))

    def close(self, times: set[str]) -> None:
        """Say what was passed over. `times` are the names of the time columns."""
        reading, notes = self._reading, self._reading.run.notes
        for name, taken in self._taken.items():
            reading.origins[name], heading = taken.choice.origin, taken.choice.heading
            own = name, plain_name(heading.name)
            twins = [c for c in self._found if (c.signal, plain_name(c.heading.name)) == own]
            if len(twins) > 1:
                which = "first" if twins[0] is taken.choice else "first that holds any values"
                notes.append(
                    f"{len(twins)} columns are called '{heading.name}'; the {which} is used."
                )
            if (bad := taken.faults).count:
                where = f"In '{heading.text}', line {bad.line}"
                notes.append(f"{where} is left out{bad.more('cell')}: {bad.why}.")
        reading.lost += [why for name, why in self._unusable.items() if name not in self._taken]
        used = times | {taken.choice.heading.text for taken in self._taken.values()}
        if unused := [text for text in reading.offered if text not in used]:
            notes.append(f"Not used, unless a map names them: {', '.join(unused):.500}.")


def _timed(path: Path, sheets: list[Sheet], entry: Source | None) -> list[Sheet]:
    """Those that have a time, which may be the one that a map names."""
    mapped = dict(reversed(named(sheets, entry.source, path))) if entry else {}
    timed = [replace(sheet, time=mapped.get(i, sheet.time)) for i, sheet in enumerate(sheets)]
    if not any(sheet.time for sheet in timed):
        names = ", ".join(heading.text for sheet in sheets for heading in sheet.headings)
        raise InputError(
            f"{path}: no column is called 'time' or 't'; name one in a map, which --write-map "
            f"begins. There are: {names:.300}"
        )
    return [sheet for sheet in timed if sheet.time]


def read_channels(path: Path, mapping: SignalMap, reading: Reading) -> None:
    """What the file offers is noted in `reading` first, even if none of it can then be read."""
    with open_log(path) as sheets:
        for heading in (heading for sheet in sheets for heading in sheet.headings):
            reading.offered.setdefault(heading.text, heading.unit)
        sheets = _timed(path, sheets, mapping.time)
        found, unusable = choices_in(path, sheets, mapping)
        timing, contest = Timing(path, mapping.time, reading), _Contest(reading, found, unusable)
        for number, sheet in enumerate(sheets):
            if not (sheet.time and (chosen := [each for each in found if each.sheet == number])):
                continue
            read = sheet.read([sheet.time, *(choice.heading for choice in chosen)])
            dynamic = any(choice.signal in _DYNAMIC for choice in chosen)
            line = timing.timeline(sheet, sheet.time, read, dynamic)
            if sheet.doubt and any(choice.origin.unit_is != "stated" for choice in chosen):
                reading.run.notes.append(sheet.doubt)
            del read.values[0]
            for choice, faults in zip(chosen, read.faults[1:], strict=True):
                contest.offer(choice, line.time, read.values.pop(0)[line.rows], faults)
        contest.close({sheet.time.text for sheet in sheets if sheet.time})
