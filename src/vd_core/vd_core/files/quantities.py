"""Values with their units, as in `24.45 N/mm`.

What a unit means depends on what is asked for: `lb` and `kg` may be forces, `g` an acceleration,
and `Nm` is never a nanometre. An angle is a dimension of its own, so degrees are no share.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import product
from math import pi, prod
from typing import NamedTuple

from vd_core.files.units import factor_to, with_degree_sign

POUND, STANDARD_GRAVITY = 0.45359237, 9.80665
_POUND_FORCE = POUND * STANDARD_GRAVITY
_POWERS = {  # of kg, m, s, rad and things that are counted
    "1": (0, 0, 0, 0, 0),
    "kg": (1, 0, 0, 0, 0),
    "m": (0, 1, 0, 0, 0),
    "s": (0, 0, 1, 0, 0),
    "rad": (0, 0, 0, 1, 0),
    "bit": (0, 0, 0, 0, 1),
    "periods": (0, 0, 0, 0, 2),
    "m/s": (0, 1, -1, 0, 0),
    "m/s^2": (0, 1, -2, 0, 0),
    "rad/s": (0, 0, -1, 1, 0),
    "bit/s": (0, 0, -1, 0, 1),
    "N": (1, 1, -2, 0, 0),
    "W": (1, 2, -3, 0, 0),
    "Pa": (1, -1, -2, 0, 0),
}
# Beside those that a table's header may have.
_SPELLINGS: dict[str, dict[str, float]] = {
    "1": {"count counts": 1},
    "kg": {
        "kg kgs kilogram kilograms": 1,
        "g gram grams": 1e-3,
        "t tonne tonnes": 1e3,
        "lb lbs lbm pound pounds": POUND,
        "oz": POUND / 16,
        "slug slugs": _POUND_FORCE / 0.3048,
    },
    "m": {'"': 0.0254, "foot feet": 0.3048, "mi mile miles": 1609.344, "μm um": 1e-6},
    "s": {"minute": 60, "hour": 3600},
    "rad": {"mrad": 1e-3, "turn turns rev": 2 * pi, "arcmin": pi / 10_800},
    "rad/s": {"hz": 2 * pi, "khz": 2e3 * pi},
    "bit": {"bit bits": 1, "kbit": 1e3, "mbit": 1e6},
    "bit/s": {"bps baud": 1, "kbps kbaud": 1e3, "mbps": 1e6},
    "periods": {"period periods": 1},
    "N": {"newton newtons": 1, "dan": 10, "lb lbs": _POUND_FORCE, "kg kp": STANDARD_GRAVITY},
    "W": {
        "w watt watts": 1,
        "kw": 1e3,
        "MW": 1e6,
        "mW": 1e-3,
        "hp bhp": 550 * 0.3048 * _POUND_FORCE,
        "ps cv": 75 * STANDARD_GRAVITY,
    },
    "Pa": {"pa": 1, "hpa mbar": 100, "kpa": 1e3, "mpa": 1e6, "bar": 1e5, "psi": 6894.757293168},
}
# Each kind of quantity, with the units that are offered for it.
_KINDS = {
    "a plain number": "1, %",
    "a mass": "kg, t, lb",
    "a length": "m, mm, cm, in, ft",
    "a time": "s, ms, min",
    "an angle": "rad, deg",
    "an area": "m^2, ft^2",
    "a speed": "m/s, km/h, mph",
    "an acceleration": "m/s^2, g",
    "a jerk": "m/s^3, g/s",
    "a frequency or rate of turn": "rad/s, deg/s, rpm, Hz",
    "a force": "N, kN, lbf, kgf",
    "a torque": "N m, lbf ft",
    "a power": "W, kW, hp, PS",
    "a pressure": "Pa, kPa, bar, psi",
    "a density": "kg/m^3",
    "an inertia": "kg m^2, lb ft^2",
    "a spring rate": "N/m, N/mm, lbf/in, kgf/mm",
    "a damper rate": "N s/m, N s/mm, lbf s/in",
    "a cornering stiffness": "N/rad, N/deg",
    "a torsional stiffness": "N m/rad, N m/deg",
    "a torsional damping": "N m s/rad, N m s/deg",
}
_GLUED = re.compile(  # as in Nm, Ns, kgm, Nms and ftlb
    r"(?i)([km]?N|kgf?|g|lbf?|slug)(mm|cm|m|ft|in)?(s|sec)?|(ft|in)(lb[fs]?)"
)
_NUMBER = r"[-+]?(?:\d+(?:[ '\u2019_]\d{3}(?!\d)|[.,]\d+)*\.?|[.,]\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"({_NUMBER}) *((?:1 ?/|[^\d.,]).{{0,40}})?")


class Reading(NamedTuple):
    powers: tuple[int, ...]
    size: float

    def __pow__(self, power: int) -> "Reading":
        return Reading(tuple(power * each for each in self.powers), self.size**power)


@lru_cache(maxsize=512)
def _word(word: str) -> list[Reading]:
    own = [
        Reading(_POWERS[si], size)
        for si, spellings in _SPELLINGS.items()
        for words, size in spellings.items()
        if {word, word.lower()} & set(words.split())
    ]
    headers = [Reading(_POWERS[si], size) for si in _POWERS if (size := factor_to(si, word))]
    return sorted([*headers, *own], key=lambda reading: reading.powers != _POWERS["kg"])


def _together(factors: list[list[Reading]]) -> list[Reading]:
    return [
        Reading(
            tuple(map(sum, zip(*(r.powers for r in each), strict=True))), prod(r.size for r in each)
        )
        for each in product(*factors)
    ]


def _factor(text: str) -> list[Reading]:
    """Of one word with its power, which in `kgm2` is that of the last part alone."""
    if not (found := re.fullmatch(r"(1|[^\d^]+?)\^?(-?[1-4])?", text)):
        return []
    word, power = found[1], int(found[2] or 1)
    readings = [reading**power for reading in _word(word)]
    if glued := _GLUED.fullmatch(word):
        *first, last = map(_word, filter(None, glued.groups()))
        readings = _together([*first, [reading**power for reading in last]]) + readings
    return readings


@lru_cache(maxsize=512)
def _readings(unit: str) -> list[Reading]:
    """All that a unit may mean. What follows a stroke divides, and `N/(m/s)` is `N s/m`."""
    if nested := re.fullmatch(r"([^()]*)/ *\(([^()/]+)/([^()/]+)\)", unit):
        unit = f"{nested[1]} {nested[3]}/{nested[2]}"
    unit = re.sub(r"\bsq\.? ?(\w+)", r"\1^2", re.sub(r"\bper\b", "/", unit.replace("**", "^")))
    factors = [
        [reading ** (-1 if below else 1) for reading in _factor(word)]
        for below, part in enumerate(unit.split("/"))
        for word in re.split(r"[\s*·⋅\u00d7.()[\]]|-(?!\d)", part)
        if word
    ]
    return _together(factors) if 0 < len(factors) <= 5 else []


def size_in(wanted: str, unit: str) -> float | None:
    """What turns a value in `unit` into one in `wanted`; None if it is of another kind."""
    sizes = (
        reading.size / target.size
        for target in _readings(wanted)[:1]
        for reading in _readings(unit)
        if reading.powers == target.powers
    )
    return next(sizes, None) or factor_to(wanted, unit)


def is_known(unit: str) -> bool:
    return bool(_readings(unit))


def _kind(unit: str) -> str:
    powers = [reading.powers for reading in _readings(unit)[:1]]
    found = (k for k, units in _KINDS.items() if _readings(units.split(",")[0])[0].powers in powers)
    return next(found, "")


def split_quantity(text: str) -> tuple[str, str] | None:
    """The number and the unit, which may be empty; None if the text begins with no number."""
    text = unicodedata.normalize("NFKC", with_degree_sign(text))
    found = _QUANTITY.fullmatch(re.sub("[\u2212–]", "-", text).strip())
    return (found[1], found[2] or "") if found else None


def read_number(text: str) -> float:
    """With a decimal comma or groups of thousands, where there is only one way to read them."""
    plain = re.sub(r"[ '\u2019_]", "", text)
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", plain):
        large, small = plain.replace(",", ""), plain.replace(",", ".")
        raise ValueError(f"{text} may be {large} or {small}; write one of those")
    for mark, point in ((",", r"\."), (r"\.", ",")):
        whole = rf"[-+]?[1-9]\d{{0,2}}({mark}\d{{3}})"
        if re.fullmatch(rf"{whole}{{2,}}|{whole}+{point}\d+", plain):
            plain = re.sub(mark, "", plain)
    try:
        return float(plain.replace(",", "."))
    except ValueError:
        raise ValueError(f"{text} is no number") from None


def read_quantity(text: str, wanted: str) -> float:
    """The value in the unit `wanted`, which is also that of a number alone."""
    if not (parts := split_quantity(text)):
        raise ValueError(f"should be a number with or without its unit, not {text!r:.60}")
    number, unit = parts
    unit = "" if wanted == "1" and re.fullmatch(": *1", unit) else unit  # a ratio, as in 15:1
    unit = re.sub(r"^(\w+)/(\w+)/s$", r"\1 s/\2", unit) if "s/" in wanted else unit  # as N/m/s
    if size := size_in(wanted, unit) if unit else 1.0:
        return float(f"{read_number(number) * size:.15g}")  # so that 24.45 N/mm is 24450
    kind = _kind(wanted)
    needed = f"{kind} ({_KINDS[kind].removeprefix('1, ')})" if kind else f"in {wanted}"
    if not is_known(unit):
        raise ValueError(f"should be {needed}, but '{unit}' is no known unit")
    raise ValueError(f"should be {needed}, but '{text}' is {_kind(unit) or 'of another kind'}")
