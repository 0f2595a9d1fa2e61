"""Tyre property files (.tir) of PAC2002, MF 5.2, MF 6.1 and MF 6.2."""

import logging
import re
from collections.abc import Container, Iterator
from functools import lru_cache
from math import copysign, isfinite, pi
from pathlib import Path

from vd_core.car.tyre_properties import ONLY_IN_5, ONLY_IN_6, REQUIRED, TyreProperties, is_mf6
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
_RANGES = {"kpu": ("slip ratio", 0.02), "alp": ("slip angle", 0.02), "cam": ("camber", 0.001)}
UNUSED = "not used: "
_EFFECTS = {
    "qsx|ppmx": "overturning moment",
    "qtz|mbelt": "gyroscopic moment",
    "p[a-z]{2}p[0-9]|q[a-z]{2}p[0-9]": "turn slip",
    "l[a-z]{1,4}$": "scaling factors",
    "ip$|ip_nom|inflpres": "pressure, which only MF 6 has",
    "[pqr][a-z]{2,3}[0-9]": "further coefficients",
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


def _two_sided(values: dict[str, float]) -> Iterator[str]:
    """A tyre that was measured one way only must still work the other way."""
    for stem, (quantity, least) in _RANGES.items():
        keys = f"{stem}min", f"{stem}max"
        low, high = (values.get(key, TyreProperties.model_fields[key].default) for key in keys)
        if low <= -least and high >= least:
            continue
        stated = f"{keys[0].upper()} to {keys[1].upper()} is {low:g} to {high:g}"
        if (reach := max(abs(low), abs(high))) >= least:
            values |= {keys[0]: -reach, keys[1]: reach}
            yield f"{stated}, which leaves out one sign of {quantity}; ±{reach:g} is used"
        else:
            for key in keys:
                values.pop(key, None)
            yield f"{stated}, which is no range, so {quantity} is not limited"


def _cut_off(text: str) -> Iterator[str]:
    if last := re.fullmatch(r"\s*\w+\s*=\s*[-+.\deEdD]*", text.rpartition("\n")[2]):
        yield (
            f"the file ends at '{' '.join(last[0].split()):.40}' with no line end; "
            "check that it is not cut off"
        )


def _out_of_range(p: TyreProperties) -> Iterator[str]:
    if p.nompres and p.inflpres and not p.presmin <= p.inflpres <= (p.presmax or p.inflpres):
        yield f"INFLPRES is outside PRESMIN to PRESMAX, so {p.nompres * (1 + p.dpi):g} Pa is used"
    nominal = p.fnomin * p.lfzo
    if p.fzmin > nominal / 2 or p.fzmax < 1.5 * nominal:
        yield (
            f"FZMIN to FZMAX is only {p.fzmin:g} to {p.fzmax:g} N; beyond that, forces are those "
            "at the end of the range, scaled by the load"
        )


def _missing(p: TyreProperties) -> Iterator[str]:
    if not (p.rbx1 and p.rby1):
        yield "RBX1 or RBY1 is missing, so combined slip follows the friction ellipse"
    if not p.qdz1:
        yield "QDZ1 is missing, so there is no pneumatic trail"
    lags = (
        ("longitudinal_stiffness", "lateral_stiffness") if is_mf6(p) else ("ptx1", "pty1", "pty2")
    )
    if abs(p.use_mode) > 10 and not all(getattr(p, key) for key in lags):
        yield f"{' or '.join(map(str.upper, lags))} is missing, so there is no relaxation"


def _unused(entries: Entries, used: Container[str]) -> Iterator[str]:
    """Those that would have an effect: a scaling factor other than 1, or another other than 0."""
    unused = [
        key
        for key, (_, text) in entries.items()
        if key not in used
        and not re.fullmatch(r"\+?1(\.0*)?(e[-+]?0+)?" if key[0] == "l" else r"[-+0.e]*", text)
    ]
    for pattern, effect in _EFFECTS.items():
        if keys := [key for key in unused if re.match(pattern, key)]:
            yield f"{UNUSED}{effect}: {' '.join(keys).upper():.200}"
            unused = [key for key in unused if key not in keys]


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
    remarks = [*_use_mode(values, entries, path), *_two_sided(values)]
    properties = validate(TyreProperties, values, str(path))
    remarks += [
        *_out_of_range(properties),
        *_missing(properties),
        *_cut_off(text),
        *_unused(entries, used),
    ]
    for remark in remarks:
        logging.getLogger("vd").warning("%s: %s", path, remark)
    return properties, remarks


def read_tir(path: Path) -> tuple[TyreProperties, list[str]]:
    """The properties in SI units, and remarks, also logged, on what is missing or unused."""
    properties, remarks = _parse(read_text(path, MAX_BYTES), path)
    return properties, list(remarks)
