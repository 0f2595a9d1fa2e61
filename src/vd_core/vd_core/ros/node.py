"""The generic host, which runs any block as a ROS node."""

import sys
from functools import partial
from pathlib import Path

from vd_core.car.plausibility import checked_vehicle
from vd_core.engine.definition import BlockDefinition, load_block
from vd_core.engine.graph import Graph, Stage, connect, read_graph
from vd_core.engine.instance import Instance
from vd_core.errors import InputError
from vd_core.ros.composing import run_composed
from vd_core.ros.hosting import Hosted, compile_steps, run_live
from vd_core.ros.link import Link
from vd_core.ros.lockstep import run_lockstep
from vd_core.ros.parameter_files import with_changes
from vd_core.ros.planned import own_values, planned_instance
from vd_core.ros.process import run_node


def host(link: Link, graph: Graph, instance: Instance, alone: bool = False) -> int:
    """Run one node of a graph. One that is `alone`, or on a car, does not wait for a recorder."""
    compile_steps([node := Hosted(link, instance)])
    if graph.realtime:
        run_live([node], graph, alone)
    else:
        node.offer(graph)
        node.report_for_duty()
        run_lockstep(link, graph, node.name, instance, node.health)
    return 0


def _start_alone(block: BlockDefinition | None, link: Link) -> int:
    name, given = link.node.get_name(), link.overrides()
    if not (block or "block" in given):
        raise InputError("name a block or a run: --ros-args -p block:=MODULE, or -p graph:=FILE")
    block, source = block or load_block(given["block"]), given.get("vehicle") or "compact"
    vehicle = checked_vehicle(source)
    parameters = with_changes(block.parameters, {}, own_values(link, block), name)
    graph = connect({name: Stage("", block, parameters)}, vehicle, 0.0, 1.0, realtime=True)
    graph = graph.model_copy(update={"vehicle_source": source})
    return host(link, graph, Instance(block, parameters, vehicle), alone=True)


def _start(block: BlockDefinition | None, link: Link) -> int:
    if "graph" not in (given := link.overrides()):
        return _start_alone(block, link)
    graph = read_graph(Path(given["graph"]))
    if given.get("compose"):
        run_composed(link, graph)
        return 0
    return host(link, graph, planned_instance(link, graph, block))


def main(block: BlockDefinition | None = None) -> int:
    return run_node(block.name if block else "node", partial(_start, block))


if __name__ == "__main__":
    sys.exit(main())
