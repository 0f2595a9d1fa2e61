"""Some nodes of a scenario, cut out of it. The wires that are cut become the chain's inputs."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd

from vd_core.engine.graph import open_topic
from vd_core.engine.instance import Instance
from vd_core.errors import InputError
from vd_core.ports import Port
from vd_core.ros.messages import NANOSECONDS
from vd_runner.scenario import SCRIPTS, Scenario


@dataclass(frozen=True)
class Inlet:
    """How a node reads one of its inputs. Times are in nanoseconds."""

    topic: str
    port: Port
    delayed: bool
    timeout: int
    expected: bool  # so that silence from the start is a fault
    wired: bool = False  # the scenario has a node that writes it


@dataclass(frozen=True)
class Node:
    name: str
    instance: Instance
    period: int
    inlets: dict[str, Inlet]
    outlets: dict[str, str]  # the topic of each output
    early: bool = False  # it steps as soon as an instant begins, needing no input of that instant


@dataclass(frozen=True)
class Chain:
    scenario: Scenario
    nodes: list[Node]  # in the order in which they step
    tick: int

    @cached_property
    def outputs(self) -> dict[str, Port]:
        return {
            topic: node.instance.block.outputs[field]
            for node in self.nodes
            for field, topic in node.outlets.items()
        }

    @cached_property
    def inputs(self) -> dict[str, Port]:
        inlets = (inlet for node in self.nodes for inlet in node.inlets.values())
        return {inlet.topic: inlet.port for inlet in inlets if inlet.topic not in self.outputs}

    @property
    def topics(self) -> dict[str, Port]:
        return self.inputs | self.outputs

    def readers(self, topic: str) -> list[tuple[str, Inlet]]:
        return [
            (node.name, inlet)
            for node in self.nodes
            for inlet in node.inlets.values()
            if inlet.topic == topic
        ]

    def expects(self, topic: str) -> bool:
        return any(inlet.expected for _, inlet in self.readers(topic))

    def is_wired(self, topic: str) -> bool:
        return any(inlet.wired for _, inlet in self.readers(topic))

    def writer(self, topic: str) -> Node:
        return next(node for node in self.nodes if topic in node.outlets.values())


def _check_ports(name: str, ports: dict[str, Port]) -> None:
    for port in ports.values():
        if port.sporadic or port.latching:
            kind = "comes at any time" if port.sporadic else "latches, as an emergency stop does"
            raise InputError(
                f"{name} cannot be exported: its input {port.topic} {kind}, "
                "and an export takes only messages that come at a steady rate"
            )


def _comes_late_anyway(scenario: Scenario, names: list[str], topic: str) -> bool:
    """Whether its writer steps after the whole chain, so a caller has only its last message."""
    order, writer = list(scenario.stages), scenario.graph.topics[topic].publisher
    plants = [scenario.stages[name].block.plant for name in (*names, writer)]
    return order.index(writer) > order.index(names[-1]) and not any(plants)


def _inlet(
    scenario: Scenario, names: list[str], name: str, instance: Instance, field: str
) -> Inlet:
    graph, block = scenario.graph, instance.block
    port, wire = block.inputs[field], graph.nodes[name].inputs.get(field)
    period = graph.topics[wire.topic].period if wire else 0
    timeout, expected = round(instance.timeout_for(period) * NANOSECONDS), instance.wants(field)
    if wire:
        delayed = wire.delayed and not _comes_late_anyway(scenario, names, wire.topic)
        return Inlet(wire.topic, port, delayed, timeout, expected, wired=True)
    topic = open_topic(block, port)
    if any(topic in graph.nodes[each].outputs.values() for each in names):
        topic = f"upstream/{topic}"
    return Inlet(topic, port, block.plant or name in SCRIPTS, timeout, expected)


def _node(scenario: Scenario, names: list[str], name: str) -> Node:
    stage, graph = scenario.stages[name], scenario.graph
    _check_ports(name, stage.block.inputs)
    instance = Instance(stage.block, stage.parameters, graph.vehicle_for(stage.block))
    inlets = {field: _inlet(scenario, names, name, instance, field) for field in stage.block.inputs}
    return Node(name, instance, graph.nodes[name].period, inlets, graph.nodes[name].outputs)


def _with_early(nodes: list[Node]) -> list[Node]:
    """A plant's state after a step is that of the period's end, as is all that follows from it."""
    known: set[str] = set()
    marked = []
    for node in nodes:
        early = all(inlet.delayed or inlet.topic in known for inlet in node.inlets.values())
        known.update(node.outlets.values() if early else ())
        marked.append(replace(node, early=early))
    return marked if any(node.early and node.instance.block.plant for node in marked) else nodes


def _check_types(chain: Chain) -> None:
    for topic, port in chain.inputs.items():
        for name, inlet in chain.readers(topic):
            if inlet.port.type_name != port.type_name:
                raise InputError(
                    f"{name} reads {topic} as {inlet.port.type_name}, "
                    f"and another node reads it as {port.type_name}"
                )


def cut(scenario: Scenario, names: list[str]) -> Chain:
    graph = scenario.graph
    nodes = _with_early([_node(scenario, names, name) for name in names])
    # A delayed input is the one of the tick before, so the ticks must not skip any of them.
    inlets = (inlet for node in nodes for inlet in node.inlets.values())
    periods = [graph.topics[each.topic].period for each in inlets if each.delayed and each.wired]
    chain = Chain(scenario, nodes, gcd(*periods, *(node.period for node in nodes)))
    _check_types(chain)
    return chain
