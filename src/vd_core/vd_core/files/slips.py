"""The units in which people give a value by mistake."""

from functools import cache
from math import isclose

from vd_core.files.quantities import size_in

_MISTAKEN = {  # the likeliest first
    "1": "%",
    "kg": "t, g, lb",
    "m": "mm, in, cm, ft",
    "s": "ms",
    "rad": "deg",
    "m^2": "ft^2, cm^2, mm^2, in^2",
    "m/s": "km/h, mph",
    "m/s^2": "g",
    "rad/s": "deg/s, rpm",
    "N": "kN, kgf, lbf",
    "N/s": "kN/s",
    "N m": "kN m, N mm, lbf in",
    "N m/s": "kN m/s",
    "W": "kW, hp",
    "Pa": "bar, psi, kPa",
    "kg/m^3": "g/cm^3, g/m^3, lb/ft^3",
    "kg m^2": "kg mm^2, g m^2, t m^2, lb ft^2, kg cm^2, lb in^2",
    "N/m": "N/mm, lbf/in, kgf/mm",
    "N s/m": "N s/mm, lbf s/in",
    "N/rad": "N/deg, kN/rad, kN/deg, lbf/deg",
    "N m/rad": "N m/deg, kN m/rad, N mm/rad, N mm/deg",
    "N m s/rad": "N m s/deg",
    "1/rad": "1/deg",
    "rad/m": "deg/m, deg/mm",
    "rad/N": "deg/kN, deg/N, rad/kN",
}


@cache
def slips(unit: str) -> dict[str, float]:
    """Each unit that a value may have been meant in, and what turns that into `unit`."""
    others = _MISTAKEN[unit].split(", ") if unit in _MISTAKEN else []
    return {other: size for other in others if (size := size_in(unit, other))}


def written_in(value: float, unit: str) -> str:
    """The other unit in which a value of many digits has few, and so was given; or else empty."""

    def is_short(number: float) -> bool:
        return isclose(number, float(f"{number:.5g}"), rel_tol=1e-12)

    others = (other for other, size in slips(unit).items() if is_short(value / size))
    return "" if is_short(value) else next(others, "")


def rewritten(value: float, *units: str) -> str:
    """The advice to give a value its unit, with the two likeliest."""
    first, *other = (
        f"in {'inches' if unit == 'in' else unit}, write `{value:.10g} {unit}`"
        for unit in units[:2]
    )
    return f"if it is {first}" + "".join(f", and if {words}" for words in other)
