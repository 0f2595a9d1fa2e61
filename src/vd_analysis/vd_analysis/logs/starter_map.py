"""A first map for any file: what was recognised, what seems wrong, and what else it holds."""

import textwrap
from collections.abc import Iterator

from vd_analysis.logs.map_file import CHASSIS, HAND_ANGLE, ROAD_WHEEL_ANGLE, SignalMap, Source
from vd_analysis.logs.reading import Reading, map_line
from vd_core.files.documents import FORMAT
from vd_core.schema import Model

MAX_LISTED = 2000  # channels
_WANTED = {CHASSIS + "vx": "km/h", CHASSIS + "yaw_rate": "deg/s", CHASSIS + "ax": "g"}
_WANTED |= {
    CHASSIS + "ay": "g",
    CHASSIS + "side_slip": "deg",
    HAND_ANGLE: "deg",
    ROAD_WHEEL_ANGLE: "deg",
}


def _comment(text: str, indent: str = "") -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    start = f"{indent}# "
    return textwrap.wrap(printable, 100, initial_indent=start, subsequent_indent=start)


def _lines(reading: Reading, mapping: SignalMap, problem: str) -> Iterator[str]:
    entries: dict[str, Model | str] = {o.key: o.entry for o in reading.origins.values() if o.key}
    entries = {key: e for key, e in entries.items() if e != Source(source=key) or key == "time"}
    entries |= {
        key: value
        for key, value in mapping
        if key in mapping.model_fields_set - {"signals", "time"}
    }
    remarks = {
        o.key: "Its unit is presumed." for o in reading.origins.values() if o.unit_is != "stated"
    }
    for finding in reading.findings:
        entries |= finding.mends
        remarks |= dict.fromkeys(list(finding.mends)[:1], f"{finding.words} This mends it:")

    def entry(key: str, indent: str = "") -> list[str]:
        return [*_comment(remarks.get(key, ""), indent), indent + map_line(key, entries[key])]

    yield from _comment(
        f"A map of {reading.run.name}. Check and complete it, and give it to --map."
    )
    for text in (problem, *reading.lost) if not problem else (problem,):
        yield from _comment(text)
    yield f"format: {FORMAT}"
    if "time" not in entries and not reading.run.topics:
        yield f"# {map_line('time', Source(source='NAME', unit='s'))}"
    for key in filter(entries.__contains__, SignalMap.model_fields):
        yield from entry(key)
    yield "signals:"
    for key in entries:
        yield from entry(key, "  ") if key not in SignalMap.model_fields else ()
    yield from (f"  {key}: null" for key, source in mapping.signals.items() if source is None)
    for key, unit in _WANTED.items():
        if key not in entries and (key not in reading.run.signals or key in reading.run.derived):
            yield f"  # {map_line(key, Source(source='NAME', unit=unit))}"
    used = {origin.entry.source for origin in reading.origins.values()}
    spare = [
        f"{name}  [{unit}]" if unit else name
        for name, unit in reading.offered.items()
        if name not in used
    ]
    yield from ["", "# The file also holds:"] if spare else []
    for name in spare[:MAX_LISTED]:
        yield from _comment(name)
    yield from _comment(f"and {len(spare) - MAX_LISTED} more.") if len(spare) > MAX_LISTED else ()


def starter_map(reading: Reading, mapping: SignalMap, problem: str = "") -> str:
    """`problem` is why the file could not be read to its end."""
    return "".join(f"{line}\n" for line in _lines(reading, mapping, problem))
