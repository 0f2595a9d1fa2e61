from argparse import ArgumentParser, Namespace
from pathlib import Path

from vd_bringup.commands.options import add_params_file, add_ros, add_scenario
from vd_core.engine.graph import read_graph
from vd_core.engine.instance import Instance
from vd_runner.processes.environment import enter_ros
from vd_runner.processes.plan import mode_overrides, ros_namespace
from vd_runner.ros_parameters import with_params_file
from vd_runner.run_folder import GRAPH_FILE, SCENARIO_FILE
from vd_runner.scenario import load_scenario


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("node", help="the node's name in the scenario, such as chassis")
    add_scenario(parser)
    add_params_file(parser)
    parser.add_argument(
        "--realtime",
        action="store_true",
        help="run on the wall clock; give this if the rest of the run does",
    )
    add_ros(parser)


def main(arguments: Namespace) -> int:
    namespace, file = ros_namespace(arguments.namespace), getattr(arguments, "params_file", None)
    overrides = with_params_file(
        file and Path(file).expanduser(), arguments.scenario, arguments.set, namespace
    )
    scenario = load_scenario(arguments.scenario, overrides + mode_overrides(arguments.realtime, []))
    scenario.check_vehicles()
    stage = scenario.stage(arguments.node)
    graph, saved = scenario.graph, Path(arguments.scenario).parent / GRAPH_FILE
    if Path(arguments.scenario).name == SCENARIO_FILE and saved.is_file():  # it rejoins its run
        kept = read_graph(saved).model_dump(include={"arming", "vehicle_source"})
        graph = graph.model_copy(update=kept | ({"duration": 0} if kept["arming"] else {}))
    enter_ros(arguments.network)
    from vd_core.ros.node import host
    from vd_core.ros.process import run_node

    instance = Instance(stage.block, stage.parameters, scenario.graph.vehicle_for(stage.block))
    return run_node(arguments.node, lambda link: host(link, graph, instance), namespace)
