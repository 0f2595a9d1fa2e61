"""The nodes that a user names, with their car and their parameters."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from vd_core.errors import InputError
from vd_core.ros.parameter_files import Section
from vd_export.naming import own_block
from vd_runner.car import ON_A_CAR
from vd_runner.catalogue import BLOCKS
from vd_runner.overrides import key_of, node_of, overrides_of
from vd_runner.ros_parameters import over_sections, sections_for, values_for
from vd_runner.scenario import Scenario, load_scenario, rebuild


def _node(word: str, overrides: Sequence[str]) -> tuple[str, dict[str, Any]]:
    """The name of a node, and its keys in a scenario."""
    if any(key_of(text) == f"{word}.block" for text in overrides):
        return word, {}
    if word in BLOCKS:
        return word, dict(ON_A_CAR.get(word, {}))
    name, module = own_block(word)
    return name, {"block": module}


def _places_a_node(override: str) -> bool:
    return key_of(override).partition(".")[2] in ("", "block")


def _within(source: str, words: Sequence[str], overrides: Sequence[str]) -> dict[str, list[str]]:
    """The node of a scenario for each word, with the overrides that add it if it is new there."""
    # The scenario may name these modules, and cannot be read until they can be found.
    files = {word: own_block(word) for word in words if "." in word}
    own = {name for name, _ in files.values()} | {word.rpartition(".")[2] for word in words}
    others = [text for text in overrides if node_of(text) not in own or _places_a_node(text)]
    stages = load_scenario(source, others, partial=True).stages
    found: dict[str, list[str]] = {}
    for word in words:
        if word in stages or word in BLOCKS:
            found[word] = []
            continue
        name, module = files.get(word) or own_block(word)
        if holders := [each for each, stage in stages.items() if stage.module == module]:
            found[name if name in holders else holders[0]] = []
        elif name in stages:
            raise InputError(
                f"{word}: the {name} of {source} is another block, {stages[name].module}; give "
                "your file a name of its own, and its block will join the scenario"
            )
        else:
            found[name] = overrides_of({f"nodes.{name}.block": module})
    return found


def _check_once(names: Sequence[str]) -> None:
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{name} is named twice; a chain has each node once")


def _with_vehicle(overrides: Sequence[str], sections: list[Section], names: list[str]) -> list[str]:
    """A default car would be a dangerous guess, but a parameter file may name one."""
    if any(key_of(text) in ("vehicle", "vehicle.extends") for text in overrides):
        return list(overrides)
    named = (values_for(sections, name).get("vehicle") for name in names)
    if len(cars := {str(car) for car in named if car}) != 1:
        raise InputError(
            "say which car the export is for: --vehicle takes a file, or a name from `vd list`"
        )
    return [*overrides_of({"vehicle": cars.pop()}), *overrides]


def _alone(nodes: dict[str, Any], overrides: Sequence[str]) -> Scenario:
    for text in overrides:
        if (name := node_of(text)) in BLOCKS and name not in nodes:
            raise InputError(f"--set {key_of(text)}: {name} is not among the nodes to export")
    return rebuild({"duration": 1.0, "nodes": nodes}, "the export", overrides, partial=True)


def select(
    words: Sequence[str],
    overrides: Sequence[str] = (),
    params_file: Path | None = None,
    source: str | None = None,
    namespace: str = "",
) -> tuple[Scenario, list[str]]:
    """A scenario that holds the nodes, and their names in the order in which they step.

    With a `source`, they are wired and tuned as in that scenario. Otherwise they are alone, and as
    on a real car. The `namespace` is that of the nodes in the parameter file.
    """
    resolve: Callable[[Sequence[str]], Scenario]
    if source is None:
        nodes = [_node(word, overrides) for word in words]
        _check_once(names := [name for name, _ in nodes])
        resolve = partial(_alone, dict(nodes))
        sections = sections_for(params_file, names, namespace)
        overrides = _with_vehicle(overrides, sections, [f"{namespace}/{name}" for name in names])
    else:
        _check_once(words)
        additions = _within(source, words, overrides)
        names, resolve = list(additions), partial(load_scenario, source, partial=True)
        overrides = [*(text for texts in additions.values() for text in texts), *overrides]
        sections = sections_for(params_file, resolve(overrides).stages, namespace)
    changes = over_sections(sections, resolve(overrides), overrides, namespace)
    scenario = resolve([*changes, "realtime=false"])
    for name in names:
        scenario.stage(name)
    scenario.check_vehicles()
    return scenario, [name for name in scenario.stages if name in names]
