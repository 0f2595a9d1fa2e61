"""Writes the Python classes by which editors and mypy know the fields of messages.

With no arguments, `python -m vd_core.ros.message_types` rewrites `vd_core/msg.py`. Given types
such as `my_msgs/msg/Battery`, it prints a module of the same kind for those.
"""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from vd_core.errors import InputError
from vd_core.ros.messages import field_notes, layout, members_of, source_of, standard_unit
from vd_core.topics import TOPICS

_HEAD = '''"""Messages as a block's step sees them.

Generated from the .msg files; do not edit. To make it again:
python -m vd_core.ros.message_types{arguments}
"""

from typing import {typing}

from vd_core.records import {records}
'''
_OVERLOAD = """
    @overload
    def __call__(
        self,
        name: {name},
        type_name: {type_name},
        *,
        optional: bool = False,
    ) -> {gives}: ...
"""


def _short(type_name: str) -> str:
    return type_name.rpartition("/")[2]


def _docstring(words: str) -> str:
    words = words.replace("\\", "\\\\").replace('"', "'").strip()
    return f'    """{words}"""\n' if words else ""


def _annotation(kind: Any, detail: Any) -> str:
    if kind.name == "NAME":
        return _short(detail)
    return f"Annotated[Array, Shape({detail[1]})]" if kind.name == "ARRAY" else "float"


def _add_class(type_name: str, classes: dict[str, str], whole: bool) -> None:
    """After the classes that it uses. A `whole` message is one that a topic carries."""
    members = members_of(type_name)[len(layout(type_name).frames) if whole else 0 :]
    notes, text = field_notes(source_of(type_name)), ""
    for name, (kind, detail) in members:
        if kind.name == "NAME":
            _add_class(detail, classes, whole=False)
        note = notes.get(name, {"unit": standard_unit(f"{name}.x"), "description": ""})
        unit = f"[{note['unit']}]" * bool(note["unit"])
        text += f"    {name}: {_annotation(kind, detail)}\n"
        text += _docstring(f"{unit} {note['description']}")
    head = f"class {_short(type_name)}({'MessageRecord' if whole else 'Record'}):\n"
    classes.setdefault(type_name, head + f'    TYPE_NAME = "{type_name}"\n' * whole + text)


def _module(type_names: Iterable[str], arguments: str, typing: list[str], tail: str) -> str:
    classes: dict[str, str] = {}
    for type_name in type_names:
        _add_class(type_name, classes, whole=True)
    typing = ["Annotated", *typing]
    records = ["Array", "MessageRecord", "Record", "Shape"]
    head = _HEAD.format(arguments=arguments, typing=", ".join(typing), records=", ".join(records))
    return "\n\n".join([head, *classes.values()]) + tail


def _topic_overloads() -> str:
    text = '\n\nM = TypeVar("M", bound=MessageRecord)\n\n\nclass TypedTopic(Protocol):\n'
    text += '    """The signature of `topic`, which gives each topic the class of its message."""\n'
    for type_name in dict.fromkeys(TOPICS.values()):
        names = ", ".join(f'"{name}"' for name, kind in TOPICS.items() if kind == type_name)
        for name, given in (
            (f"Literal[{names}]", 'Literal[""] = ""'),
            ("str", f'Literal["{type_name}"]'),
        ):
            text += _OVERLOAD.format(name=name, type_name=given, gives=_short(type_name))
    text += _OVERLOAD.format(name="str", type_name="type[M]", gives="M")
    return text + _OVERLOAD.format(name="str", type_name="str", gives="Any")


def typed_messages(type_names: list[str]) -> str:
    """The source of a module with a class for each type; for none, of the suite's own."""
    if type_names:
        return _module(type_names, "".join(f" {name}" for name in type_names), [], "")
    typing = ["Any", "Literal", "Protocol", "TypeVar", "overload"]
    return _module(TOPICS.values(), "", typing, _topic_overloads())


if __name__ == "__main__":
    try:
        source = typed_messages(sys.argv[1:])
    except InputError as error:
        print(f"vd: {error}", file=sys.stderr)
        sys.exit(error.status)
    if sys.argv[1:]:
        print(source, end="")
    else:
        (Path(__file__).parents[1] / "msg.py").write_text(source, encoding="utf-8")
