"""The values that a fit may change, their ranges, and what is believed of them beforehand."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import exp, log

import numpy as np

from vd_core.errors import InputError, suggest
from vd_core.files.documents import merge
from vd_core.schema import leaves, nest, validate
from vd_core.vehicle import Vehicle

DEFAULT = (
    "yaw_inertia",
    "front.tyre.stiffness",
    "rear.tyre.stiffness",
    "front.tyre.static_friction+front.tyre.sliding_friction",
    "rear.tyre.static_friction+rear.tyre.sliding_friction",
)
# How far off a guess of each may well be, as the logarithm of a factor.
_DOUBTS = dict(zip(DEFAULT, (0.3, 0.5, 0.5, 0.25, 0.25), strict=True))
_OF_A_FILE = {"stiffness": "tir.lky", "static_friction": "tir.lmuy"}  # in place of those
# The range of each key of a calibration, and how far from exact a logger may well be.
CALIBRATION = {
    "calibration.steering_offset": (-0.1, 0.1, 0.01),
    "calibration.steering_gain": (0.4, 2.5, 0.2),
    "calibration.steering_delay": (-0.5, 0.5, 0.1),
    "calibration.sensor_position": (-5.0, 5.0, 1.0),
    "calibration.sensor_heading": (-0.2, 0.2, 0.02),
    "calibration.yaw_rate_delay": (-0.5, 0.5, 0.1),
    "calibration.yaw_rate_bias": (-0.1, 0.1, 0.005),
}
WIDEST = 10.0  # the factor by which a value of the default set may change
MOST_FRICTION = 3.0  # that a vehicle file takes
DOUBTS_IN_RANGE = 3.0  # where only a range is known


@dataclass(frozen=True)
class Unknown:
    """The solver sees it as an offset from its start, in units of the doubt about that.

    One that must stay positive changes by factors, so its offset and doubt are logarithmic.
    """

    keys: list[str]  # the first is fitted, and the others keep their ratios to it
    values: list[float]  # at the start
    low: float
    high: float
    doubt: float = 0.0  # one standard deviation; by default it follows from the range
    needs_limit: bool = False  # only driving near the limit of grip shows it

    def _scaled(self, value: float) -> float:
        return log(value) if self.low > 0 else value

    @property
    def _start(self) -> float:
        return self._scaled(min(max(self.values[0], self.low), self.high))

    @property
    def _doubt(self) -> float:
        return self.doubt or (self._scaled(self.high) - self._scaled(self.low)) / DOUBTS_IN_RANGE

    def offset_of(self, value: float) -> float:
        return (self._scaled(value) - self._start) / self._doubt

    def value_at(self, offset: float) -> float:
        scaled = self._start + offset * self._doubt
        return min(max(exp(scaled) if self.low > 0 else scaled, self.low), self.high)

    def slope_at(self, offset: float) -> float:
        """The change of the value for each unit of offset."""
        return self._doubt * (self.value_at(offset) if self.low > 0 else 1.0)

    def with_first(self, value: float) -> dict[str, float]:
        """Each key's value when the first has this one."""
        ratios = [other / self.values[0] if self.values[0] else 1.0 for other in self.values]
        return {key: ratio * value for key, ratio in zip(self.keys, ratios, strict=True)}

    def at(self, share: float) -> dict[str, float]:
        """The same at a share of the range."""
        return rounded(self.with_first(self.low + share * (self.high - self.low)))


def rounded(values: Mapping[str, float]) -> dict[str, float]:
    return {key: float(f"{value:.5g}") for key, value in values.items()}


def changed(car: Vehicle, values: Mapping[str, float]) -> Vehicle:
    changes = (nest(key.split("."), float(value)) for key, value in values.items())
    return validate(Vehicle, reduce(merge, changes, car.model_dump()), "--fit")


def _start_of(keys: list[str], car: Vehicle, text: str) -> list[float]:
    known = {name: value for name, _, value in leaves(car) if type(value) in (float, int)}
    for key in keys:
        if key not in known:
            raise InputError(
                f"--fit {text}: the vehicle has no number '{key}'; {suggest(key, known):.300}"
            )
        tyre, _, own = key.partition(".tyre.")
        if own and getattr(car, tyre).tyre.tir and not own.startswith("tir."):
            raise InputError(
                f"--fit {text}: that tyre comes from a file; fit {tyre}.tyre.tir.lky or .lmuy"
            )
    return [float(known[key]) for key in keys]


def unknown(text: str, car: Vehicle) -> Unknown:
    """From `KEY[+KEY...][=LOW:HIGH]`. By default a value may halve or double."""
    names, _, span = text.partition("=")
    keys = [key.strip().removeprefix("vehicle.") for key in names.split("+")]
    values = _start_of(keys, car, text)
    if keys[0] in CALIBRATION and not span:
        return Unknown(keys, values, *CALIBRATION[keys[0]])
    try:
        low, high = map(float, span.split(":")) if span else sorted((values[0] / 2, values[0] * 2))
    except ValueError:
        low = high = 0.0
    if not -np.inf < low < high < np.inf:
        low, high = sorted((values[0] / 2, values[0] * 2 or 1))
        raise InputError(
            f"--fit {text}: give a range with its lower end first, as in {keys[0]}={low:g}:{high:g}"
        )
    return Unknown(keys, values, low, high)


def _by_default(text: str, car: Vehicle) -> Unknown:
    end, _, own = text.partition("+")[0].partition(".tyre.")
    from_file = own and getattr(car, end).tyre.tir
    found = unknown(f"{end}.tyre.{_OF_A_FILE[own]}" if from_file else text, car)
    friction, start = own == "static_friction", found.values[0]
    # The range stays a little inside what a file takes, since values are rounded.
    high = start * (max(0.999 * MOST_FRICTION / max(found.values), 1.0) if friction else WIDEST)
    return replace(found, low=start / WIDEST, high=high, doubt=_DOUBTS[text], needs_limit=friction)


def choose(texts: Sequence[str] | None, car: Vehicle, calibrate: bool = True) -> list[Unknown]:
    """What `--fit` names, where `calibration` is all of that; by default, `DEFAULT` and that."""
    chosen = [] if texts else [_by_default(text, car) for text in DEFAULT]
    for text in texts or ["calibration"] * calibrate:
        chosen += [
            unknown(each, car) for each in (CALIBRATION if text == "calibration" else [text])
        ]
    for key, count in Counter(key for each in chosen for key in each.keys).items():
        if count > 1:
            raise InputError(f"--fit: {key} is named twice")
        if key in CALIBRATION and not calibrate:
            raise InputError(f"--fit {key} and --no-calibration: give one or the other")
    check_ranges(chosen, car)
    return chosen


def check_ranges(unknowns: Sequence[Unknown], car: Vehicle) -> None:
    """Refuse ranges that reach beyond what a vehicle file takes."""
    for end in (0.0, 1.0):
        changed(car, {key: value for each in unknowns for key, value in each.at(end).items()})
