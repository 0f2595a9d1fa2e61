"""The generic host, which runs any block as a ROS node."""

import sys
from functools import partial
from pathlib import Path
from typing import Any

from vd_core.car.plausibility import checked_vehicle
from vd_core.engine.definition import BlockDefinition, load_block
from vd_core.engine.graph import Graph, Stage, connect, read_graph
from vd_core.engine.instance import Instance
from vd_core.engine.stopping import leaving_when_stopped
from vd_core.errors import InputError, RunError, suggest
from vd_core.ros.diagnostics import report_health
from vd_core.ros.health import Health
from vd_core.ros.link import Link, run_node
from vd_core.ros.lockstep import run_lockstep
from vd_core.ros.parameter_files import HOST_KEYS, with_changes
from vd_core.ros.parameters import announcer, offer
from vd_core.ros.realtime import RealtimeHost


def _refuse() -> str:
    raise RunError("a lockstep run is repeatable, so its nodes cannot be switched or reset")


def host(link: Link, graph: Graph, instance: Instance, alone: bool = False) -> int:
    """Run one node of a graph. One that is `alone`, or on a car, does not wait for a recorder."""
    name, health, announce = link.node.get_name(), Health(), announcer(link, instance)
    with leaving_when_stopped():
        link.check_stop()
        _ = instance.step  # compile before reporting for duty
    offer(link.node, instance, graph.vehicle_source, announce)
    report_health(link, health)
    realtime = RealtimeHost(link, graph, name, instance, health, alone) if graph.realtime else None
    for service in ("enable", "disable", "reset"):
        link.service(service, getattr(realtime, service, _refuse))
    if realtime:  # before the recorder hears of this node, and starts
        realtime.interlock.await_discovery()
        if not alone:
            realtime.await_peers(graph)
    link.start_services()
    announce()
    if not realtime:
        run_lockstep(link, graph, name, instance, health)
        return 0
    epoch = None if alone or graph.arming else realtime.await_start()
    realtime.interlock.engage()
    realtime.run(realtime.await_clock() if epoch is None else epoch)
    return 0


def _own_values(link: Link, block: BlockDefinition) -> dict[str, Any]:
    values = link.own_overrides([*HOST_KEYS, *block.parameters.model_fields])
    return {key: value for key, value in values.items() if key not in HOST_KEYS}


def _start_alone(block: BlockDefinition | None, link: Link) -> int:
    name, given = link.node.get_name(), link.overrides()
    if not (block or "block" in given):
        raise InputError("name a block or a run: --ros-args -p block:=MODULE, or -p graph:=FILE")
    block, source = block or load_block(given["block"]), given.get("vehicle") or "compact"
    vehicle = checked_vehicle(source)
    parameters = with_changes(block.parameters, {}, _own_values(link, block), name)
    graph = connect({name: Stage("", block, parameters)}, vehicle, 0.0, 1.0, realtime=True)
    graph = graph.model_copy(update={"vehicle_source": source})
    return host(link, graph, Instance(block, parameters, vehicle), alone=True)


def _start(block: BlockDefinition | None, link: Link) -> int:
    name, given = link.node.get_name(), link.overrides()
    if "graph" not in given:
        return _start_alone(block, link)
    graph = read_graph(Path(given["graph"]))
    if name not in graph.nodes:
        raise InputError(f"the graph has no node '{name}'; {suggest(name, graph.nodes)}")
    if given.get("vehicle", graph.vehicle_source) != graph.vehicle_source:
        link.node.get_logger().warning(f"vehicle: keeping the run's own, not {given['vehicle']}")
    block, planned = block or load_block(graph.nodes[name].block), graph.nodes[name].parameters
    parameters = with_changes(block.parameters, planned, _own_values(link, block), name)
    if parameters.period != planned["period"]:
        raise InputError("period: the other nodes rely on it; change it in the scenario")
    return host(link, graph, Instance(block, parameters, graph.vehicle_for(block)))


def main(block: BlockDefinition | None = None) -> int:
    return run_node(block.name if block else "node", partial(_start, block))


if __name__ == "__main__":
    sys.exit(main())
