"""The settings that go into the parameter file beside the tuned values.

Tuned values hold only with the controllers' other settings, such as their design.
"""

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from vd_core.errors import listed, warn_once
from vd_core.files.documents import merge
from vd_core.parameters import Parameters
from vd_core.ros.parameter_files import dotted
from vd_core.schema import nest
from vd_runner.overrides import key_of, node_of
from vd_runner.scenario import Scenario
from vd_studies.tune.ranges import Range, is_controller, settable

LAWS = ("design", "mode")
Keys = dict[str, Any]  # of one node, with dots between the parts of each


def _implied(model: type[Parameters], given: Keys) -> Keys:
    """All that a node makes of these keys alone, since one may change another's default."""
    tree: Keys = {}
    for key, value in given.items():
        tree = merge(tree, nest(key.split("."), value))
    own = {key: value for key, value in tree.items() if key in model.model_fields}
    with suppress(ValidationError):
        return dict(dotted(model.model_validate(own).model_dump(mode="json")))
    return {}


def _of_node(node: str, having: list[Scenario], varied: set[str], asked: list[str]) -> Keys:
    """Those that were changed or would be, wherever the scenarios agree on them."""
    model = having[0].stages[node].block.parameters
    first, *others = (dict(dotted(s.settings["nodes"][node])) for s in having)
    agreed = {k: value for k, value in first.items() if all(o.get(k) == value for o in others)}
    changed = {key for s in having for key, _ in dotted(s.settings["tuning"].get(node, {}))}
    fixed = {k: value for k, value in agreed.items() if k in changed or f"{node}.{k}" in asked}
    without, implied = (
        _implied(model, fixed | {key: first[key] for key in keys}) for keys in ((), varied)
    )
    shifted = {k: v for k, v in agreed.items() if implied.get(k, v) != v and k not in varied}
    for key, value in shifted.items():
        if without.get(key) == value:
            warn_once(
                f"{node}.{key} stays {value}, although giving {listed(sorted(varied))} would make "
                f"it {implied[key]}; to tune with that, add --set {node}.{key}={implied[key]}"
            )
    if varied and (differing := [k for k in first if k not in agreed and k not in varied]):
        warn_once(
            f"the scenarios differ in {node}'s {listed(differing)}, which the parameter file "
            "therefore leaves out; to tune them alike, use --set"
        )
    return fixed | shifted


def _varied(node: str, ranges: list[Range]) -> Iterator[str]:
    for each in ranges:
        if each.route[0] == node:
            yield ".".join(map(str, settable(each.route)[1:]))


def _warn_of_other_laws(scenario: Scenario, in_file: Collection[str]) -> None:
    for node, changed in scenario.settings["tuning"].items():
        for key in (key for key in LAWS if key in changed and node not in in_file):
            warn_once(
                f"{scenario.name} runs with {node}.{key}={changed[key]}, which the parameter file "
                "will not hold; to have it there, give it with --set"
            )


def fixed_settings(scenarios: list[Scenario], ranges: list[Range], overrides: list[str]) -> Keys:
    """Of the controllers that are tuned, or that the overrides name, under keys of `--set`."""
    asked, fixed = list(map(key_of, overrides)), Keys()
    nodes = dict.fromkeys([*(str(each.route[0]) for each in ranges), *map(node_of, asked)])
    for scenario in scenarios:
        _warn_of_other_laws(scenario, nodes)
    for node in nodes:
        if having := [s for s in scenarios if node in s.stages and is_controller(s.stages[node])]:
            own = _of_node(node, having, set(_varied(node, ranges)), asked)
            fixed |= {f"{node}.{key}": value for key, value in own.items()}
    return fixed
