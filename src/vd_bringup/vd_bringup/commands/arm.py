from argparse import ArgumentParser, Namespace

from vd_bringup.commands.options import add_ros
from vd_runner.processes.environment import enter_ros
from vd_runner.processes.plan import ros_namespace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--off", action="store_true", help="disarm the car instead, which does not brake it"
    )
    add_ros(parser)


def main(arguments: Namespace) -> int:
    namespace = ros_namespace(arguments.namespace)
    enter_ros(arguments.network)
    from vd_core.ros.link import Link
    from vd_core.ros.process import run_node

    def ask(link: Link) -> int:
        print(link.call("disarm" if arguments.off else "arm"))
        return 0

    return run_node("vd", ask, namespace)
