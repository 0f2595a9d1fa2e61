"""The nodes that a user names, with their car and their parameters."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from vd_core.errors import InputError, suggest
from vd_core.ros.parameter_files import Section
from vd_runner.catalogue import BLOCKS
from vd_runner.overrides import key_of, node_of, overrides_of
from vd_runner.ros_parameters import over_sections, sections_for, values_for
from vd_runner.scenario import Scenario, load_scenario, rebuild


def _module_in(path: Path) -> str:
    """Make a file importable, so that it finds the modules beside it too."""
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    if path.suffix != ".py" or not path.stem.isidentifier():
        raise InputError(f"{path}: a block's file needs a name such as my_block.py")
    sys.path.insert(0, str(path.parent.resolve()))
    found = getattr(sys.modules.get(path.stem), "__file__", None) or _origin(path.stem)
    if Path(found).resolve() != path.resolve():
        raise InputError(f"{path}: another module is called {path.stem}; rename the file")
    return path.stem


def _origin(module: str) -> str:
    """Empty if there is no such module."""
    try:
        spec = find_spec(module)
    except (ImportError, ValueError):
        return ""
    return spec.origin or "" if spec else ""


def _node(word: str, overrides: Sequence[str]) -> tuple[str, dict[str, Any]]:
    """The name of a node, and its keys in a scenario."""
    if word in BLOCKS or any(key_of(text).endswith(f"{word}.block") for text in overrides):
        return word, {}
    if word.endswith(".py") or "/" in word:
        module = _module_in(Path(word).expanduser())
        return module.lower(), {"block": module}
    if _origin(word):
        return word.rpartition(".")[2].lower(), {"block": word}
    raise InputError(
        f"'{word:.80}' is no built-in node, Python file or module; {suggest(word, BLOCKS)}"
    )


def _check_once(names: Sequence[str]) -> None:
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{name} is named twice; a chain has each node once")


def _with_vehicle(overrides: Sequence[str], sections: list[Section], names: list[str]) -> list[str]:
    """A default car would be a dangerous guess, but a parameter file may name one."""
    if any(key_of(text) in ("vehicle", "vehicle.extends") for text in overrides):
        return list(overrides)
    named = (values_for(sections, f"/{name}").get("vehicle") for name in names)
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
) -> tuple[Scenario, list[str]]:
    """A scenario that holds the nodes, and their names in the order in which they step.

    With a `source`, they are wired and tuned as in that scenario. Otherwise they are alone.
    """
    resolve: Callable[[Sequence[str]], Scenario]
    if source is None:
        nodes = [_node(word, overrides) for word in words]
        names, resolve = [name for name, _ in nodes], partial(_alone, dict(nodes))
        sections = sections_for(params_file, names)
        overrides = _with_vehicle(overrides, sections, names)
    else:
        names = [_node(word, ())[0] if word.endswith(".py") else word for word in words]
        resolve = partial(load_scenario, source, partial=True)
        sections = sections_for(params_file, resolve(overrides).stages)
    _check_once(names)
    scenario = resolve([*over_sections(sections, resolve(overrides), overrides), "realtime=false"])
    for name in names:
        scenario.stage(name)
    scenario.check_vehicles()
    return scenario, [name for name in scenario.stages if name in names]
