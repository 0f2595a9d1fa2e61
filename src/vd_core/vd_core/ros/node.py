"""The generic host, which runs any block as a ROS node."""

import sys
from functools import partial
from pathlib import Path
from time import time_ns

from vd_core.engine.definition import BlockDefinition, load_block
from vd_core.engine.graph import Graph, Stage, connect, read_graph
from vd_core.engine.instance import Instance
from vd_core.errors import InputError, RunError, suggest
from vd_core.ros.diagnostics import report_health
from vd_core.ros.health import Health
from vd_core.ros.link import Link, run_node
from vd_core.ros.lockstep import run_lockstep
from vd_core.ros.parameters import offer, with_changes
from vd_core.ros.realtime import RealtimeHost
from vd_core.vehicle import load_vehicle


def _refuse() -> str:
    raise RunError("a lockstep run is repeatable, so its nodes cannot be switched or reset")


def host(link: Link, graph: Graph, instance: Instance, alone: bool = False) -> int:
    """Run one node of a graph. One that is `alone` does not wait for a recorder."""
    name, health = link.node.get_name(), Health()
    _ = instance.step  # compile before reporting for duty
    offer(link.node, instance)
    report_health(link, health)
    realtime = RealtimeHost(link, graph, name, instance, health) if graph.realtime else None
    for service in ("enable", "disable", "reset"):
        link.service(service, getattr(realtime, service, _refuse))
    link.start_services()
    if realtime:
        realtime.run(time_ns() if alone else realtime.await_start())
    else:
        run_lockstep(link, graph, name, instance, health)
    return 0


def _start(block: BlockDefinition | None, link: Link) -> int:
    name, given = link.node.get_name(), link.overrides()
    if alone := "graph" not in given:
        if not (block or "block" in given):
            raise InputError(
                "name a block or a run: --ros-args -p block:=MODULE, or -p graph:=FILE"
            )
        block = block or load_block(given.pop("block"))
        vehicle = load_vehicle(given.pop("vehicle", "compact"))
        parameters = with_changes(block.parameters, {}, given, name)
        graph = connect({name: Stage("", block, parameters)}, vehicle, 0.0, 1.0, realtime=True)
    else:
        graph = read_graph(Path(given.pop("graph")))
        if name not in graph.nodes:
            raise InputError(f"the graph has no node '{name}'; {suggest(name, graph.nodes)}")
        block = block or load_block(graph.nodes[name].block)
        parameters = with_changes(block.parameters, graph.nodes[name].parameters, given, name)
        if parameters.period != graph.nodes[name].parameters["period"]:
            raise InputError("period: the other nodes rely on it; change it in the scenario")
    return host(link, graph, Instance(block, parameters, graph.vehicle_for(block)), alone)


def main(block: BlockDefinition | None = None) -> int:
    return run_node(block.name if block else "node", partial(_start, block))


if __name__ == "__main__":
    sys.exit(main())
