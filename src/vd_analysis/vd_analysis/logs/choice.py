"""Which channels of a log may be which signals: by a map, or else by their names and units."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from vd_analysis.logs.formats.sheet import Sheet
from vd_analysis.logs.map_file import (
    CHASSIS,
    FRONT_WHEELS,
    LATITUDE,
    LONGITUDE,
    ROAD_WHEEL_ANGLE,
    SignalMap,
    Source,
    signal_units,
)
from vd_analysis.logs.names import Match, matches
from vd_analysis.logs.reading import Origin
from vd_core.errors import InputError, suggest
from vd_core.files.table import Heading
from vd_core.files.units import choices, factor_to, kind_of, plain_name

_BEST = Match(False, (-1, 0), "", "=")


@dataclass(frozen=True)
class Choice:
    signal: str
    sheet: int
    heading: Heading
    origin: Origin
    factor: float  # into SI
    rank: tuple[bool, bool, tuple[int, int], int, int]  # the lower, the better


def named(sheets: list[Sheet], source: str, path: Path) -> list[tuple[int, Heading]]:
    """The channels of a name, or of `Sheet!name`. There must be one."""
    every = [(number, heading) for number, sheet in enumerate(sheets) for heading in sheet.headings]
    found = [(n, h) for n, h in every if source in (h.text, f"{sheets[n].name}!{h.text}")]
    found = found or [
        (n, h) for n, h in every if plain_name(source) in map(plain_name, (h.name, h.text))
    ]
    if not found:
        hint = suggest(source, [heading.text for _, heading in every])
        raise InputError(
            f"{path}: the map names '{source}', but no column is called so; {hint:.300}"
        )
    return found


def _choice(name: str, si: str, place: tuple[int, Heading], entry: Source, match: Match) -> Choice:
    """Raises ValueError, with the reason, for a unit that does not fit."""
    number, heading = place
    own = (
        heading.unit
        if factor_to(si, heading.unit) or kind_of(heading.unit) or not entry.unit
        else ""
    )
    unit = own or entry.unit
    how: Literal["stated", "presumed", "unknown"] = "stated"
    if not unit and name in (LATITUDE, LONGITUDE):
        unit = "deg"
    elif not unit:
        unit, how = si, "presumed" if {"=", "+"} & set(match.marks) else "unknown"
    if (factor := factor_to(si, unit) if si else 1.0) is None:
        raise ValueError(f"'{unit}' is no unit of its kind, which are {choices(si)}")
    if own and entry.unit and si and factor_to(si, entry.unit) != factor:
        raise ValueError(f"it is in {own}, but {entry.unit} was stated")
    entry = entry.model_copy(update={"unit": entry.unit if own else unit})
    origin = Origin(name, entry, unit, how, "-" in match.marks, "~" in match.marks)
    rank = (how == "unknown", match.sensor_axes, match.rank, number, heading.index)
    return Choice(name, number, heading, origin, factor, rank)


def _mapped(path: Path, sheets: list[Sheet], name: str, si: str, entry: Source) -> list[Choice]:
    found, errors = [], []
    for place in named(sheets, entry.source, path):
        try:
            if si and not (place[1].unit or entry.unit or name in (LATITUDE, LONGITUDE)):
                raise ValueError(f"it has no unit; give one of {choices(si)}")
            found.append(_choice(name, si, place, entry, _BEST))
        except ValueError as error:
            errors.append(f"{path}: map: {name}: column '{place[1].text}': {error}")
    if not found:
        raise InputError(errors[0])
    return found


def _in_one_frame(sheets: list[Sheet], found: list[Choice]) -> list[Choice]:
    """Beside accelerations in the car's axes, those of a sensor that lies anyhow would mislead."""

    def is_sensors_ay(heading: Heading) -> bool:
        return any(m.sensor_axes and m.signal == CHASSIS + "ay" for m in matches(heading.name))

    best = min((c for c in found if c.signal == CHASSIS + "ay"), key=lambda c: c.rank, default=None)
    every = (heading for sheet in sheets for heading in sheet.headings)
    if not best or is_sensors_ay(best.heading) or not any(map(is_sensors_ay, every)):
        return found
    spare = {CHASSIS + name for name in ("az", "roll_rate", "pitch_rate")}
    return [choice for choice in found if not (choice.rank[1] and choice.signal in spare)]


def choices_in(
    path: Path, sheets: list[Sheet], mapping: SignalMap
) -> tuple[list[Choice], dict[str, str]]:
    """Every channel that may give a signal; and for a signal, why one that might cannot."""
    units = signal_units()
    unusable: dict[str, str] = {}
    found = [
        choice
        for name, entry in mapping.signals.items()
        if entry
        for choice in _mapped(path, sheets, name, units[name], entry)
    ]
    taken = {(choice.sheet, choice.heading) for choice in found}
    settled = {*mapping.signals, *[ROAD_WHEEL_ANGLE] * bool({*FRONT_WHEELS} & {*mapping.signals})}
    for number, sheet in enumerate(sheets):
        for heading in sheet.headings:
            if heading == sheet.time or (number, heading) in taken:
                continue
            whole, fitting, unfit = heading.name.lower(), [], {}
            meanings = [replace(_BEST, signal=whole)] if whole in units else matches(heading.name)
            for match in meanings:
                if match.signal in settled or ("?" in match.marks and not heading.unit):
                    continue
                entry = Source(source=heading.text, sign=-1 if "-" in match.marks else 1)
                try:
                    fitting.append(
                        _choice(match.signal, units[match.signal], (number, heading), entry, match)
                    )
                except ValueError as error:
                    if "?" not in match.marks:
                        unfit[match.signal] = f"'{heading.text}' is left out: {error}."
            found += fitting
            unusable = unusable if fitting else unfit | unusable
    return _in_one_frame(sheets, found), unusable
