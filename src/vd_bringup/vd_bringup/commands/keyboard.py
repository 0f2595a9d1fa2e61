from argparse import ArgumentParser, Namespace

from vd_bringup.commands.options import add_ros
from vd_runner.processes.environment import enter_ros
from vd_runner.processes.plan import ros_namespace


def add_arguments(parser: ArgumentParser) -> None:
    add_ros(parser)


def main(arguments: Namespace) -> int:
    namespace = ros_namespace(arguments.namespace)
    enter_ros(arguments.network)
    from vd_core.ros.process import run_node
    from vd_hardware.teleop.keyboard import read_keys

    return run_node("keyboard", read_keys, namespace)
