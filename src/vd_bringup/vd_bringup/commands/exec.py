import os
from argparse import REMAINDER, ArgumentParser, Namespace

from vd_bringup.commands.options import add_network
from vd_core.errors import InputError
from vd_core.ros.transport import IRON, rclpy_version
from vd_runner.processes.environment import ros_environment
from vd_runner.processes.isolation import confined


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser)
    parser.add_argument(
        "command", nargs=REMAINDER, help="the program and its arguments, such as: python my_node.py"
    )


def main(arguments: Namespace) -> int:
    if not arguments.command:
        raise InputError("give a command, as in: vd exec python my_node.py")
    environment = confined(ros_environment(), arguments.network)
    if rclpy_version() >= IRON:  # it reads the range, and would greet the program with warnings
        del environment["ROS_LOCALHOST_ONLY"]
    try:
        os.execvpe(arguments.command[0], arguments.command, environment)
    except OSError as error:
        raise InputError(f"cannot run {arguments.command[0]}: {error.strerror}") from None
