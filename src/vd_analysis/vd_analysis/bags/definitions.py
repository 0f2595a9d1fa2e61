"""The members of message types, from the definitions that a bag holds or else from known ones."""

import re
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from rosbags.typesys import get_types_from_idl, get_types_from_msg

from vd_analysis.bags.batches import Channel
from vd_core.errors import InputError
from vd_core.ros.messages import definition_and_hash, typestore

PLACEHOLDER = "structure_needs_at_least_one_member"  # the byte that ROS 2 gives an empty type
_FIELD = re.compile(r"(?m)^[ \t]*(=+|MSG:[ \t]*\S+|[\w/<=\[\]]+[ \t]+\w+\b(?![ \t]*=))")


class Member(NamedTuple):
    name: str
    kind: str  # a primitive or a message type
    shape: str = ""  # ARRAY or SEQUENCE, unless it is a single value
    length: int = 0  # of an array


def _member(name: str, node: Any, detail: Any) -> Member:
    if node.name == "BASE":
        return Member(name, detail[0])
    if node.name == "NAME":  # as which rosbags takes a wstring of a .msg file
        return Member(name, "wstring" if detail.endswith("/wstring") else detail)
    return Member(name, _member(name, *detail[0]).kind, node.name, detail[1])


@lru_cache(256)
def _parsed(encoding: str, definition: str, type_name: str) -> dict[str, Any]:
    if encoding in ("ros1msg", "ros2msg"):
        # Constants, defaults and bounds take no bytes, and rosbags refuses some that ROS allows.
        fields = re.sub(r"<=\d+", "", "\n".join(_FIELD.findall(definition)))
        return dict(get_types_from_msg(re.sub("=+", "=" * 80, fields) + "\n", type_name))
    parts = re.split(r"(?m)^=+\nIDL: .*$", definition) if encoding == "ros2idl" else []
    texts = (re.sub(r"(?m)^\s*#include.*$", "", part) for part in parts)
    return {
        name: kind
        for text in texts
        if text.strip()
        for name, kind in get_types_from_idl(text).items()
    }


class Definitions(dict[str, list[Member]]):
    """The members of each type. One that is not defined gives a ValueError."""

    def __init__(self, sources: dict[str, Any], text: str) -> None:
        self._sources, self.text = sources, text

    def __missing__(self, type_name: str) -> list[Member]:
        if type_name not in self._sources:
            raise ValueError(f"the type {type_name:.80} is not defined in the bag, or not read")
        fields = self._sources[type_name][1]
        self[type_name] = [_member(name, *about) for name, about in fields if name != PLACEHOLDER]
        return self[type_name]


def definitions_for(channel: Channel) -> list[Definitions]:
    """The bag's own first. A known type of that name serves where those are absent or wrong."""
    embedded, known, text = {}, typestore().fielddefs, channel.definition
    with suppress(Exception):  # the parsers fail in many ways
        embedded = _parsed(channel.encoding, text, channel.type_name) if text else {}
    if channel.serialization == "ros1":  # its types have ROS 2's names, but other fields
        times = {name: known[name] for name in known if name.startswith("builtin_interfaces/")}
        return [Definitions(times | embedded, text)]
    if channel.type_name in embedded:
        return [Definitions(known | embedded, text), Definitions(known, text)]
    with suppress(InputError, ValueError):
        text = definition_and_hash(channel.type_name)[0]
    return [Definitions(typestore().fielddefs | embedded, text)]
