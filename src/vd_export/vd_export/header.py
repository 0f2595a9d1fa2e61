"""The header that a user of the C library reads."""

import hashlib
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, takewhile

from vd_core.ros.messages import NANOSECONDS, Column, Layout, source_of
from vd_export import c_text
from vd_export.export import Export
from vd_export.ports import EXTRAS, Message
from vd_export.sources import render

STATUSES = {
    "OK": (0, "all is well"),
    "REJECTED": (1, "a message was not finite, out of range, too old or out of order"),
    "LOST": (2, "an input has timed out, and its safe values stand in for it"),
    "WAITING": (4, "a node lacks an input that it needs, so its commands are the safe ones"),
    "FAULT": (8, "a step raised an exception or gave a value out of range; likewise"),
    "BROKEN": (16, "a plant had such a fault, and nothing moves until a reset"),
}


@dataclass(frozen=True)
class _Struct:
    name: str
    description: str
    lines: list[str]
    guard: str  # two headers share a struct if its fields are the same, and clash if they are not


@dataclass(frozen=True)
class _Member:
    type: str
    name: str
    note: str


def _type_of(layout: Layout) -> str:
    return c_text.identifier(layout.type_name.replace("/msg/", "_"))


def meaning_of(column: Column) -> str:
    """A field's description, with its range if it has one."""
    ends = {"at least": column.low, "at most": column.high}
    limits = [f"{words} {end:g}" for words, end in ends.items() if abs(end) < sys.float_info.max]
    bounds = f"{column.low:g} to {column.high:g}" if len(limits) == 2 else "".join(limits)
    notes = ", ".join(filter(None, (bounds, "held when messages stop" * column.held)))
    return f"{column.description} ({notes})".strip() if notes else column.description


def _lines(columns: list[tuple[list[str], Column]], taken: tuple[str, ...] = ()) -> Iterator[str]:
    """The members of a struct. Each column comes with the parts of its name that are left."""
    groups = {
        name: list(group)
        for name, group in groupby(columns, lambda each: each[0][0].partition("[")[0])
    }
    for name, member in c_text.members(groups, taken).items():
        parts, column = groups[name][0]
        if len(parts) > 1:
            inner = _lines([(parts[1:], column) for parts, column in groups[name]])
            yield from ("struct {", *(f"    {line}" for line in inner), f"}} {member};")
            continue
        size = f"[{len(groups[name])}]" if "[" in parts[0] else ""
        unit = column.unit and f"[{column.unit}]"
        note = c_text.comment(f"{unit} {meaning_of(column)}")
        declaration = f"double {member}{size};"
        yield f"{declaration:<27} /* {note} */" if note else declaration


def _struct(layout: Layout) -> _Struct:
    opening = takewhile(lambda line: line.startswith("#"), source_of(layout.type_name).splitlines())
    description = " ".join(line.lstrip("# ") for line in opening) or layout.type_name
    lines = list(_lines([(column.name.split("."), column) for column in layout.columns], EXTRAS))
    digest = hashlib.sha256(" ".join(column.name for column in layout.columns).encode())
    name = _type_of(layout)
    return _Struct(name, description, lines, f"{name}_{digest.hexdigest()[:8]}".upper())


def _input(export: Export, message: Message) -> _Member:
    readers = export.chain.readers(message.topic)
    needy = [name for name, inlet in readers if inlet.expected]
    use = f"needed by {', '.join(needy)}" if needy else "optional"
    if late := [name for name, inlet in readers if inlet.delayed]:
        use += f"; {', '.join(late)} acts on it from the next period on"
    timeout = min(inlet.timeout for _, inlet in readers) / NANOSECONDS
    return _Member(
        _type_of(message.layout),
        message.member,
        f"{message.topic}: {use}; it times out after {timeout:g} s",
    )


def _output(export: Export, message: Message) -> _Member:
    node = export.chain.writer(message.topic)
    instant = "end" if node.early else "start"
    return _Member(
        _type_of(message.layout),
        message.member,
        f"{message.topic}: from {node.name} every {node.period / NANOSECONDS:g} s, "
        f"for the {instant} of the step",
    )


def header(export: Export) -> str:
    layouts = {message.layout.type_name: message.layout for message in export.ports.messages}
    return render(
        "header.h",
        **export.facts,
        statuses=STATUSES,
        structs=[_struct(layout) for layout in layouts.values()],
        inputs=[_input(export, message) for message in export.ports.inputs],
        outputs=[_output(export, message) for message in export.ports.outputs],
        nodes=c_text.members(node.name for node in export.chain.nodes).values(),
        memory_words=export.tables.memory_words,
        size=f"about {export.instance_size / 1000:,.0f} kB",
    )
