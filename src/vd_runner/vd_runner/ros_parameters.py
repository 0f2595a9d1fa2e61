"""ROS parameter files as changes to a scenario, so that they are checked first and recorded."""

import json
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches
from functools import reduce
from pathlib import Path
from typing import Any

from vd_core.errors import InputError, warn_once
from vd_core.files.documents import merge
from vd_core.ros.parameter_files import (
    HOST_KEYS,
    Section,
    own_values,
    plain,
    read_sections,
    shared_keys,
    with_changes,
)
from vd_runner.overrides import as_yaml, overrides_of
from vd_runner.scenario import Scenario, load_scenario


def values_for(sections: list[Section], full_name: str) -> dict[str, Any]:
    """A later entry replaces an earlier one, and a node's own replaces a wildcard's."""
    found = sorted((s for s in sections if s.applies_to(full_name)), key=lambda s: bool(s.node))
    return dict(reduce(merge, (section.values for section in found), dict[str, Any]()))


def own_values_for(
    sections: list[Section], full_name: str, known: Collection[str]
) -> dict[str, Any]:
    return own_values(values_for(sections, full_name), shared_keys(sections, full_name), known)


def overrides_from(sections: list[Section], scenario: Scenario, namespace: str) -> list[str]:
    changes: dict[str, object] = {}
    for name, stage in scenario.stages.items():
        model, full_name = stage.block.parameters, f"{namespace}/{name}"
        given = own_values_for(sections, full_name, [*HOST_KEYS, *model.model_fields])
        own = {
            k: json.loads(as_yaml(plain(k, v), k)) for k, v in given.items() if k not in HOST_KEYS
        }
        places = [s.place for s in sections if s.applies_to(full_name) and own.keys() & s.values]
        with_changes(model, scenario.graph.nodes[name].parameters, own, name, ", ".join(places))
        changes |= {f"{name}.{key}": value for key, value in own.items()}
    return overrides_of(changes)


def check_addressees(sections: list[Section], names: Iterable[str], namespace: str) -> None:
    """A file may serve other nodes too, but an entry that just misses one of these is a mistake."""
    full_names = {name: f"{namespace}/{name}" for name in names}
    named = [section for section in sections if section.node]
    unused = [s for s in named if not any(map(s.applies_to, full_names.values()))]
    for section in unused:
        near = get_close_matches(section.node, full_names, 1, 0.85)
        words = f"{section.place}: no node here is called {section.pattern}"
        if near and (near[0] != section.node or len(unused) == len(named)):
            raise InputError(f"{words}; did you mean {full_names[near[0]]}, or /**/{near[0]}?")
        warn_once(f"{words}, so its parameters are not used")


def over_sections(
    sections: list[Section], scenario: Scenario, overrides: Sequence[str], namespace: str = ""
) -> list[str]:
    """The overrides that made a scenario, with the sections' values. They outrank those, but come
    first too, since they may add the nodes that the values are for.
    """
    changes = overrides_from(sections, scenario, namespace)
    return [*overrides, *changes, *overrides] if changes else list(overrides)


def sections_for(path: Path | None, names: Iterable[str], namespace: str = "") -> list[Section]:
    """Of a file that is meant for these nodes."""
    sections = read_sections(path) if path else []
    check_addressees(sections, names, namespace)
    return sections


def with_params_file(
    path: Path | None, source: str, overrides: Sequence[str], namespace: str = ""
) -> list[str]:
    """A scenario's overrides, with the values of a parameter file if there is one."""
    if not path:
        return list(overrides)
    scenario = load_scenario(source, overrides)
    sections = sections_for(path, scenario.stages, namespace)
    return over_sections(sections, scenario, overrides, namespace)


def wants_sim_time(sections: list[Section], scenario: Scenario, namespace: str) -> bool:
    """The nodes of a graph share one clock, so what is asked for one holds for all."""
    asked = (values_for(sections, f"{namespace}/{name}") for name in scenario.stages)
    return any(values.get("use_sim_time") is True for values in asked)
