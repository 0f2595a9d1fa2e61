"""From `--vary KEY=LOW:HIGH` to the ranges that are searched."""

import re
from collections.abc import Mapping, Sequence
from copy import deepcopy
from functools import reduce
from math import exp, floor, isfinite, log, log10
from operator import getitem
from typing import Any, get_args

from vd_core.engine.graph import Stage
from vd_core.errors import InputError, suggest
from vd_core.files.quantities import split_quantity
from vd_core.parameters import CLOCK_STEP
from vd_core.schema import Declared, Model, declared_at
from vd_runner.catalogue import BLOCKS
from vd_runner.scenario import Scenario
from vd_runner.scenario_keys import Settings
from vd_studies.sweep.cases import Case, make_cases

FORM = "write KEY=LOW:HIGH, as in traction_limiter.slip_limit=0.05:0.4"
WIDE = 10  # HIGH over LOW, from which a range is searched on a log scale
STEPS = 200  # at least, into which rounding divides a range
Route = list[str | int]


class Range(Model):
    """The values that one number among a controller's parameters may take."""

    route: Route  # the node, and then keys and places in lists
    low: float
    high: float
    start: float
    unit: str
    whole: bool

    @property
    def name(self) -> str:
        return _name(self.route)

    @property
    def is_wide(self) -> bool:
        return self.low > 0 and self.high >= WIDE * self.low

    def share(self, value: float) -> float:
        """The place of a value in the range, from 0 to 1."""
        value = min(max(value, self.low), self.high)
        if self.is_wide:
            return (log(value) - log(self.low)) / (log(self.high) - log(self.low))
        return (value - self.low) / (self.high - self.low)

    def value(self, share: float) -> float:
        """The value at a place, with no more digits than a person would write."""
        if not 0 < share < 1:
            value = self.low if share <= 0 else self.high
        elif self.is_wide:
            value = float(f"{exp((1 - share) * log(self.low) + share * log(self.high)):.3g}")
        else:
            span = self.high - self.low
            value = round(self.low + share * span, -floor(log10(span / STEPS)))
        if self.route[1:] == ["period"]:
            value = round(value * 1e9 / CLOCK_STEP) * CLOCK_STEP / 1e9
        return self.held(value)

    def held(self, value: float) -> float:
        """The nearest value that is in the range."""
        value = min(max(value, self.low), self.high)
        return round(value) if self.whole else float(value)


def _name(route: Route) -> str:
    return "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in route).lstrip(".")


def settable(route: Route) -> Route:
    """The part of a route that `--set` can name, which ends at the first list."""
    return route[: next((n for n, part in enumerate(route) if isinstance(part, int)), None)]


def value_at(tree: Any, route: Sequence[str | int]) -> Any:
    return reduce(getitem, route, tree)


def settings_for(
    ranges: Sequence[Range], values: Sequence[float], nodes: Mapping[str, Any]
) -> Case:
    """The values under keys of `--set`, for those of the nodes that are there."""
    own = [(r.route, v) for r, v in zip(ranges, values, strict=True) if r.route[0] in nodes]
    tree = {route[0]: deepcopy(nodes[str(route[0])]) for route, _ in own}
    for route, value in own:
        value_at(tree, route[:-1])[route[-1]] = value
    return {_name(settable(route)): value_at(tree, settable(route)) for route, _ in own}


def changes_for(ranges: Sequence[Range], values: Sequence[float], nodes: Mapping[str, Any]) -> Case:
    """Those of them that change something, so that a run is not repeated under another name."""
    settings = settings_for(ranges, values, nodes).items()
    return {key: value for key, value in settings if value != value_at(nodes, key.split("."))}


def is_controller(stage: Stage) -> bool:
    return not (stage.block.plant or stage.module.startswith(("vd_plant.", "vd_hardware.")))


def _having(node: str, scenarios: Sequence[Scenario], place: str) -> list[Scenario]:
    """The scenarios that have this controller."""
    having = [scenario for scenario in scenarios if node in scenario.stages]
    controllers = {n for s in scenarios for n, stage in s.stages.items() if is_controller(stage)}
    if having and all(is_controller(scenario.stages[node]) for scenario in having):
        return having
    if having or node in Settings.model_fields:
        raise InputError(
            f"{place}: belongs to the car or to the test, and only controllers are tuned "
            f"({', '.join(sorted(controllers)) or 'there is none here'}); to make the tuning hold "
            "across its values, give it to --across, and to see its effect, use `vd sweep`"
        )
    if node in BLOCKS:
        raise InputError(f"{place}: no scenario has {node}; add it with --set nodes.{node}={{}}")
    raise InputError(f"{place}: '{node}' is no controller here; {suggest(node, controllers)}")


def _number_at(nodes: Mapping[str, Any], route: Route, place: str) -> float:
    found: Any = nodes
    for depth, part in enumerate(route):
        if isinstance(found, dict) and part not in found:
            raise InputError(f"{place}: unknown key; {suggest(str(part), found)}")
        if isinstance(found, list) and part not in range(len(found)):
            raise InputError(f"{place}: the list has {len(found)} entries, counted from 0")
        if not isinstance(found, dict | list):
            raise InputError(f"{place}: {_name(route[:depth])} holds no list and no keys")
        found = value_at(found, [part])
    if isinstance(found, list):
        raise InputError(f"{place}: is a list; name one entry, as in '{_name([*route, 0])}'")
    if isinstance(found, dict):
        raise InputError(f"{place}: is a group of keys; {suggest('', found)}")
    if found is None:
        raise InputError(f"{place}: has no value to start from; give it one with --set")
    if type(found) not in (int, float):
        raise InputError(f"{place}: is no number; to compare its choices, use `vd sweep`")
    return float(found)


def is_whole(annotation: Any) -> bool:
    inner = get_args(annotation)
    return annotation is int or (float not in inner and any(map(is_whole, inner)))


def _ends(key: str, text: str, nodes: Mapping[str, Any], place: str) -> tuple[float, float]:
    words = [word.strip() for word in text.split(":")]
    if len(words) != 2 or "," in text or not all(map(split_quantity, words)):
        raise InputError(f"{place}: '{text:.40}' is no range; {FORM}")
    low, high = (case[key] for case in make_cases([f"{key}={','.join(words)}"], None, 0, nodes))
    if not ({type(low), type(high)} <= {int, float} and isfinite(high - low)):
        raise InputError(f"{place}: '{text:.40}' is not two numbers in a known unit; {FORM}")
    if low >= high:
        raise InputError(f"{place}: LOW, {words[0]}, must be below HIGH, {words[1]}")
    return float(low), float(high)


def _unit(setting: Declared, route: Route) -> str:
    """Rows have one for each column."""
    units = setting.unit.split(", ")
    unit = units[min(route[-1], len(units) - 1) if isinstance(route[-1], int) else 0]
    return "" if unit in ("1", "SI") else unit


def _check_lists(route: Route, having: list[Scenario], place: str) -> None:
    """A parameter file holds whole lists, so it cannot suit scenarios whose lists differ."""
    lists = [value_at(scenario.settings["nodes"], settable(route)) for scenario in having]
    if settable(route) != route and lists.count(lists[0]) < len(lists):
        raise InputError(f"{place}: the scenarios' lists differ; give them one with --set")


def read_range(assignment: str, scenarios: Sequence[Scenario]) -> Range:
    key, _, text = map(str.strip, assignment.partition("="))
    parts = re.sub(r"\[(\d+)\]", r".\1", key.removeprefix("nodes.")).split(".")
    if not (text and all(parts)):
        raise InputError(f"--vary {assignment:.80}: {FORM}")
    route: Route = [int(part) if part.isdecimal() else part for part in parts]
    having = _having(parts[0], scenarios, place := f"--vary {key}")
    start, *_ = [_number_at(scenario.settings["nodes"], route, place) for scenario in having]
    _check_lists(route, having, place)
    if not (setting := declared_at(having[0].stages[parts[0]].block.parameters, route[1:])):
        raise InputError(f"{place}: is not a declared parameter of {parts[0]}")
    named = _name([part for part in route if isinstance(part, str)])
    low, high = _ends(named, text, having[0].settings["nodes"], place)
    if (whole := is_whole(setting.field.annotation)) and (low % 1 or high % 1):
        raise InputError(f"{place}: takes whole numbers, so LOW and HIGH must be whole")
    unit = _unit(setting, route)
    return Range(route=route, low=low, high=high, start=start, unit=unit, whole=whole)
