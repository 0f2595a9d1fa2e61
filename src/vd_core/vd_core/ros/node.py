"""The generic host, which runs any block as a ROS node."""

import sys
from functools import partial
from pathlib import Path

from vd_core.block import Block, Instance, load_block
from vd_core.errors import InputError, suggest
from vd_core.graph import read_graph
from vd_core.ros.link import Link, run_node
from vd_core.ros.lockstep import run_lockstep
from vd_core.ros.parameters import declare, with_changes


def _host(block: Block | None, link: Link) -> int:
    name, given = link.node.get_name(), link.overrides()
    given.pop("use_sim_time", None)
    if "graph" not in given:
        raise InputError("give the graph.json of a run: --ros-args -p graph:=FILE")
    graph = read_graph(Path(given.pop("graph")))
    if name not in graph.nodes:
        raise InputError(f"the graph has no node '{name}'; {suggest(name, graph.nodes)}")
    block = block or load_block(graph.nodes[name].block)
    parameters = with_changes(block.parameters, graph.nodes[name].parameters, given, name)
    declare(link.node, parameters)
    run_lockstep(link, graph, name, Instance(block, parameters, graph.vehicle))
    return 0


def main(block: Block | None = None) -> int:
    return run_node(block.name if block else "node", partial(_host, block))


if __name__ == "__main__":
    sys.exit(main())
