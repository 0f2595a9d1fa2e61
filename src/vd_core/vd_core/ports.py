"""A block's inputs and outputs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

from vd_core.errors import InputError, suggest
from vd_core.msg import TypedTopic
from vd_core.records import MessageRecord, Record
from vd_core.ros.messages import Layout, layout
from vd_core.topics import TOPICS


@dataclass(frozen=True)
class Port:
    topic: str
    type_name: str
    optional: bool
    sporadic: bool = False  # an input that people work, so that its silence is no fault
    latching: int | None = (
        None  # from this column on, a step sees the greatest value since the last
    )
    private: bool = False  # an output that leaves the topic's plain name to other publishers

    @property
    def layout(self) -> Layout:
        return layout(self.type_name)


def _typed(function: Callable[..., Port]) -> TypedTopic:
    """A step finds the message where its port was declared, so that is the port's static type."""
    return cast(TypedTopic, function)


@_typed
def topic(name: str, type_name: str | type[MessageRecord] = "", *, optional: bool = False) -> Port:
    """Declare an input or output. A topic beyond the suite's own also needs its type or class.

    An `optional` input needs no publisher, and an `optional` output is not asked of hardware.
    """
    if not type_name and name not in TOPICS:
        raise InputError(f"topic '{name}' needs a message type; {suggest(name, TOPICS)}")
    given = type_name if isinstance(type_name, str) else type_name.TYPE_NAME
    return Port(name, given or TOPICS[name], optional)


class Messages(Record):
    """Base of a block's inputs and outputs, each declared with `topic`.

    A step sees each as a record of the message's fields, `age` and `live`; see `vd_core.msg`.
    """


def ports_of(messages: type) -> dict[str, Port]:
    members = {name: port for cls in messages.__mro__[::-1] for name, port in vars(cls).items()}
    return {name: port for name, port in members.items() if isinstance(port, Port)}
