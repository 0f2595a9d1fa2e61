from argparse import ArgumentParser, Namespace

from vd_bringup.commands.options import add_ros, add_scenario
from vd_core.engine.instance import Instance
from vd_runner.processes.environment import enter_ros
from vd_runner.processes.plan import mode_overrides, ros_namespace
from vd_runner.scenario import load_scenario


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("node", help="its name in the scenario")
    add_scenario(parser)
    parser.add_argument("--realtime", action="store_true", help="as the run has it")
    add_ros(parser)


def main(arguments: Namespace) -> int:
    scenario = load_scenario(
        arguments.scenario, arguments.set + mode_overrides(arguments.realtime, [])
    )
    stage, namespace = scenario.stage(arguments.node), ros_namespace(arguments.namespace)
    enter_ros(arguments.network)
    from vd_core.ros.link import run_node
    from vd_core.ros.node import host

    instance = Instance(stage.block, stage.parameters, scenario.graph.vehicle_for(stage.block))
    return run_node(arguments.node, lambda link: host(link, scenario.graph, instance), namespace)
