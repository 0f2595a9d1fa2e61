"""Tyre property files (.tir) of PAC2002, MF 5.2, MF 6.1 and MF 6.2."""

import logging
import re
from collections.abc import Iterator
from functools import lru_cache
from math import copysign, isfinite, pi
from pathlib import Path

import vd_core.files.tir_remarks as remarks
from vd_core.car.tyre_properties import ONLY_IN_5, ONLY_IN_6, REQUIRED, TyreProperties
from vd_core.errors import InputError, suggest
from vd_core.files.text import read_text
from vd_core.files.tir_remarks import Entries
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
    "pressure": {
        "pascal pa": 1,
        "kilopascal kpa": 1e3,
        "megapascal mpa": 1e6,
        "bar": 1e5,
        "psi": 6894.757293168,
    },
}
_PRESSURES = ("inflpres", "nompres", "presmin", "presmax")
# Powers of length, force, angle, time and pressure. The formula's coefficients have no dimension.
_DIMENSIONS = {
    "unloaded_radius": (1, 0, 0, 0, 0),
    "vertical_damping": (-1, 1, 0, 1, 0),
    **{f"{way}_stiffness": (-1, 1, 0, 0, 0) for way in ("vertical", "longitudinal", "lateral")},
    **dict.fromkeys(("vxlow", "longvl"), (1, 0, 0, -1, 0)),
    **dict.fromkeys(("fnomin", "fzmin", "fzmax"), (0, 1, 0, 0, 0)),
    **dict.fromkeys(("alpmin", "alpmax", "cammin", "cammax"), (0, 0, 1, 0, 0)),
    **dict.fromkeys(_PRESSURES, (0, 0, 0, 0, 1)),
}
_BLANK_AS_ZERO = ("fzmax", "longvl", "q_re0")  # fitting tools write 0 for what they do not know
_LINE = re.compile(r"""\s*(\w+)\s*=\s*(?:["']([^"']*)["']|([^$!]*))""")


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


def _unit_sizes(units: Entries, path: Path) -> list[float]:
    """A kind of unit that the file does not name is SI."""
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


def _version(entries: Entries, path: Path) -> float:
    """52, 61 or 62. FITTYP says which, or else the name of the format does."""
    line, name = entries.get("property_file_format", (0, "pac2002"))
    if "fittyp" in entries and (fit := _number(entries, "fittyp", path)) not in (5, 6, 21, 52):
        line, name = entries["fittyp"][0], f"fittyp {fit:g}"
    if newer := re.fullmatch(r"(?:fittyp|mf)[-_ ]?(?:t[yi]re)?[-_ ]?6\.?([12])", name):
        return 60.0 + int(newer[1])
    if re.fullmatch(r"pac2002|mf[-_ ]?(0?5(\.?[012])?|tyre|tire)|user", name):
        return 52.0
    raise InputError(
        f"{path}:{line}: the model {name.upper()} is not supported; "
        "export it as PAC2002, MF 5.2, MF 6.1 or MF 6.2"
    )


def _in_si(values: dict[str, float], units: Entries, path: Path) -> None:
    sizes = _unit_sizes(units, path)
    if "pressure" not in units and values.get("nompres", 0) < 1e4:  # or it can only be in Pa
        sizes[-1] = sizes[1] / sizes[0] ** 2
    for key in values.keys() & _DIMENSIONS.keys():
        for size, power in zip(sizes, _DIMENSIONS[key], strict=True):
            values[key] *= size**power


def _use_mode(values: dict[str, float], entries: Entries, path: Path) -> Iterator[str]:
    """Of its digits, the last is the kind of slip and the one before it the dynamics."""
    mode = values.get("use_mode", 4.0)
    dynamics, slip = divmod(abs(mode) % 100, 10)
    if slip not in (3, 4, 5):
        raise InputError(
            f"{path}:{entries['use_mode'][0]}: USE_MODE {mode:g} is not supported; "
            "use 3 (uncombined) or 4 (combined), plus 10 for relaxation"
        )
    values["use_mode"] = copysign(min(slip, 4) + 10 * min(dynamics, 1), mode)
    if slip == 5 or dynamics > 2:
        yield f"USE_MODE {mode:g} runs as {values['use_mode']:g}, with no turn slip or rigid ring"


@lru_cache(maxsize=8)
def _parse(text: str, path: Path) -> tuple[TyreProperties, list[str]]:
    units, entries = _entries(text, path)
    version = _version(entries, path)
    if missing := [key.upper() for key in REQUIRED if key not in entries]:
        raise InputError(f"{path}: these are missing: {', '.join(missing)}")
    used = TyreProperties.model_fields.keys() - (ONLY_IN_5 if version > 60 else ONLY_IN_6)
    values = {key: _number(entries, key, path) for key in entries if key in used - {"side"}}
    values = {key: value for key, value in values.items() if value or key not in _BLANK_AS_ZERO}
    _in_si(values, units, path)
    values["fittyp"] = version
    values["side"] = -1.0 if entries.get("tyreside", (0, ""))[1] == "right" else 1.0
    found = [*_use_mode(values, entries, path), *remarks.two_sided(values)]
    properties, narrowed = remarks.believable_loads(validate(TyreProperties, values, str(path)))
    found += narrowed
    found += [
        *remarks.out_of_range(properties),
        *remarks.missing(properties),
        *remarks.cut_off(text),
        *remarks.unused(entries, used),
    ]
    for remark in found:
        logging.getLogger("vd").warning("%s: %s", path, remark)
    return properties, found


def read_tir(path: Path) -> tuple[TyreProperties, list[str]]:
    """The properties in SI units, and remarks, also logged, on what is missing or unused."""
    properties, found = _parse(read_text(path, MAX_BYTES), path)
    return properties, list(found)
