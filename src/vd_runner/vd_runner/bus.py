"""Where the messages of a direct run lie in its one array, and the wires between them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vd_core.engine.instance import Instance, size_of
from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS, Layout
from vd_core.topics import ENDING
from vd_runner.direct_loop import NODE, VECTOR, WIRE, aligned_zeros
from vd_runner.scenario import Scenario


class Place(NamedTuple):
    """Of a topic's latest message."""

    node: int
    first: int  # of its values
    layout: Layout


def _in_whole_vectors(size: int) -> int:
    return -(-size // VECTOR) * VECTOR


class Bus:
    """It sets up a scenario's blocks, each with its inputs and then its outputs in `values`."""

    def __init__(self, scenario: Scenario) -> None:
        self._graph = graph = scenario.graph
        self.nodes, parts, end = np.zeros(len(scenario.stages), NODE), [], 0
        for node, stage in zip(self.nodes, scenario.stages.values(), strict=True):
            inputs, outputs = size_of(stage.block.inputs), size_of(stage.block.outputs)
            start, size = end + _in_whole_vectors(inputs), _in_whole_vectors(outputs)
            node["start"], node["size"], end = start, size, start + size
            parts.append(slice(start - inputs, start + outputs))
        self.nodes["period"] = [graph.nodes[name].period for name in scenario.stages]
        self.values = aligned_zeros(end)
        self.instances = {
            name: Instance(s.block, s.parameters, graph.vehicle_for(s.block), self.values[part])
            for (name, s), part in zip(scenario.stages.items(), parts, strict=True)
        }
        self.places = self._places()
        self.wires, self.limits = self._wires(), self._limits()

    def _places(self) -> dict[str, Place]:
        places = {}
        for index, (name, instance) in enumerate(self.instances.items()):
            for field, topic in self._graph.nodes[name].outputs.items():
                live = int(self.nodes["start"][index]) + instance.outputs.starts[field]
                places[topic] = Place(index, live + 1, instance.block.outputs[field].layout)
        return places

    def _wires(self) -> NDArray[Any]:
        """It also tells each of the nodes which are its own."""
        wires: list[tuple[int, int, int]] = []
        for (name, instance), node in zip(self.instances.items(), self.nodes, strict=True):
            inputs, node["early_wire"] = instance.inputs, len(wires)
            start = int(node["start"]) - len(inputs.memory)
            for delayed, end in ((True, "wire"), (False, "end_wire")):
                for field, wire in self._graph.nodes[name].inputs.items():
                    if wire.delayed == delayed:
                        live, size = self.places[wire.topic].first - 1, len(inputs.rows[field])
                        wires.append((live, start + inputs.starts[field], size))
                node[end] = len(wires)
        return np.array(wires, WIRE)

    def _limits(self) -> Array:
        limits = aligned_zeros(2, len(self.values))
        limits[:] = [[-np.inf], [np.inf]]
        for topic, (_, first, layout) in self.places.items():
            own = limits[:, first : first + len(layout.columns)]
            own[:] = layout.low, layout.high
            if topic == ENDING:  # the loop stops at it as at any value out of range
                own[1, -1] = 0.5
        return limits

    def latest(self, topic: str) -> tuple[int, Array]:
        """Its stamp, which is negative before the first message, and its values."""
        index, first, layout = self.places[topic]
        stamp = int(self.nodes["due"][index] - self.nodes["period"][index])
        return stamp, self.values[first : first + len(layout.columns)]

    def last_step(self) -> tuple[str, float]:
        """The node that took it, and its time in seconds."""
        stamp, index = max(
            (due - period, i)
            for i, (due, period) in enumerate(self.nodes[["due", "period"]].tolist())
        )
        return list(self.instances)[index], stamp / NANOSECONDS
