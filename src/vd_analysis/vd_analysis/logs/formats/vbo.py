"""Racelogic's .vbo files: sections of text, the last of which is a table with no header."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from vd_analysis.logs.formats.sheet import Sheet
from vd_core.errors import InputError
from vd_core.files.body import Columns
from vd_core.files.table import MAX_BYTES, Heading, Table
from vd_core.files.text import text_lines
from vd_core.files.units import is_unit, kind_of, split_header

MAX_PREAMBLE = 20_000  # lines
_USUAL_UNITS = {
    "time": "hhmmss",
    "lat|long?|lng|latitude|longitude": "deg",
    "velocity": "km/h",
    "(long|lat|vert)_?acc(el)?|[xyz]_accel": "g",
    "(yaw|roll|pitch)_?rate|[xyz].*gyro.*": "deg/s",
    "steer.*": "deg",
}


def is_vbo(head: str) -> bool:
    return bool(
        re.search(
            r"(?mi)^\s*\[(column names|header)\]\s*$(?s:.*)^(\[column names\]|sat|time)", head
        )
    )


def _sections(path: Path) -> tuple[dict[str, list[str]], int]:
    """The lines of those above the numbers, and the number of the line of column names."""
    sections: dict[str, list[str]] = {}
    name, names_at = "", 0
    for number, line in enumerate(islice(text_lines(path, MAX_BYTES), MAX_PREAMBLE), 1):
        if title := re.fullmatch(r"\[(.*)\]", line := line.strip()):
            name = title[1].lower()
        elif names_at and (name == "data" or re.match(r"[-+]?\d[\d.]*\s+[-+]?\d", line)):
            return sections, names_at
        else:
            sections.setdefault(name, []).append(line)
            names_at = names_at or (number if name == "column names" and line else 0)
    raise InputError(f"{path}: a .vbo file needs its [column names], and [data] below them")


def _units(sections: dict[str, list[str]], names: list[str]) -> list[str]:
    """[header] may give each channel's. [channel units] gives those of the last channels."""
    titles = [title for title in sections.get("header", []) if title]
    titles = titles if len(titles) == len(names) else [t for t in titles if "velocity" in t][:1]
    listed = "\n".join(sections.get("channel units", [])).rstrip().split("\n")
    listed = [""] * (len(names) - len(listed)) + listed
    units = []
    for index, (name, given) in enumerate(zip(names, listed, strict=False)):
        own = (
            titles[index : index + 1]
            if len(titles) == len(names)
            else titles * (name == "velocity")
        )
        usual = (u for form, u in _USUAL_UNITS.items() if re.fullmatch(form, name.lower()))
        titled, given = split_header(own[0])[1] if own else "", given.partition("_(")[0]
        standard = next(usual, "")
        # Blank lines make the list easy to get out of step, so it cannot change a channel's kind.
        fits = is_unit(given) and (not standard or kind_of(given) == kind_of(standard))
        units.append(standard if standard == "hhmmss" else titled or (given if fits else standard))
    return units


def read_vbo(path: Path) -> list[Sheet]:
    sections, names_at = _sections(path)
    names = " ".join(sections["column names"]).split()

    def lines() -> Iterator[str]:
        for number, line in enumerate(text_lines(path, MAX_BYTES), 1):
            yield line if number >= names_at and not line.startswith("[") else "\n"

    table = Table(path, lines)
    if len(table.headings) != len(names):
        raise table.error("its columns of numbers do not match these names")
    headings = [
        replace(heading, name=name, unit=unit)
        for heading, name, unit in zip(table.headings, names, _units(sections, names), strict=True)
    ]
    place = [h for h in headings if re.fullmatch("lat|long?|lng|l(at|ong)itude", h.name.lower())]

    def read(wanted: Sequence[Heading]) -> Columns:
        columns = table.columns(wanted)
        angles = {h: values for h, values in zip(wanted, columns.values, strict=True) if h in place}
        # The format has minutes of arc with west positive, though some programs write degrees.
        if any(np.any(np.abs(values) > 180) for values in angles.values()):
            for heading, values in angles.items():
                values /= 60 if heading.name.lower().startswith("lat") else -60
        return columns

    return [Sheet(headings, read, next((h for h in headings if h.unit == "hhmmss"), None))]
