"""A key with nothing after it means `null`, as when the lines below it are commented out."""

from collections.abc import Iterator
from typing import Any

from vd_core.errors import listed
from vd_core.files.yaml_file import Text, place_of

GROUPS = {"nodes": "node", "analyses": "analysis", "checks": "check"}


def _is_blank(key: str) -> bool:
    return isinstance(key, Text) and key.blank


def _note(key: str, path: str, lost: str, fix: str = "Delete the line to keep it") -> str:
    where = f"{place_of(key)}: '{path}:' has nothing after it"
    return f"{where}, so {lost}. {fix}, or write null to drop this note."


def notes_on_blanks(inherited: dict[str, Any], layer: dict[str, Any]) -> Iterator[str]:
    """On what a scenario's file drops without saying `null`."""
    for group, keys in layer.items():
        if group not in GROUPS:
            continue
        before = inherited.get(group) if isinstance(inherited.get(group), dict) else {}
        held = [name for name, value in (before or {}).items() if value is not None]
        if _is_blank(group) and held:
            lost = f"all the inherited {group} are dropped ({listed(held)})"
            yield _note(group, group, lost, "Delete the line to keep them")
        for name, options in keys.items() if isinstance(keys, dict) else ():
            if _is_blank(name):
                lost = f"the {GROUPS[group]} {name} is left out"
                fix = "Give it a min or a max" if group == "checks" else "Write {} to have it"
                yield _note(name, f"{group}.{name}", lost, fix)
            elif group == "checks" and isinstance(options, dict) and name in held:
                for side in filter(_is_blank, options):
                    yield _note(side, f"{group}.{name}.{side}", "that limit is dropped")
