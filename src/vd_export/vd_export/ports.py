"""The doubles that a caller sees: each message's `fresh` and `age`, and then its fields."""

from dataclasses import dataclass

from vd_core.ports import Port
from vd_core.ros.messages import Column, Layout
from vd_export import c_text
from vd_export.chain import Chain

EXTRAS = ("fresh", "age")


@dataclass(frozen=True)
class Message:
    topic: str
    member: str  # its name in C and in an FMU
    port: Port
    start: int  # the index of its `fresh` among the doubles at the start of an instance

    @property
    def layout(self) -> Layout:
        return self.port.layout

    @property
    def end(self) -> int:
        return self.start + len(EXTRAS) + len(self.layout.columns)

    @property
    def fields(self) -> dict[int, Column]:
        return dict(enumerate(self.layout.columns, self.start + len(EXTRAS)))

    @property
    def names(self) -> list[str]:
        fields = (*EXTRAS, *(column.name for column in self.layout.columns))
        return [f"{self.member}.{field}" for field in fields]


def _laid_out(ports: dict[str, Port], start: int) -> list[Message]:
    messages = []
    for topic, member in c_text.members(ports).items():
        messages.append(Message(topic, member, ports[topic], start))
        start = messages[-1].end
    return messages


@dataclass(frozen=True)
class Ports:
    inputs: list[Message]
    outputs: list[Message]

    @classmethod
    def of(cls, chain: Chain) -> "Ports":
        # Since C has no empty structs, one double stands in for the inputs if there are none.
        messages = _laid_out(chain.topics, 0 if chain.inputs else 1)
        return cls(messages[: len(chain.inputs)], messages[len(chain.inputs) :])

    @property
    def messages(self) -> list[Message]:
        return [*self.inputs, *self.outputs]
