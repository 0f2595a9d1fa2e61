"""A vehicle as its numbers under dotted keys, which can be changed without validating it again."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from vd_core.car.axle import RATES_OF_CURVES
from vd_core.car.tyre_properties import TyreProperties, brush_twin
from vd_core.numerics import GRAVITY
from vd_core.schema import Model, declared
from vd_core.vehicle import Vehicle

ENDS = ("front", "rear")
USUAL_WHEELBASE = 2.6  # m


class Number(NamedTuple):
    value: float
    unit: str
    stated: bool  # neither 0 nor the default, which suit any car
    optional: bool = False  # it is 0 unless it is given


def _walk(part: Model, default: object, unit: str, prefix: str) -> Iterator[tuple[str, Number]]:
    for name, setting in declared(type(part), unit).items():
        value, usual = getattr(part, name), getattr(default, name, setting.field.default)
        if isinstance(value, float) or (value is None and not setting.inner):
            stated = value not in (None, 0, usual)
            yield prefix + name, Number(value or 0.0, setting.unit, stated, usual == 0)
        elif isinstance(value, Model) and not isinstance(value, TyreProperties):
            yield from _walk(value, usual, setting.unit, f"{prefix}{name}.")


def numbers_of(car: Vehicle) -> dict[str, Number]:
    """One that is left out is 0."""
    return dict(_walk(car.on_its_tyres(), None, "", ""))


def sources_of(car: Vehicle) -> dict[str, str]:
    """The keys whose values follow from a curve or a .tir file, each with the key of that."""
    sources = {}
    for end, axle in zip(ENDS, (car.front, car.rear), strict=True):
        for curve, rate in RATES_OF_CURVES.items():
            if getattr(axle, curve):
                sources[f"{end}.{rate}"] = f"{end}.{curve}"
        if axle.tyre.tir:
            keys = [f"{end}.tyre.{key}" for key in brush_twin(axle.tyre.tir)]
            keys += [f"{end}.wheel_radius"] * bool(axle.tyre.rolls_by_file)
            sources |= dict.fromkeys(keys, f"{end}.tyre.tir")
    if car.front.tyre.rolls_by_file and car.rear.tyre.rolls_by_file:
        sources["wheel_radius"] = "front.tyre.tir"
    return sources


@dataclass
class View:
    """The numbers as one measure sees them. It remembers which of them that has read."""

    values: dict[str, float]
    key: str
    read: set[str]

    def __getitem__(self, key: str) -> float:
        self.read.add(key)
        return self.values[key]

    def beside(self, name: str) -> float:
        """Of the same part as the measure's own key."""
        return self[f"{self.key.rpartition('.')[0]}.{name}"]

    @property
    def end(self) -> str:
        return "rear" if self.key.startswith("rear.") else "front"

    def axle(self, name: str) -> float:
        return self[f"{self.end}.{name}"]

    @property
    def wheelbase(self) -> float:
        return self["front.distance"] + self["rear.distance"]

    @property
    def size(self) -> float:
        """1 for a family car."""
        return self.wheelbase / USUAL_WHEELBASE

    @property
    def track(self) -> float:
        return self.axle("track")

    @property
    def radius(self) -> float:
        return self.axle("wheel_radius") or self["wheel_radius"]

    @property
    def weight(self) -> float:
        return self["mass"] * GRAVITY

    @property
    def corner_mass(self) -> float:
        return self["mass"] * (1 - self.axle("distance") / self.wheelbase) / 2
