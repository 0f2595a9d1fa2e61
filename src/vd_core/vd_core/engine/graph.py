"""The graph description: which nodes run, in what order, and how they are wired.

Every runner, the recorder and the launch files start from it.
"""

from dataclasses import dataclass, replace
from math import gcd
from pathlib import Path
from typing import Any

from pydantic import Field, ValidationError

from vd_core.engine.definition import BlockDefinition
from vd_core.errors import InputError
from vd_core.parameters import Parameters
from vd_core.ports import Port
from vd_core.schema import Model
from vd_core.vehicle import Vehicle


class Topic(Model):
    type_name: str
    publisher: str
    period: int  # nanoseconds


class Wire(Model):
    topic: str
    delayed: bool  # takes the last message before this instant, not the one for this instant


class GraphNode(Model):
    block: str  # the module that holds it
    period: int  # nanoseconds
    external: bool  # started by somebody else: hardware, or another host
    parameters: dict[str, Any]
    inputs: dict[str, Wire]
    outputs: dict[str, str]
    plant: bool = False
    open_inputs: dict[str, str] = Field(
        default_factory=dict
    )  # that no node writes, with their types


class Graph(Model):
    duration: int  # nanoseconds; 0 for no end
    timeout: float
    realtime: bool
    vehicle: Vehicle
    plant_vehicle: Vehicle | None = None  # where the simulated car is not as it is described
    nodes: dict[str, GraphNode]  # in the order in which they step
    topics: dict[str, Topic]
    vehicle_source: str = ""  # a name or a file that gives `vehicle`
    arming: bool = False  # on a car: no command leaves until it is armed

    @property
    def tick(self) -> int:
        """The step of the clock, in nanoseconds."""
        return gcd(*(node.period for node in self.nodes.values()))

    @property
    def own_nodes(self) -> list[str]:
        """Those that the run itself starts."""
        return [name for name, node in self.nodes.items() if not node.external]

    @property
    def own_topics(self) -> list[str]:
        return [topic for name in self.own_nodes for topic in self.nodes[name].outputs.values()]

    @property
    def simulated_vehicle(self) -> Vehicle:
        return self.plant_vehicle or self.vehicle

    def vehicle_for(self, block: BlockDefinition) -> Vehicle:
        """A plant has the car as it is, and any other block the car as it is described."""
        return self.simulated_vehicle if block.plant else self.vehicle

    def stamp_needed(self, wire: Wire, now: int) -> int:
        """The stamp of the message that a step at `now` reads. Negative before the first."""
        period = self.topics[wire.topic].period
        return (now - wire.delayed) // period * period


def read_graph(path: Path) -> Graph:
    try:
        return Graph.model_validate_json(path.read_bytes())
    except (OSError, ValidationError) as error:
        raise InputError(f"{path}: not the graph.json of a run: {error}") from None


@dataclass(frozen=True)
class Stage:
    """A block as a scenario uses it."""

    module: str
    block: BlockDefinition
    parameters: Parameters
    external: bool = False
    hardware: bool = False  # external in real time, where it may be no node of the suite's

    @property
    def period(self) -> int:
        return round(self.parameters.period * 1e9)

    @property
    def outputs(self) -> dict[str, Port]:
        """Hardware that stands in for the block is not expected to give its optional ones."""
        silent = self.parameters.silent_outputs()
        return {
            field: port
            for field, port in self.block.outputs.items()
            if field not in silent and not (self.hardware and port.optional)
        }


def _writers(stages: dict[str, Stage], topic: str) -> list[str]:
    return [
        name
        for name, stage in stages.items()
        if any(port.topic == topic for port in stage.outputs.values())
    ]


def _published_as(stages: dict[str, Stage], writer: str, topic: str) -> str:
    """The last node that writes a topic owns its name. Those before it write `node/topic`."""
    private = any(port.topic == topic and port.private for port in stages[writer].outputs.values())
    return topic if writer == _writers(stages, topic)[-1] and not private else f"{writer}/{topic}"


def open_topic(block: BlockDefinition, port: Port) -> str:
    """Where a real-time node listens for an input that no node of its graph writes."""
    chained = any(own.topic == port.topic and not own.private for own in block.outputs.values())
    return f"upstream/{port.topic}" if chained else port.topic


def _inputs(stages: dict[str, Stage], name: str, alone: bool) -> dict[str, Wire]:
    order, block = list(stages), stages[name].block
    wires = {}
    for field, port in block.inputs.items():
        writers = _writers(stages, port.topic)
        if name in writers:  # a link in a chain reads the link before it
            writers = writers[: writers.index(name)]
        if block.plant and port.topic.startswith("state/"):  # the world does not run on estimates
            writers = [writer for writer in writers if stages[writer].block.plant]
        if writers:
            wires[field] = Wire(
                topic=_published_as(stages, writers[-1], port.topic),
                delayed=block.plant or order.index(writers[-1]) > order.index(name),
            )
        elif not (port.optional or alone or stages[name].hardware):
            raise InputError(f"nodes: {name} needs {port.topic}; add a node that publishes it")
    return wires


def connect(
    stages: dict[str, Stage],
    vehicle: Vehicle,
    duration: float,
    timeout: float,
    realtime: bool,
    partial: bool = False,
) -> Graph:
    """Wire the stages, so that each topic has one publisher and absent stages are bypassed.

    A `partial` graph may leave open an input that a block needs.
    """
    stages = {name: replace(s, hardware=s.external and realtime) for name, s in stages.items()}
    if (
        len(
            cars := [name for name in _writers(stages, "state/chassis") if stages[name].block.plant]
        )
        > 1
    ):
        raise InputError(f"nodes: {cars[0]} and {cars[1]} both move the car; set one to null")
    nodes, topics = {}, {}
    for name, stage in stages.items():
        outputs = {}
        for field, port in stage.outputs.items():
            outputs[field] = published = _published_as(stages, name, port.topic)
            topics[published] = Topic(type_name=port.type_name, publisher=name, period=stage.period)
        wires = _inputs(stages, name, alone=partial or (realtime and len(stages) == 1))
        unwired = [port for field, port in stage.block.inputs.items() if field not in wires]
        nodes[name] = GraphNode(
            block=stage.module,
            period=stage.period,
            parameters=stage.parameters.model_dump(mode="json"),
            external=stage.external,
            inputs=wires,
            outputs=outputs,
            plant=stage.block.plant,
            open_inputs={open_topic(stage.block, port): port.type_name for port in unwired},
        )
    for name, node in nodes.items():
        for field, wire in node.inputs.items():
            wanted, offered = stages[name].block.inputs[field].type_name, topics[wire.topic]
            if wanted != offered.type_name:
                raise InputError(
                    f"nodes: {name} reads {wire.topic} as {wanted}, but {offered.publisher} "
                    f"writes {offered.type_name}"
                )
    return Graph(
        duration=round(duration * 1e9),
        timeout=timeout,
        realtime=realtime,
        vehicle=vehicle,
        nodes=nodes,
        topics=topics,
    )
