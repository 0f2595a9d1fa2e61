"""A block's inputs and outputs."""

from dataclasses import dataclass
from typing import Any

from vd_core.errors import InputError, suggest
from vd_core.ros.messages import Layout, layout
from vd_core.topics import TOPICS


@dataclass(frozen=True)
class Port:
    topic: str
    type_name: str
    optional: bool

    @property
    def layout(self) -> Layout:
        return layout(self.type_name)


def topic(name: str, type_name: str = "", *, optional: bool = False) -> Any:
    """Declare an input or output. Topics beyond the suite's own also need their type."""
    if not type_name and name not in TOPICS:
        raise InputError(f"topic '{name}' needs a message type; {suggest(name, TOPICS)}")
    return Port(name, type_name or TOPICS[name], optional)


class Messages:
    """Base of a block's inputs and outputs, each declared with `topic`.

    A step sees each as a record of the message's fields, `age` and `live`. An input's `live` is 1
    while it is fresh, and 0 before the first message and after a timeout. Its `age` is the time
    since its stamp in real time, and 0 in a simulation.
    """


def ports_of(messages: type) -> dict[str, Port]:
    members = {name: port for cls in messages.__mro__[::-1] for name, port in vars(cls).items()}
    return {name: port for name, port in members.items() if isinstance(port, Port)}
