"""How a test has come to differ from its description, in words for the report."""

from collections.abc import Iterable, Mapping
from typing import Any

from vd_analysis.digits import exact, number, with_unit
from vd_analysis.report.about import flat
from vd_analysis.report.header import setting_text
from vd_core.errors import warn_once
from vd_runner.scenario_keys import setting_named

KEY = "changed"
SUSPECT_SPEED = 55.0  # m/s; a bare number above it may have been meant in km/h
_KEYS = ("duration", "least_duration", "checks", "analyses")
_NODES = ("driver", "steering_robot", "chassis", "wheel_slip", "steering_rig")
Tree = Mapping[str, Any]


def _of_the_test(tree: Tree) -> dict[str, Any]:
    """The report has the car, the controllers and their states in other places."""
    nodes = tree["nodes"] if isinstance(tree.get("nodes"), dict) else {}
    own = {name: keys for name, keys in nodes.items() if name in _NODES}
    return dict(flat(own | {key: tree[key] for key in _KEYS if key in tree}))


def changes_after(tree: Tree, layer: Tree) -> Any:
    """Their keys, once a layer lies over the tree. A new description begins the list again."""
    if KEY in layer or "description" in layer or not tree.get("description"):
        return layer.get(KEY) or {}
    so_far, own = tree.get(KEY) or {}, _of_the_test(layer)
    if not (own and isinstance(so_far, dict)):
        return so_far
    before = _of_the_test(tree)
    return so_far | {k: "" for k, value in own.items() if k not in before or before[k] != value}


def _speed(value: float) -> str:
    return f"{exact(value)} m/s ({number(round(3.6 * value, 6))} km/h)"


def _words(key: str, value: Any, nodes: Tree) -> str:
    if type(value) not in (int, float):
        return "none" if value is None else setting_text(value)
    unit = setting.unit if (setting := setting_named(key, nodes)) and setting.unit != "1" else ""
    return _speed(value) if unit == "m/s" else with_unit(exact(value), unit)


def in_words(keys: Iterable[str], resolved: Tree) -> dict[str, str]:
    found = {}
    for key in keys:
        value: Any = resolved["nodes"] if key.startswith(_NODES) else resolved
        for part in key.split("."):
            value = value.get(part) if isinstance(value, dict) else None
        found[key] = _words(key, value, resolved["nodes"])
    return found


def doubt_speeds(before: Tree, after: Tree) -> None:
    """Of scenarios as they are written. A start at twice the speed is likely to lack its unit."""
    old = _of_the_test(before)
    for key, new in _of_the_test(after).items():
        numbers = {type(new), type(old.get(key))} <= {int, float}
        if key.endswith(".initial_speed") and numbers and new > max(SUSPECT_SPEED, 2 * old[key]):
            warn_once(f"{key} is {_speed(new)}; for km/h, write {exact(new)}km/h")
