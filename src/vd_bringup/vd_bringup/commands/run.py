from argparse import ArgumentParser, Namespace

from vd_bringup.commands.options import add_out, add_scenario
from vd_bringup.conclusion import conclude
from vd_bringup.direct import run_direct
from vd_bringup.processes import plan, ros_namespace
from vd_bringup.ros_environment import ros_environment
from vd_bringup.run_folder import start_folder
from vd_bringup.scenario import load_scenario
from vd_bringup.supervisor import supervise


def add_arguments(parser: ArgumentParser) -> None:
    add_scenario(parser)
    add_out(parser)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument(
        "--direct",
        action="store_true",
        help="one compiled loop, no ROS: the same numbers, far faster",
    )
    parser.add_argument("--no-record", action="store_true", help="write no bag")
    parser.add_argument("--namespace", default="", help="for all nodes and topics")


def main(arguments: Namespace) -> int:
    scenario = load_scenario(arguments.scenario, arguments.set)
    scenario.check_setup()
    namespace, record = ros_namespace(arguments.namespace), not arguments.no_record
    if arguments.direct:
        folder = start_folder(scenario, arguments.out)
        return conclude(
            scenario, run_direct(scenario, folder if record else None, namespace, True), folder
        )
    environment = ros_environment()
    folder = start_folder(scenario, arguments.out)
    return supervise(plan(scenario, folder, record), folder, environment, namespace)
