"""A node's block as its run planned it, with the changes that ROS parameters make."""

from collections.abc import Collection
from typing import Any

from vd_core.engine.definition import BlockDefinition, load_block
from vd_core.engine.graph import Graph
from vd_core.engine.instance import Instance
from vd_core.errors import InputError, suggest
from vd_core.ros.link import Link
from vd_core.ros.parameter_files import HOST_KEYS, with_changes


def own_values(
    link: Link, block: BlockDefinition, not_theirs: Collection[str] = ()
) -> dict[str, Any]:
    """`not_theirs` are the parameters of another node in the process, which ROS gives to all."""
    values = link.own_overrides([*HOST_KEYS, *block.parameters.model_fields])
    return {key: value for key, value in values.items() if key not in (*HOST_KEYS, *not_theirs)}


def planned_instance(
    link: Link, graph: Graph, block: BlockDefinition | None = None, not_theirs: Collection[str] = ()
) -> Instance:
    name, given = link.node.get_name(), link.overrides()
    if name not in graph.nodes:
        raise InputError(f"the graph has no node '{name}'; {suggest(name, graph.nodes)}")
    if given.get("vehicle", graph.vehicle_source) != graph.vehicle_source:
        link.node.get_logger().warning(f"vehicle: keeping the run's own, not {given['vehicle']}")
    block, planned = block or load_block(graph.nodes[name].block), graph.nodes[name].parameters
    parameters = with_changes(block.parameters, planned, own_values(link, block, not_theirs), name)
    if parameters.period != planned["period"]:
        raise InputError("period: the other nodes rely on it; change it in the scenario")
    return Instance(block, parameters, graph.vehicle_for(block))
