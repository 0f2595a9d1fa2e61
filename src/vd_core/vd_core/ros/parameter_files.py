"""ROS parameter files, and which of their entries a node should take as its own."""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import pairwise
from pathlib import Path
from typing import Any

from vd_core.errors import InputError
from vd_core.files.documents import merge
from vd_core.files.yaml_file import Text, dump_yaml, parse_yaml, place_of, read_yaml
from vd_core.parameters import Parameters
from vd_core.schema import nest, validate

HEADING = "ros__parameters"
OF_EVERY_NODE = ("use_sim_time", "start_type_description_service", "qos_overrides")
HOST_KEYS = ("block", "compose", "graph", "vehicle")  # for the node around a block
MISSPELT = 0.9  # likeness from which a wildcard's key is taken for one of the node's own


@dataclass(frozen=True)
class Section:
    """The values, under dotted names, for the nodes that a pattern such as `/**/afs` names."""

    pattern: str
    values: dict[str, Any]
    place: str = ""

    @property
    def node(self) -> str:
        """Empty if it is for nodes of any name."""
        return "" if "*" in (name := self.pattern.rpartition("/")[2]) else name

    def applies_to(self, full_name: str) -> bool:
        wild = {"*": r"/\w+", "**": r"(/\w+)*"}
        parts = [wild.get(p, re.escape(f"/{p}")) for p in self.pattern.split("/") if p]
        merged = [
            part for before, part in pairwise(["", *parts]) if not part == before == wild["**"]
        ]
        return bool(re.fullmatch("".join(merged), full_name))


def dotted(values: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, dict) and value:
            yield from dotted(value, f"{prefix}{key}.")
        else:
            name = f"{prefix}{key}"
            yield Text.at(name, place) if (place := place_of(key)) else name, value


def _sections(tree: dict[str, Any], path: Path, pattern: str = "") -> Iterator[Section]:
    for key, value in tree.items():
        place = place_of(key, str(path))
        if key == HEADING and pattern and isinstance(value, dict | None):
            yield Section(pattern, dict(dotted(value or {})), place)
        elif isinstance(value, dict) and not re.fullmatch(r"ros_*param\w*", key):
            yield from _sections(value, path, f"{pattern}/{key.strip('/')}")
        else:
            raise InputError(
                f"{place}: {key}: a parameter file holds a node's name or '/**', under that "
                f"'{HEADING}' with two underscores, and under that the keys"
            )


def read_sections(path: Path) -> list[Section]:
    return list(_sections(read_yaml(path), path))


def command_line_sections(words: Iterable[str]) -> list[Section]:
    """Of the files that ROS has already read for this process."""
    sections = []
    for flag, path in pairwise(words):
        with suppress(InputError):  # ROS's parser takes a few files that ours does not
            sections += read_sections(Path(path)) if flag == "--params-file" else []
    return sections


def shared_keys(sections: Iterable[Section], full_name: str) -> set[str]:
    """Those that reach a node only through entries for nodes of any name."""
    found = [section for section in sections if section.applies_to(full_name)]
    named = {key for section in found if section.node for key in section.values}
    return {key for section in found for key in section.values} - named


def own_values(
    values: dict[str, Any], shared: Collection[str], known: Collection[str]
) -> dict[str, Any]:
    """Without what every ROS node has, and the shared keys that are meant for other nodes."""

    def is_own(key: str) -> bool:
        first = key.partition(".")[0]
        resembles = get_close_matches(first, list(known), 1, MISSPELT)
        return first not in OF_EVERY_NODE and bool(key not in shared or resembles)

    return {key: value for key, value in values.items() if is_own(key)}


def to_ros(value: Any) -> Any:
    """ROS has no nested or empty lists, so those travel as YAML text."""
    if isinstance(value, list) and value and all(isinstance(v, int | float) for v in value):
        return [float(item) for item in value]
    return value if isinstance(value, bool | int | float | str) else dump_yaml(value).strip()


def plain(name: str, value: Any) -> Any:
    """A ROS value as a scenario would hold it. What ROS cannot hold travels as YAML text."""
    if isinstance(value, str) and value.startswith(("[", "{", "-", "null")):
        return parse_yaml(value, name)
    return value if isinstance(value, bool | int | float | str | dict | None) else list(value)


def with_changes(
    model: type[Parameters],
    base: dict[str, Any],
    changes: dict[str, Any],
    node: str,
    source: str = "",
) -> Parameters:
    """Validate the parameters that result when ROS values, under dotted names, replace some."""
    for name, value in changes.items():
        path: list[str] = [Text.at(part, place_of(name)) for part in name.split(".")]
        base = merge(base, nest(path, plain(name, value)))
    return validate(model, base, source or "ROS parameters", node)
