"""From a scenario file and `--set` overrides to a checked scenario and its graph."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import vd_core.car.plant_vehicle as plant_vehicle
from vd_analysis.criteria import Criteria, read_criteria
from vd_analysis.run import FILE_KEY, file_name
from vd_core.car.plausibility import refuse_slips
from vd_core.engine.definition import load_block
from vd_core.engine.graph import Graph, Stage, connect
from vd_core.errors import InputError, suggest
from vd_core.files.documents import FORMAT, merge
from vd_core.files.yaml_file import MAX_DEPTH, Text, place_of
from vd_core.parameters import Parameters
from vd_core.schema import nest, place_in, validate
from vd_core.vehicle import vehicle_tree
from vd_runner.blanks import notes_on_blanks
from vd_runner.catalogue import BLOCKS, SCENARIOS
from vd_runner.changes import KEY as CHANGED
from vd_runner.changes import changes_after, doubt_speeds, in_words
from vd_runner.scenario_keys import (
    MAX_DURATION,
    NO_NODES,
    VEHICLE_KEYS,
    Placement,
    Settings,
    setting_named,
)
from vd_runner.typed_values import read_value

MAX_TICKS = 50_000_000
WALKING = 1.0  # m/s; a slower start says nothing of how long a course will take
SCRIPTS, FAULTS = ("driver", "steering_robot"), {"fault", "failure_time", "command_delay"}


@dataclass(frozen=True)
class Scenario:
    name: str
    settings: dict[str, Any]  # fully resolved: enough to repeat the run
    criteria: Criteria
    stages: dict[str, Stage]
    graph: Graph
    written: dict[str, Any] = field(default_factory=dict, compare=False, repr=False)  # with places

    def stage(self, name: str) -> Stage:
        if name not in self.stages:
            raise InputError(
                f"{self.name}: no node is called '{name}'; {suggest(name, self.stages)}"
            )
        return self.stages[name]

    def variant(self, name: str) -> "Scenario":
        """This scenario with one of its named sets of overrides."""
        variants = self.settings["variants"] or {}
        if name not in variants:
            raise InputError(
                f"{self.name}: no variant is called '{name}'; {suggest(name, variants)}"
            )
        return replace(
            rebuild(self.settings | {"baseline": None}, self.name, variants[name]), name=name
        )

    def check_vehicles(self) -> None:
        """Refuse a slip of units. Loading does not, since a saved run must open with any car."""
        refuse_slips(self.settings, self.written, self.name)

    def check_setup(self) -> None:
        """Have each block refuse, before anything starts, what only its set-up can find wrong."""
        self.check_vehicles()
        for stage in self.stages.values():
            stage.block.setup(stage.parameters, self.graph.vehicle_for(stage.block))
        if self.settings["baseline"]:
            self.variant(self.settings["baseline"]).check_setup()


def _override(assignment: str, nodes: Mapping[str, Any]) -> dict[str, Any]:
    key, equals, text = assignment.partition("=")
    place = f"--set {key}"
    path: list[str] = [Text.at(part, place) for part in key.strip().split(".")]
    if not (equals and text.strip() and all(path)) or len(path) > MAX_DEPTH:
        raise InputError(f"--set {assignment:.80}: write KEY=VALUE, as in chassis_lq.mode=xyz")
    if path[0] in nodes:
        path.insert(0, "nodes")
    elif path[0] in BLOCKS:
        raise InputError(
            f"{place}: the scenario has no {path[0]}; add it first, with --set nodes.{path[0]}={{}}"
        )
    elif path[0] not in Settings.model_fields:
        hint = suggest(path[0], [*nodes, *Settings.model_fields])
        raise InputError(f"{place}: '{path[0]}' is no node or scenario key; {hint}")
    return dict(nest(path, read_value(text, place, setting_named(key, nodes))))


def _lay_over(tree: dict[str, Any], layer: dict[str, Any]) -> dict[str, Any]:
    """A vehicle that is named, or extends another, replaces the one before. Keys change it."""
    merged: dict[str, Any] = merge(tree, layer)
    merged[CHANGED] = changes_after(tree, layer)
    if "vehicle" in layer:
        if (vehicle := layer["vehicle"]) is None:
            place = place_in(layer, ["vehicle"], "the scenario")
            raise InputError(f"{place}: vehicle: is empty; give a name, a file or keys")
        changes = isinstance(vehicle, dict) and "extends" not in vehicle
        merged["vehicle"] = merge(tree.get("vehicle") if changes else None, vehicle_tree(vehicle))
        if FILE_KEY not in layer and (not changes or plant_vehicle.is_whole(vehicle)):
            merged[FILE_KEY] = file_name(vehicle)
    if layer.get(plant_vehicle.KEY) is not None:
        own = plant_vehicle.read_changes(layer[plant_vehicle.KEY])
        before = None if plant_vehicle.is_whole(own) else tree.get(plant_vehicle.KEY)
        merged[plant_vehicle.KEY] = merge(before, own)
    return merged


def _tree(source: str) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    notes: list[str] = []
    for layer in SCENARIOS.layers(source):
        if any(str(key).startswith("/") for key in layer):
            raise InputError(f"{source}: is a parameter file; give it to --params-file")
        notes += notes_on_blanks(tree, layer)
        tree = _lay_over(tree, layer)
    if notes and isinstance(own := tree.get("notes", []), list):
        tree["notes"] = [*own, *notes]
    if "vehicle" not in tree:
        tree["vehicle"] = vehicle_tree("compact")
    return tree


def _overridden(
    tree: dict[str, Any], overrides: Iterable[str], source: str, partial: bool
) -> Scenario:
    changes: dict[str, Any] = {}
    # A new vehicle comes first, so that it does not undo changes to its keys.
    for assignment in sorted(
        overrides, key=lambda text: text.partition("=")[0] not in VEHICLE_KEYS
    ):
        nodes = tree.get("nodes")
        layer = _override(assignment, nodes if isinstance(nodes, dict) else {})
        tree, changes = _lay_over(tree, layer), merge(changes, layer)
    scenario = _resolve(tree, source, partial)
    for key in VEHICLE_KEYS:
        if isinstance(changes.get(key), dict) and not plant_vehicle.is_whole(changes[key]):
            own = scenario.settings[key] if key == plant_vehicle.KEY else None
            car = plant_vehicle.resolved_vehicle(scenario.settings["vehicle"], own)
            plant_vehicle.warn_of_unheeded(changes[key], car, key)
    return scenario


def _stage(name: str, keys: dict[str, Any], source: str) -> tuple[Stage, Placement]:
    place = place_of(name, source)
    if not re.fullmatch("[a-z][a-z0-9]*(_[a-z0-9]+)*", name) or name in NO_NODES:
        raise InputError(f"{place}: nodes: '{name}' cannot be a node's name; use one like my_node")
    own = {key: value for key, value in keys.items() if key in Placement.model_fields}
    placement = validate(Placement, own, place, name)
    if not (module := placement.block or BLOCKS.get(name)):
        raise InputError(
            f"{place}: nodes: '{name}' is not built in and names no block; {suggest(name, BLOCKS)}"
        )
    block = load_block(module)
    rest = {key: value for key, value in keys.items() if key not in own}
    return Stage(
        module, block, validate(block.parameters, rest, place, name), placement.external
    ), placement


def _order(placements: dict[str, Placement], source: str) -> list[str]:
    usual = [name for name in (*BLOCKS, *placements) if name in placements]
    order = [name for name in dict.fromkeys(usual) if not placements[name].after]
    for leader in order:  # grows as it goes, so followers get their own followers
        followers = [name for name, placed in placements.items() if placed.after == leader]
        order[order.index(leader) + 1 : order.index(leader) + 1] = followers
    for name in placements.keys() - order:
        raise InputError(
            f"{source}: {name}.after: '{placements[name].after}' has no place in the order; "
            + suggest(placements[name].after, order)
        )
    return order


def _duration(
    settings: Settings, stages: dict[str, Stage], criteria: Criteria, source: str
) -> float:
    needs = [
        settings.least_duration,
        *(s.parameters.natural_duration() or 0 for s in stages.values()),
    ]
    speed = max(getattr(stage.parameters, "initial_speed", 0.0) for stage in stages.values())
    if settings.least_duration and speed >= WALKING:
        needs += [analysis.time_needed(speed) for analysis in criteria.analyses.own()]
    duration = settings.duration or float(max(needs))
    if not 0 < duration <= MAX_DURATION:
        raise InputError(f"{source}: duration: is missing; give up to {MAX_DURATION:,} seconds")
    return duration


def _tuning(name: str, stage: Stage, given: Parameters) -> dict[str, Any]:
    """What a report should tell: a controller's changed parameters, and a plant's faults."""
    if name in SCRIPTS:
        return {}
    told = FAULTS if stage.block.plant else None
    return given.model_dump(mode="json", include=told, exclude_defaults=True)


def _resolve(tree: dict[str, Any], source: str, partial: bool) -> Scenario:
    settings = validate(Settings, tree, source)
    car = settings.vehicle.laden()
    criteria = read_criteria(tree, source, car.mass)
    used = {n: _stage(n, keys, source) for n, keys in tree["nodes"].items() if keys is not None}
    if not used:
        raise InputError(f"{source}: nodes: list at least one; {suggest('', BLOCKS)}")
    placements = {str(name): placement for name, (_, placement) in used.items()}
    own = {name: used[name][0].parameters for name in _order(placements, source)}
    stages = {}
    for name, parameters in own.items():
        others = {other: theirs for other, theirs in own.items() if other != name}
        stages[name] = replace(used[name][0], parameters=parameters.beside(others))
    duration = _duration(settings, stages, criteria, source)
    graph = connect(stages, car, duration, settings.timeout, settings.realtime, partial)
    if changes := settings.plant_vehicle or None:
        simulated, changes = plant_vehicle.changed(settings.vehicle, changes, source)
        graph = graph.model_copy(update={"plant_vehicle": simulated})
    if graph.duration // graph.tick > MAX_TICKS:
        raise InputError(
            f"{source}: duration: more than the limit of {MAX_TICKS:,} clock steps; "
            "shorten the run or lengthen the periods"
        )
    nodes = {
        name: placements[name].model_dump(exclude_defaults=True)
        | parameters.model_dump(mode="json")
        for name, parameters in own.items()
    }
    resolved = {
        "format": FORMAT,
        **settings.model_dump(mode="json", exclude={"nodes", *Criteria.model_fields}),
        plant_vehicle.KEY: changes,
        "duration": duration,
        "nodes": nodes,
        "tuning": {
            name: changed
            for name, stage in stages.items()
            if (changed := _tuning(name, stage, own[name]))
        },
        **criteria.model_dump(mode="json", exclude_none=True),
    }
    resolved[CHANGED] = in_words(settings.changed, resolved)
    return Scenario(Path(source).stem, resolved, criteria, stages, graph, tree)


def load_scenario(
    source: str | Path, overrides: Iterable[str] = (), partial: bool = False
) -> Scenario:
    """Resolve a built-in name or a file, with overrides written as `KEY=VALUE`.

    A `partial` scenario may lack the nodes that give its inputs, and then cannot be run.
    """
    scenario = _overridden(tree := _tree(str(source)), overrides, str(source), partial)
    doubt_speeds(tree, scenario.written)
    return scenario


def rebuild(
    settings: dict[str, Any], name: str, overrides: Iterable[str] = (), partial: bool = False
) -> Scenario:
    """A scenario from resolved settings, with overrides."""
    tree = {key: value for key, value in settings.items() if key != "format"}
    return replace(_overridden(tree, overrides, name, partial), name=name)
