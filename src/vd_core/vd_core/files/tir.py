"""Tyre property files (.tir) of PAC2002 and MF 5.2."""

import logging
import re
from functools import lru_cache
from math import isfinite, pi
from pathlib import Path

from vd_core.car.tyre_properties import REQUIRED, TyreProperties
from vd_core.errors import InputError, suggest
from vd_core.files.text import read_text
from vd_core.schema import validate

MAX_BYTES = 2**20
_UNITS = {
    "length": {
        "meter metre m": 1,
        "millimeter millimetre mm": 1e-3,
        "centimeter cm": 1e-2,
        "inch in": 0.0254,
        "foot ft": 0.3048,
    },
    "force": {
        "newton n": 1,
        "knewton kilonewton kn": 1e3,
        "pound_force lbf": 4.4482216152605,
        "kg_force kilogram_force kgf": 9.80665,
    },
    "angle": {"radian rad": 1, "degree deg": pi / 180},
    "time": {"second sec s": 1, "millisecond ms": 1e-3, "minute": 60},
}
# Powers of length, force, angle and time. The formula's own coefficients have no dimension.
_DIMENSIONS = {
    "unloaded_radius": (1, 0, 0, 0),
    "vertical_stiffness": (-1, 1, 0, 0),
    "vertical_damping": (-1, 1, 0, 1),
    "vxlow": (1, 0, 0, -1),
    **dict.fromkeys(("fnomin", "fzmax"), (0, 1, 0, 0)),
    **dict.fromkeys(("alpmin", "alpmax", "cammin", "cammax"), (0, 0, 1, 0)),
}
_EFFECTS = {
    "qsx": "overturning moment",
    "qsy": "rolling resistance (the vehicle's is used)",
    "qtz|mbelt": "gyroscopic moment",
    "[bdf]reff": "rolling radius (the vehicle's is used)",
    "[pqr][a-z]{2}[0-9]": "further coefficients",
}
_LINE = re.compile(r"""\s*(\w+)\s*=\s*(?:["']([^"']*)["']|([^$!]*))""")
Entries = dict[str, tuple[int, str]]  # each key's line and value


def _entries(text: str, path: Path) -> tuple[Entries, Entries]:
    """Those of [UNITS], and all others."""
    units: Entries = {}
    others: Entries = {}
    section = ""
    for number, line in enumerate(text.splitlines(), 1):
        if heading := re.match(r"\s*\[\s*(\w+)", line):
            section = heading[1].lower()
        elif (match := _LINE.match(line)) and (
            value := (match[2] or match[3] or "").strip().lower()
        ):
            key, entries = match[1].lower(), units if section == "units" else others
            used = entries is units or key in TyreProperties.model_fields
            if used and key in entries and entries[key][1] != value:
                raise InputError(
                    f"{path}:{number}: {key.upper()} is also on line {entries[key][0]}; keep one"
                )
            entries[key] = number, value
    return units, others


def _unit_sizes(units: Entries, path: Path) -> list[float]:
    sizes = []
    for kind, spellings in _UNITS.items():
        known = {word: size for words, size in spellings.items() for word in words.split()}
        line, word = units.get(kind, (0, next(iter(known))))
        if not (size := known.get(word) or known.get(word.removesuffix("s"))):
            raise InputError(
                f"{path}:{line}: '{word}' is no unit of {kind}; {suggest(word, known)}"
            )
        sizes.append(float(size))
    return sizes


def _number(entries: Entries, key: str, path: Path) -> float:
    line, text = entries[key]
    try:
        if isfinite(
            value := float(text.replace("d", "e").replace("\u2212", "-"))
        ):  # Fortran's 1D-3
            return value
    except ValueError:
        pass
    raise InputError(
        f"{path}:{line}: {key.upper()}: '{text:.30}' is not a number with a decimal point"
    )


def _check_model(entries: Entries, path: Path) -> None:
    line, name = entries.get("property_file_format", (0, "pac2002"))
    if "fittyp" in entries and (fit := _number(entries, "fittyp", path)) not in (5, 6, 21, 52):
        line, name = entries["fittyp"][0], f"FITTYP {fit:g}"
    if not re.fullmatch(r"pac2002|mf[-_ ]?(0?5(\.?[012])?|tyre|tire)|user", name):
        raise InputError(
            f"{path}:{line}: the model {name.upper()} is not supported; "
            "export it as PAC2002 or MF 5.2"
        )
    if missing := [key.upper() for key in REQUIRED if key not in entries]:
        raise InputError(f"{path}: these are missing: {', '.join(missing)}")


def _remarks(entries: Entries, p: TyreProperties) -> list[str]:
    remarks = []
    if not (p.rbx1 and p.rby1):
        remarks.append("RBX1 or RBY1 is missing, so combined slip follows the friction ellipse")
    if not p.qdz1:
        remarks.append("QDZ1 is missing, so there is no pneumatic trail")
    if abs(p.use_mode) > 10 and not (p.ptx1 and p.pty1 and p.pty2):
        remarks.append("PTX1, PTY1 or PTY2 is missing, so there is no relaxation")
    unused = [
        key
        for key, (_, text) in entries.items()
        if key not in TyreProperties.model_fields and text.strip("0.")
    ]
    for pattern, effect in _EFFECTS.items():
        if keys := [key for key in unused if re.match(pattern, key)]:
            remarks.append(f"not used: {effect}: {' '.join(keys).upper():.200}")
            unused = [key for key in unused if key not in keys]
    return remarks


@lru_cache(maxsize=8)
def _parse(text: str, path: Path) -> tuple[TyreProperties, list[str]]:
    units, entries = _entries(text, path)
    _check_model(entries, path)
    sizes = _unit_sizes(units, path)
    values = {
        key: _number(entries, key, path)
        for key in entries
        if key in TyreProperties.model_fields and key != "side"
    }
    for key in values.keys() & _DIMENSIONS.keys():
        for size, power in zip(sizes, _DIMENSIONS[key], strict=True):
            values[key] *= size**power
    values["side"] = -1.0 if entries.get("tyreside", (0, ""))[1] == "right" else 1.0
    properties = validate(TyreProperties, values, str(path))
    if not (properties.pky1 and properties.pdy1):
        raise InputError(f"{path}: PKY1 and PDY1 must not be zero")
    if abs(properties.use_mode) not in (3, 4, 13, 14):
        raise InputError(
            f"{path}:{entries['use_mode'][0]}: USE_MODE {properties.use_mode:g} is not supported; "
            "use 3 (uncombined) or 4 (combined), plus 10 for relaxation"
        )
    remarks = _remarks(entries, properties)
    for remark in remarks:
        logging.getLogger("vd").warning("%s: %s", path, remark)
    return properties, remarks


def read_tir(path: Path) -> tuple[TyreProperties, list[str]]:
    """The properties in SI units, and remarks, also logged, on what is missing or unused."""
    return _parse(read_text(path, MAX_BYTES), path)
