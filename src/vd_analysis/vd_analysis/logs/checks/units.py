"""The fewest changes of unit that make a log agree with itself."""

from dataclasses import replace
from itertools import product

import numpy as np

from vd_analysis.logs.checks.relations import Relation, relations_in, steering_length
from vd_analysis.logs.checks.survey import SIGNALS, Survey
from vd_analysis.logs.map_file import HAND_ANGLE, ROAD_WHEEL_ANGLE, Source
from vd_analysis.logs.reading import Finding, Origin, map_line
from vd_core.files.units import factor_to, kind_of

LONGEST_WHEELBASE = 6.0  # m, with understeer; more steering than this is that of a hand wheel
RACING_BEND = 22.0  # m/s^2
_RIVALS = {
    "m/s": ("m/s", "km/h", "mph"),
    "m/s^2": ("m/s^2", "g"),
    "rad/s": ("rad/s", "deg/s"),
    "rad": ("rad", "deg"),
    "m": ("m", "mm", "ft"),
    "s": ("s", "ms", "us"),
}
_COSTS = {"unknown": 0.0, "presumed": 0.4, "stated": 1.0}
_SIBLINGS = (("vx", "vy"), ("ax", "ay", "az"), ("yaw_rate", "roll_rate", "pitch_rate"), ("x", "y"))
Units = dict[str, str]


def _factor(origin: Origin, unit: str) -> float:
    si = kind_of(unit)
    return (factor_to(si, unit) or 1.0) / (factor_to(si, origin.unit) or 1.0)


class _Search:
    def __init__(self, survey: Survey) -> None:
        self.relations = relations_in(survey)
        names = dict.fromkeys(name for relation in self.relations for name in relation.powers)
        self.origins = {name: origin for name in names if (origin := survey.origin(name))}
        self.linked = {n for r in self.relations if len(r.powers) > 1 for n in r.powers}

    def broken(self, units: Units) -> list[Relation]:
        factors = {name: _factor(self.origins[name], unit) for name, unit in units.items()}
        return [relation for relation in self.relations if not relation.holds(factors)]

    def _options(self, name: str) -> list[str]:
        """Those that what is known of the channel alone allows; its own first."""
        origin = self.origins[name]
        rivals = [u for u in _RIVALS.get(kind_of(origin.unit), ()) if _factor(origin, u) != 1]
        alone = [relation for relation in self.relations if relation.powers == {name: 1}]
        allowed = [
            unit
            for unit in (origin.unit, *rivals)
            if all(relation.holds({name: _factor(origin, unit)}) for relation in alone)
        ]
        return allowed or [origin.unit]

    def _cost(self, units: Units) -> float:
        changed = (o for name, o in self.origins.items() if units[name] != o.unit)
        return 10 * len(self.broken(units)) + sum(_COSTS[origin.unit_is] for origin in changed)

    def best(self) -> list[Units]:
        """All the ways that are as good as the best."""
        options = {name: self._options(name) for name in self.origins}
        for name, origin in self.origins.items():
            settled = origin.unit_is != "unknown" and (
                name not in self.linked or not self.broken({})
            )
            if settled or (name not in self.linked and len(options[name]) == 1):
                options[name] = options[name][:1]
        free = {name for name, units in options.items() if len(units) > 1}
        self.open = free - self.linked  # nothing tells their units
        options |= {name: options[name][:1] for name in self.open}
        ways = [dict(zip(options, units, strict=True)) for units in product(*options.values())]
        costs = [self._cost(way) for way in ways]
        return [way for way, cost in zip(ways, costs, strict=True) if cost < min(costs) + 0.01]


def _stated(origin: Origin, unit: str) -> Source:
    """A map cannot contradict a file's own unit, but can scale what it gives."""
    if origin.entry.unit:
        return origin.entry.model_copy(update={"unit": unit})
    scale = float(f"{origin.entry.scale * _factor(origin, unit):.6g}")
    return origin.entry.model_copy(update={"scale": scale})


def _change(survey: Survey, names: list[str], unit: str, evidence: str, sure: bool) -> None:
    origins = {name: origin for name in names if (origin := survey.origin(name))}
    first, labels = origins[names[0]], " and ".join(map(survey.label, origins))
    if first.unit_is == "stated" or names == ["time"] or not sure:
        for name, origin in origins.items():
            survey.scale(name, _factor(origin, unit))
        why = evidence or "that agrees with the other channels"
        words = f"The unit of {labels} is taken to be {first.unit}, but seems to be {unit}: {why}."
        survey.reading.find(Finding(words, {o.key: _stated(o, unit) for o in origins.values()}))
        return
    for name, origin in origins.items():
        settled = replace(origin, entry=_stated(origin, unit), unit=unit, unit_is="stated")
        survey.scale(name, _factor(origin, unit), settled)
    why = f"in {first.unit}, {evidence}" if evidence else "that agrees with the other channels"
    survey.reading.run.notes.append(
        f"The unit of {labels} is not given, and is taken to be {unit}, since {why}."
    )


def _followers(survey: Survey, name: str, taken: set[str]) -> list[str]:
    """The other axes of its sensor, as far as nothing else tells their unit."""
    leader = survey.origin(name)
    group = next((group for group in _SIBLINGS if name in group), ())
    return [
        other
        for other in group
        if other not in taken
        and leader
        and (origin := survey.origin(other))
        and origin.unit == leader.unit
        and (origin.unit_is != "stated" or name in ("az", "x"))
    ]


def _check_scales(survey: Survey, broken: list[Relation], sound: list[Relation]) -> None:
    """What no unit explains is laid to the channel that agrees least with the others."""

    def guilt(name: str) -> int:
        return sum(name in r.powers for r in broken) - sum(name in r.powers for r in sound if r.low)

    blamed: set[str] = set()
    for relation in broken:
        origins = {name: origin for name in relation.powers if (origin := survey.origin(name))}
        suspects = [n for n, origin in origins.items() if n != "time" or origin.unit_is != "stated"]
        if blamed & {*relation.powers} or not (name := max(suspects, key=guilt, default="")):
            continue
        if relation.firm:
            origin, factor = origins[name], relation.value ** (-1 / relation.powers[name])
            entry = origin.entry.model_copy(
                update={"scale": float(f"{origin.entry.scale * factor:.3g}")}
            )
            words = f"The unit or scale of {survey.label(name)} seems wrong: {relation}."
            survey.reading.find(Finding(words, {origin.key: entry}))
            survey.scale(name, factor)
            blamed.add(name)
        elif not relation.low and len(relation.powers) > 1:
            survey.reading.find(Finding(f"A unit seems wrong: {relation}."))


def _doubt_hard_bends(survey: Survey, relations: list[Relation]) -> None:
    """Few cars take them, so with no other witness, a presumed unit is the likelier cause."""
    origin, own = survey.origin("yaw_rate"), [r for r in relations if "yaw_rate" in r.powers]
    if origin and origin.unit_is == "presumed" and not any(r.is_equality for r in own):
        hardest = np.nanmax(np.abs(survey["vx"] * survey["yaw_rate"]), initial=0)
        if hardest > RACING_BEND:
            evidence = f"speed times yaw rate comes to {hardest:.3g} m/s²"
            _change(survey, ["yaw_rate"], "deg/s", evidence, sure=False)


def _leave_out_unknown(survey: Survey) -> None:
    reading, short = survey.reading, {whole: name for name, whole in SIGNALS.items()}
    for name, origin in list(reading.origins.items()):
        if origin.unit_is == "unknown":
            units = _RIVALS.get(origin.unit, (origin.unit,))
            line = map_line(origin.key, _stated(origin, units[-1 if origin.unit != "m/s" else 1]))
            survey.forget(short.get(name, ""))
            reading.leave_out(
                name,
                f"'{origin.entry.source}' is left out, since it has no unit. Write one of "
                f"{', '.join(units)} in its header, or give --map a file like `{line}`.",
            )


def _tell_the_steerings_apart(survey: Survey) -> None:
    origin, reading = survey.origin("hand"), survey.reading
    if not (origin and origin.either_steering and (angle := reading.get(HAND_ANGLE))):
        return
    if steering_length(survey, "hand") < LONGEST_WHEELBASE and "wheel" not in survey:
        reading.leave_out(HAND_ANGLE)
        reading.run.signals.put(ROAD_WHEEL_ANGLE, "rad", angle)
        reading.origins[ROAD_WHEEL_ANGLE] = replace(origin, key=ROAD_WHEEL_ANGLE)
        survey.put("wheel", survey.raw("hand"))
        survey.forget("hand")


def check_units(survey: Survey) -> None:
    """A unit that is stated is only questioned. One that is not is settled, where that can be."""
    search = _Search(survey)
    (units, *others), before = search.best(), search.broken({})
    sure = [n for n in units if n not in search.open and all(way[n] == units[n] for way in others)]
    # Where stated units are in doubt, one way to mend them is better than none.
    chosen = [n for n, o in search.origins.items() if n in sure or o.unit_is != "unknown"]
    changed = {name for name in chosen if units[name] != search.origins[name].unit}
    taken = search.linked | changed
    for name in chosen:
        if name in changed or search.origins[name].unit_is == "unknown":
            evidence = next((str(r) for r in before if changed & {*r.powers} == {name}), "")
            names = [name, *_followers(survey, name, taken | {name})]
            taken |= {*names}
            _change(survey, names, units[name], evidence, name in sure)
    unsettled = changed | {*search.origins} - {*chosen}
    broken = [relation for relation in search.broken(units) if not unsettled & {*relation.powers}]
    _check_scales(survey, broken, [each for each in search.relations if each not in broken])
    _doubt_hard_bends(survey, search.relations)
    _leave_out_unknown(survey)
    _tell_the_steerings_apart(survey)
