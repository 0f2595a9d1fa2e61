"""Which keys, by which factor, bring a car's measures back into their ranges."""

from collections.abc import Iterable, Iterator
from math import inf, log, sqrt
from typing import NamedTuple

from vd_core.car.plausibility.measures import Measure, measures_of
from vd_core.car.plausibility.numbers import Number, View
from vd_core.files.slips import slips

DIAMETER = "a diameter"
_TENS = (1e-3, 1e3, 0.1, 10.0, 0.01, 100.0)
_LESS_LIKELY = 0.3  # what each place down the list of slips costs, against untypical measures
_CLOSE = 0.6  # in that cost, within which another unit is offered too
Values = dict[str, float]


class Reading(NamedTuple):
    """A measure of one key, with its limits for this car and all the keys that it rests on."""

    key: str
    measure: Measure
    value: float
    limits: tuple[float, ...]
    read: set[str]

    @property
    def excess(self) -> float:
        """How far it is outside the usual range, on a log scale."""
        return log(max(self.limits[1] / self.value, self.value / self.limits[2], 1.0))

    @property
    def is_impossible(self) -> bool:
        return not self.limits[0] <= self.value <= self.limits[3]

    @property
    def oddness(self) -> float:
        """From 0 in the middle of the usual range to 1 at its ends."""
        _, low, high, _ = self.limits
        if not 0 < low < high < inf:
            return 0.0
        typical = self.measure.typical * low / self.measure.limits[1] or sqrt(low * high)
        return min((2 * log(self.value / typical) / log(high / low)) ** 2, 1.0)


class Finding(NamedTuple):
    reading: Reading
    keys: list[str]  # that are to blame
    factor: float = 1.0  # that would put them right, if one is found
    causes: tuple[str, ...] = ()  # the units that they may be in, the likeliest first, or DIAMETER


def _read(key: str, measure: Measure, values: Values) -> Reading:
    view = View(values, key, set())
    try:
        value = measure.formula(abs(view[key]), view)
        scale = view.size**measure.growth if measure.growth else 1.0
    except ArithmeticError:  # from numbers at the ends of a float's range
        value, scale = inf, 1.0
    limits = tuple(scale * limit for limit in measure.limits)
    return Reading(key, measure, min(max(1e-100, value), 1e100), limits, view.read)


class _Search:
    def __init__(self, numbers: dict[str, Number]) -> None:
        self.units = {key: number.unit for key, number in numbers.items() if number.stated}
        self.values = {key: number.value for key, number in numbers.items()}
        self.readings = [_read(k, m, self.values) for k in self.units for m in measures_of(k)]

    def _scaled(self, keys: Iterable[str], factor: float) -> Values:
        return self.values | {key: self.values[key] * factor for key in keys}

    def _after(self, keys: list[str], factor: float) -> list[Reading]:
        values = self._scaled(keys, factor)
        return [
            each if each.read.isdisjoint(keys) else _read(each.key, each.measure, values)
            for each in self.readings
        ]

    def _excess(self, keys: list[str], factor: float) -> float:
        return sum(each.excess for each in self._after(keys, factor))

    def _alike(self, unit: str, factor: float) -> list[str]:
        """The keys in one unit, but for those that are no better for the factor."""
        keys = [key for key, own in self.units.items() if own == unit]
        for key in keys.copy():
            others = [other for other in keys if other != key]
            if self._excess(others, factor) <= self._excess(keys, factor):
                keys = others
        return keys

    def _causes(self, key: str) -> list[tuple[str, float]]:
        known = [*slips(self.units[key]).items(), *[(DIAMETER, 0.5)] * key.endswith("wheel_radius")]
        return [*known, *(("", factor) for factor in _TENS)]

    def _suspects(self, worst: Reading) -> Iterator[tuple[Finding, float]]:
        """Each with how unlikely it is in itself."""
        keys = sorted(worst.read & self.units.keys())
        for key in keys:
            twins = [f"{end}.{key.partition('.')[2]}" for end in ("front", "rear")]
            groups = [[key], *[twins] * (key in twins and self.units.keys() >= set(twins))]
            for rank, (cause, factor) in enumerate(self._causes(key)):
                cost = _LESS_LIKELY * (rank + 3 * (not cause) + (key != worst.key))
                yield from (
                    (Finding(worst, group, factor, (cause,) * bool(cause)), cost)
                    for group in groups
                )
        for unit in sorted({self.units[key] for key in keys}) if worst.is_impossible else ():
            for rank, (cause, factor) in enumerate(slips(unit).items()):
                yield (
                    Finding(worst, self._alike(unit, factor), factor, (cause,)),
                    _LESS_LIKELY * rank,
                )

    def explain(self, worst: Reading) -> Finding:
        """The likeliest slip that cures this reading and leaves the whole car better."""
        place, now = self.readings.index(worst), sum(each.excess for each in self.readings)
        cures = []
        for suspect, cost in self._suspects(worst):
            after = self._after(suspect.keys, suspect.factor)
            excess = sum(each.excess for each in after)
            if not after[place].excess and excess <= now - worst.excess + 1e-9:
                cures.append((round(excess, 6), cost + sum(r.oddness for r in after), suspect))
        if not cures:
            return Finding(worst, [worst.key])
        cures.sort(key=lambda cure: cure[:2])
        least, lowest, best = cures[0]
        rivals = (
            f
            for e, cost, f in cures
            if (e, f.keys) == (least, best.keys) and cost < lowest + _CLOSE
        )
        causes = tuple(dict.fromkeys(cause for each in rivals for cause in each.causes))
        return best._replace(reading=self._plainest(worst, best.keys), causes=causes)

    def _plainest(self, worst: Reading, keys: list[str]) -> Reading:
        """A blamed key's own measure says more than another's that it has thrown off."""
        own = (each for each in self.readings if each.key in keys and each.excess)
        return next((each for each in own if each.is_impossible == worst.is_impossible), worst)

    def settle(self, finding: Finding) -> None:
        """Put it right, or else look no more at what rests on its keys."""
        if finding.factor == 1:
            self.readings = [
                each
                for each in self.readings
                if each.read.isdisjoint(finding.keys) or not each.excess
            ]
        else:
            self.readings = self._after(finding.keys, finding.factor)
            self.values = self._scaled(finding.keys, finding.factor)


def findings(numbers: dict[str, Number]) -> Iterator[Finding]:
    """One for each cause, the worst first."""
    search = _Search(numbers)
    for _ in range(len(search.readings)):
        worst = max(
            search.readings, key=lambda each: (each.is_impossible, each.excess), default=None
        )
        if not (worst and worst.excess):
            return
        yield (finding := search.explain(worst))
        search.settle(finding)
