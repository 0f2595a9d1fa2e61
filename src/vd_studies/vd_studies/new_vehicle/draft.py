"""A vehicle file in the making, in which each value says where it came from."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from math import log
from typing import Any, NamedTuple

from vd_core.errors import InputError
from vd_core.files.documents import VEHICLES, merge
from vd_core.files.quantities import read_quantity, size_in, split_quantity
from vd_core.files.yaml_file import dump_yaml
from vd_core.schema import declared_at, nest
from vd_core.vehicle import Vehicle

HEAD = """\
# Made by `vd new vehicle`. Each value is marked as given, or as an estimate with its rule.
# Replace the estimates as you learn better; the others do not follow by themselves.
# Rates and torques are those at the wheel, and `vd vehicle` shows what they come to.
"""
_SHOWN_IN = {
    "N/m": "N/mm",
    "N m/rad": "N m/deg",
    "N/rad": "N/deg",
    "W": "kW",
    "m/s": "km/h",
    "rad/N": "deg/kN",
}


class Fact(NamedTuple):
    value: float
    origin: str


class Line(NamedTuple):
    value: str
    comment: str


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


@contextmanager
def reading(name: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise InputError(f"{flag(name)}: {error}") from None


def estimate(value: float, rule: str) -> Fact:
    return Fact(value, f"estimate: {rule}")


def meanings(text: str, si: str, units: str) -> dict[str, float]:
    """Its value in SI for each of the units that it may be in, or under "" if it has its own."""
    if not 0 < (value := read_quantity(text, si)) < 1e12:
        raise ValueError(f"should be above 0 and of a size that a vehicle has, not {text:.60}")
    if (parts := split_quantity(text)) and parts[1]:
        return {"": value}
    return {unit: value * (size_in(si, unit) or 1) for unit in units.split()}


class Draft:
    def __init__(self, given: Mapping[str, str]) -> None:
        self.given = given
        self.readings: list[str] = []  # for the user: how bare numbers were read, and the like
        self._lines: dict[str, Any] = {}

    def origin(self, name: str, unit: str = "") -> str:
        typed = "".join(filter(str.isprintable, " ".join(self.given[name].split())))
        return f"given: {flag(name)} {typed}" + f", read as {unit}" * bool(unit)

    def chosen(self, name: str, unit: str, value: float, si: str) -> Fact:
        origin = self.origin(name, unit)
        if unit not in ("", si) and (words := origin.removeprefix("given: ")) not in self.readings:
            self.readings.append(words)
        return Fact(value, origin)

    def fact(
        self, name: str, si: str, units: str, guess: Fact, spread: float, text: str = ""
    ) -> Fact:
        """What was given, or else the guess. A bare number takes the unit nearest to that."""
        if name not in self.given:
            return guess
        with reading(name):
            found = meanings(text or self.given[name], si, units)
            unit = min(found, key=lambda unit: abs(log(found[unit] / guess.value)))
            if not 1 / spread <= found[unit] / guess.value <= spread:
                raise ValueError(
                    f"{self.given[name]} does not fit this mass and wheelbase, for which about "
                    f"{guess.value:.3g} {si}".removesuffix(" 1")
                    + " is usual; check it, and give its unit"
                )
        return self.chosen(name, unit, found[unit], si)

    def put(self, key: str, fact: Fact) -> float:
        """Estimates are rounded, since more digits would claim more than is known."""
        setting = declared_at(Vehicle, key.split("."))
        assert setting, key
        unit, given = _SHOWN_IN.get(setting.unit, setting.unit), fact.origin.startswith("given")
        size = size_in(setting.unit, unit) or 1.0
        number = float(f"{fact.value / size:.{6 if given else 3}g}")
        self.word(key, f"{number:.12g} {unit}".removesuffix(" 1"), fact.origin)
        return number * size

    def guess(self, key: str, value: float, rule: str) -> float:
        return self.put(key, estimate(value, rule))

    def word(self, key: str, value: str, comment: str) -> None:
        self._lines = merge(self._lines, nest(key.split("."), Line(value, comment)))

    def text(self, description: str) -> str:
        head = dump_yaml({"format": VEHICLES.newest, "description": description})
        return HEAD + head + "".join(f"{line}\n" for line in _written(self._lines, ""))


def _written(lines: dict[str, Any], indent: str) -> Iterator[str]:
    for key, line in sorted(lines.items(), key=lambda item: isinstance(item[1], dict)):
        if isinstance(line, Line):
            yield f"{f'{indent}{key}: {line.value}':<36}  # {line.comment}"
        else:
            yield f"{indent}{key}:"
            yield from _written(line, f"{indent}  ")
