"""ROS parameter files as changes to a scenario, so that they are checked first and recorded."""

import json
from collections.abc import Collection, Iterable
from difflib import get_close_matches
from typing import Any

from vd_core.errors import InputError, warn_once
from vd_core.ros.parameter_files import (
    HOST_KEYS,
    Section,
    own_values,
    plain,
    shared_keys,
    with_changes,
)
from vd_runner.overrides import as_yaml, overrides_of
from vd_runner.scenario import Scenario


def values_for(sections: list[Section], full_name: str) -> dict[str, Any]:
    """A later entry replaces an earlier one, and a node's own replaces a wildcard's."""
    found = sorted((s for s in sections if s.applies_to(full_name)), key=lambda s: bool(s.node))
    return {key: value for section in found for key, value in section.values.items()}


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


def wants_sim_time(sections: list[Section], scenario: Scenario, namespace: str) -> bool:
    """The nodes of a graph share one clock, so what is asked for one holds for all."""
    asked = (values_for(sections, f"{namespace}/{name}") for name in scenario.stages)
    return any(values.get("use_sim_time") is True for values in asked)
