"""What is found in a vehicle, as a refusal or as notes."""

import pickle
from collections.abc import Iterator, Mapping
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple

from vd_core.car.plant_vehicle import KEY, resolved_vehicle
from vd_core.car.plausibility.blame import DIAMETER, Finding, findings
from vd_core.car.plausibility.numbers import Number, numbers_of, sources_of
from vd_core.errors import InputError, listed
from vd_core.files.slips import rewritten, slips, written_in
from vd_core.schema import place_in, validate
from vd_core.vehicle import Vehicle, vehicle_tree

MOST_SHOWN = 6  # causes in one refusal


class Doubt(NamedTuple):
    keys: tuple[str, ...]
    words: str  # that follow the first key
    refuses: bool


def _usual(low: float, high: float, unit: str) -> str:
    low, high = (float(f"{limit:.2g}") for limit in (low, high))
    if high == inf:
        return f"{low:g}{unit} or more is usual"
    return f"{f'{low:g}' if low else 'up'} to {high:g}{unit} is usual"


def _symptom(finding: Finding, numbers: dict[str, Number]) -> str:
    key, measure, value, (_, low, high, _), _ = finding.reading
    unit = f" {measure.unit if measure.name else numbers[key].unit}".removesuffix(" 1").rstrip()
    name, own = measure.name, key == finding.keys[0]
    if own and not name:
        return f"is too {'small' if value < low else 'large'}, since {_usual(low, high, unit)}"
    if not own:
        name = name.replace("its ", f"{key}'s ") if "its " in name else f"{name} of {key}"
    return f"makes {name.removeprefix(' of ')} {value:.3g}{unit}, where {_usual(low, high, unit)}"


def _advice(finding: Finding, value: float, source: str, has_unit: bool) -> str:
    if source:
        return "check its units, and that it is of this car"
    if DIAMETER in finding.causes:
        return f"if it is {DIAMETER}, write {value / 2:g}"
    if finding.keys[0].endswith("motor.high") and finding.factor > 1 and not finding.causes:
        return "it is the torque at the wheels, so multiply the motor's own by the gear ratio"
    if has_unit:
        return "check it"
    if finding.causes:
        return rewritten(value, *finding.causes)
    if finding.factor == 1:
        return "check it, and its unit"
    times, way = (finding.factor, "small") if finding.factor > 1 else (1 / finding.factor, "large")
    return f"it may be {times:g} times too {way}"


def _doubts(car: Vehicle) -> Iterator[Doubt]:
    numbers, sources = numbers_of(car), sources_of(car)
    for found in findings(numbers):
        finding = found._replace(keys=sorted(found.keys, key=lambda key: key != found.reading.key))
        keys = tuple(dict.fromkeys(sources.get(key, key) for key in finding.keys))
        number, source = numbers[finding.keys[0]], sources.get(finding.keys[0], "")
        value, own_unit = number.value, written_in(number.value, number.unit)
        given = f"{value:g} {number.unit}".removesuffix(" 1")
        if own_unit:
            given = f"{value / slips(number.unit)[own_unit]:g} {own_unit} ({given})"
        if source:
            given = f"the {finding.keys[0].rpartition('.')[2]} that follows from it, {given},"
        words = f"{given} {_symptom(finding, numbers)}; "
        words += _advice(finding, value, source, bool(own_unit))
        words += f", and likewise for {listed(keys[1:], 12)}" * (len(keys) > 1)
        meant = any(f"{key}.".startswith(f"{own}.") for key in keys for own in car.unusual)
        if finding.reading.is_impossible or not meant:
            # A .tir file has units of its own, so an odd one is a choice and no slip.
            # Neither is a part that may be left out, and is only very small in the unit given.
            slight = bool(own_unit) and number.optional and finding.factor > 1
            chosen = meant or slight or source.endswith(".tir")
            refuses = finding.reading.is_impossible and not chosen
            yield Doubt(keys, words, refuses)


def _note(name: str, doubt: Doubt) -> str:
    return f"{name}.{doubt.keys[0]} is unusual: {doubt.words}."


def vehicle_notes(car: Vehicle) -> list[str]:
    """A sentence on each thing about a car that is odd."""
    return [_note("vehicle", doubt) for doubt in _doubts(car)]


@lru_cache(maxsize=16)
def _of_keys(keys: bytes) -> list[Doubt]:
    return list(_doubts(resolved_vehicle(*pickle.loads(keys))))


def _of_scenario(settings: Mapping[str, Any]) -> dict[str, list[Doubt]]:
    """Of the described car, and of what the simulated one adds. A sweep asks again and again."""
    found = {"vehicle": _of_keys(pickle.dumps([settings["vehicle"]]))}
    if changes := settings.get(KEY):
        simulated = _of_keys(pickle.dumps([settings["vehicle"], changes]))
        found[KEY] = [doubt for doubt in simulated if doubt not in found["vehicle"]]
    return found


def scenario_notes(settings: Mapping[str, Any]) -> list[str]:
    """The same for the `vehicle` and `plant_vehicle` of a resolved scenario."""
    return [_note(name, doubt) for name, own in _of_scenario(settings).items() for doubt in own]


def refuse_slips(settings: Mapping[str, Any], written: Mapping[str, Any], source: str) -> None:
    """Refuse a resolved scenario whose car cannot be. The `written` keys know their lines."""
    for name, doubts in _of_scenario(settings).items():
        if not (refused := [doubt for doubt in doubts if doubt.refuses]):
            continue
        lines = [
            f"{place_in(written, [name, *keys[0].split('.')], source)}: {name}.{keys[0]}: {words}"
            for keys, words, _ in refused[:MOST_SHOWN]
        ]
        meant = (settings[name] or {}).get("unusual", settings["vehicle"]["unusual"])
        keys = ", ".join([*meant, *(doubt.keys[0] for doubt in refused)])
        lines.append(
            f"If that is meant, add `unusual: [{keys}]` to the vehicle's file, "
            f"or --set '{name}.unusual=[{keys}]'"
        )
        raise InputError("\n".join(lines))


def checked_vehicle(source: Any) -> Vehicle:
    """As `load_vehicle`, but a slip of units is refused."""
    tree, place = vehicle_tree(source), "" if isinstance(source, dict) else str(source)
    car = validate(Vehicle, tree, place, "vehicle")
    refuse_slips({"vehicle": car.model_dump(mode="json")}, {"vehicle": tree}, place or "keys")
    return car.laden()
