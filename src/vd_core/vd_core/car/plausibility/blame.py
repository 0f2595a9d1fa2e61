"""Which keys, by which factor, bring a car's measures back into their ranges."""

from collections.abc import Iterable, Iterator
from math import inf, log, sqrt
from typing import NamedTuple

from vd_core.car.plausibility.measures import Measure, measures_of
from vd_core.car.plausibility.numbers import ENDS, Number, View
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


class _Cure(NamedTuple):
    change: float  # in the whole car's excess
    cost: float  # of an unlikely slip, and of measures that it leaves untypical
    finding: Finding


class _Search:
    def __init__(self, numbers: dict[str, Number]) -> None:
        self.units = {key: number.unit for key, number in numbers.items() if number.stated}
        self.values = {key: number.value for key, number in numbers.items()}
        self.readings = [_read(k, m, self.values) for k in self.units for m in measures_of(k)]

    def _scaled(self, keys: Iterable[str], factor: float) -> Values:
        return self.values | {key: self.values[key] * factor for key in keys}

    def _changes(self, keys: list[str], values: Values) -> list[tuple[Reading, Reading]]:
        """Each reading that rests on these keys, as it is and as it would be."""
        touched = (each for each in self.readings if not each.read.isdisjoint(keys))
        return [(each, _read(each.key, each.measure, values)) for each in touched]

    def _cure(self, finding: Finding, cost: float) -> Iterator[_Cure]:
        """Only if it brings its reading into range, and takes the others no further out."""
        worst, values = finding.reading, self._scaled(finding.keys, finding.factor)
        if not _read(worst.key, worst.measure, values).excess:
            changes = self._changes(finding.keys, values)
            change = round(sum(new.excess - old.excess for old, new in changes), 6)
            if change <= 1e-6 - worst.excess:
                cost += sum(new.oddness - old.oddness for old, new in changes)
                yield _Cure(change, cost, finding)

    def _groups(self, key: str) -> Iterator[list[str]]:
        """A key alone, with the other axle's if that is off too, and a spring with its damper."""
        off = {each.key for each in self.readings if each.excess}
        twins = [f"{end}.{key.partition('.')[2]}" for end in ENDS]
        alike = key in twins and self.units.keys() >= set(twins) and len(off & set(twins)) != 1
        for keys in ([key], *[twins] * alike):
            yield keys
            dampers = [each.replace(".spring", ".damper") for each in keys]
            if key.endswith(".spring") and self.units.keys() >= set(dampers):
                yield keys + dampers

    def _by_one_key(self, worst: Reading) -> Iterator[_Cure]:
        """Or by those that go with it."""
        for key in sorted(worst.read & self.units.keys()):
            groups = list(self._groups(key))
            causes = [((unit,), factor) for unit, factor in slips(self.units[key]).items()]
            causes += [((DIAMETER,), 0.5)] * key.endswith("wheel_radius")
            for rank, (cause, factor) in enumerate([*causes, *(((), ten) for ten in _TENS)]):
                cost = _LESS_LIKELY * (rank + 3 * (not cause) + (key != worst.key))
                for keys in groups:
                    yield from self._cure(Finding(worst, keys, factor, cause), cost)

    def _alike(self, unit: str, factor: float) -> list[str]:
        """The keys in one unit, but for those that are no better for the factor."""
        keys = [key for key, own in self.units.items() if own == unit]
        for key in keys.copy():
            others = [other for other in keys if other != key]
            without, together = (
                sum(new.excess for _, new in self._changes([key], self._scaled(each, factor)))
                for each in (others, keys)
            )
            keys = others if without <= together else keys
        return keys

    def _by_one_unit(self, worst: Reading) -> Iterator[_Cure]:
        for unit in sorted({self.units[key] for key in worst.read & self.units.keys()}):
            for rank, (cause, factor) in enumerate(slips(unit).items()):
                finding = Finding(worst, self._alike(unit, factor), factor, (cause,))
                yield from self._cure(finding, _LESS_LIKELY * rank)

    def _plainest(self, worst: Reading, keys: list[str]) -> Reading:
        """A blamed key's own measure says more than another's that it has thrown off."""
        own = (each for each in self.readings if each.key in keys and each.excess)
        return next((each for each in own if each.is_impossible == worst.is_impossible), worst)

    def explain(self, worst: Reading) -> Finding:
        """The likeliest slip that cures this reading and leaves the whole car best."""
        cures, whole = list(self._by_one_key(worst)), sum(each.excess for each in self.readings)
        if worst.is_impossible and not any(whole + cure.change < 1e-5 for cure in cures):
            cures += self._by_one_unit(worst)
        if not cures:
            return Finding(worst, [worst.key])
        cures.sort(key=lambda cure: (cure.change, cure.cost))
        change, cost, best = cures[0]
        close = (c.finding for c in cures if c.change == change and c.cost < cost + _CLOSE)
        causes = dict.fromkeys(unit for f in close if f.keys == best.keys for unit in f.causes)
        return best._replace(reading=self._plainest(worst, best.keys), causes=tuple(causes))

    def settle(self, finding: Finding) -> None:
        """Put it right, or else look no more at what is off and rests on its keys."""
        self.values = self._scaled(finding.keys, finding.factor)
        again = [new for _, new in self._changes(finding.keys, self.values)]
        self.readings = [each for each in self.readings if each.read.isdisjoint(finding.keys)]
        self.readings += [each for each in again if finding.factor != 1 or not each.excess]


def findings(numbers: dict[str, Number]) -> Iterator[Finding]:
    """One for each cause, the worst first."""
    search = _Search(numbers)
    for _ in range(len(search.readings)):
        if not (off := [each for each in search.readings if each.excess]):
            return
        finding = search.explain(max(off, key=lambda each: (each.is_impossible, each.excess)))
        search.settle(finding)
        yield finding
