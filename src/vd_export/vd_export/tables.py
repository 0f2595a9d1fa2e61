"""A chain as the constant tables that c/tables.h describes."""

from dataclasses import dataclass, field

import numpy as np

from vd_core.engine.instance import Frame
from vd_core.records import Array
from vd_core.ros.guard import is_command
from vd_export.chain import Chain, Node
from vd_export.ports import Message, Ports

NONE = -1
_LEAST_GAP = 3  # zeros, from which a new run takes less room than they do
Row = tuple[object, ...]


@dataclass
class Tables:
    """Each row has the members of its struct, in their order."""

    columns: list[Row] = field(default_factory=list)
    topics: list[Row] = field(default_factory=list)
    inlets: list[Row] = field(default_factory=list)
    outlets: list[Row] = field(default_factory=list)
    nodes: list[Row] = field(default_factory=list)
    runs: list[Row] = field(default_factory=list)
    data: bytearray = field(default_factory=bytearray)
    value_count: int = 0
    first_config: int = 0
    config_runs: tuple[int, int] = (0, 0)

    @property
    def memory_words(self) -> int:
        """Enough for the values, and for the few words that each row needs beside them."""
        rows = len(self.topics) + len(self.inlets) + len(self.outlets) + len(self.nodes)
        return self.value_count + 2 * rows + 8

    def reserve(self, count: int) -> int:
        """The place of so many new values."""
        self.value_count += count
        return self.value_count - count

    def keep(self, place: int, record: Array) -> tuple[int, int]:
        """Store what is not zero in a record, which is little of a table with room to spare."""
        first, words = len(self.runs), _words(record)
        filled = np.flatnonzero(words)
        breaks = np.flatnonzero(np.diff(filled) > _LEAST_GAP) + 1
        for run in np.split(filled, breaks) if filled.size else ():
            start, end = int(run[0]), int(run[-1]) + 1
            self.runs.append((place + start, end - start, len(self.data) // words.itemsize))
            self.data += words[start:end].tobytes()
        return first, len(self.runs)


def _words(record: Array) -> Array:
    data = record.tobytes()
    return np.frombuffer(data + bytes(-len(data) % 8), np.uint64)


def _add_topic(tables: Tables, chain: Chain, message: Message) -> None:
    columns = message.layout.columns
    timeout = max((inlet.timeout for _, inlet in chain.readers(message.topic)), default=0)
    row, command = tables.reserve(len(columns)), is_command(message.port.topic)
    tables.topics.append((len(tables.columns), len(columns), row, message.start, command, timeout))
    tables.columns += [(float(each.low), float(each.high), each.held) for each in columns]


def _add_node(tables: Tables, node: Node, topics: list[str]) -> Row:
    """All of a node's row but for its configuration, which comes after every node's state."""
    instance, first_inlet, first_outlet = node.instance, len(tables.inlets), len(tables.outlets)
    state = tables.reserve(state_size := len(_words(instance.state)))
    inputs = tables.reserve(len(instance.inputs.memory))
    outputs = tables.reserve(len(instance.outputs.memory))

    def wire(frame: Frame, place: int, name: str, topic: str) -> Row:
        fader = tables.reserve(2 * len(frame.rows[name]))
        return topics.index(topic), place + frame.starts[name] - 1, fader

    upstream = {}
    for name, inlet in node.inlets.items():
        upstream[inlet.port.topic] = len(tables.inlets)
        rules = inlet.timeout, not inlet.port.optional, inlet.expected, inlet.delayed
        tables.inlets.append((*wire(instance.inputs, inputs, name, inlet.topic), *rules))
    for name, topic in node.outlets.items():
        before = upstream.get(instance.block.outputs[name].topic, NONE)
        tables.outlets.append((*wire(instance.outputs, outputs, name, topic), before))
    spans = (first_inlet, len(tables.inlets)), (first_outlet, len(tables.outlets))
    timing = node.period, instance.block.plant, node.early
    return *timing, *spans, tables.keep(state, instance.state), state, state_size, inputs, outputs


def tabulate(chain: Chain, ports: Ports) -> Tables:
    tables = Tables()
    for message in ports.messages:
        _add_topic(tables, chain, message)
    rows = [_add_node(tables, node, list(chain.topics)) for node in chain.nodes]
    tables.first_config, first_run = tables.value_count, len(tables.runs)
    for node, row in zip(chain.nodes, rows, strict=True):
        config = tables.reserve(len(_words(node.instance.config)))
        tables.keep(config, node.instance.config)
        tables.nodes.append((*row, config))
    tables.config_runs = first_run, len(tables.runs)
    return tables
