from argparse import ArgumentParser, Namespace

from vd_bringup.commands.options import add_out, add_ros, add_scenario
from vd_core.errors import InputError
from vd_runner.direct import run_direct
from vd_runner.processes.environment import ros_environment
from vd_runner.processes.plan import mode_overrides, plan, ros_namespace
from vd_runner.processes.supervisor import supervise
from vd_runner.reporting import report_run
from vd_runner.run_folder import start_folder
from vd_runner.scenario import load_scenario


def add_arguments(parser: ArgumentParser) -> None:
    add_scenario(parser)
    add_out(parser)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument(
        "--direct",
        action="store_true",
        help="one compiled loop, no ROS: the same numbers, far faster",
    )
    mode.add_argument("--realtime", action="store_true", help="on the wall clock, as with hardware")
    parser.add_argument(
        "--external", action="append", default=[], metavar="NODE", help="do not start this node"
    )
    parser.add_argument(
        "--viewer",
        action="store_true",
        help="add Imu, JointState, markers and /tf (on in real time)",
    )
    parser.add_argument("--no-record", action="store_true", help="write no bag")
    add_ros(parser)


def main(arguments: Namespace) -> int:
    overrides = (
        mode_overrides(arguments.realtime, arguments.external)
        + ["realtime=false"] * arguments.direct
    )
    scenario = load_scenario(arguments.scenario, arguments.set + overrides)
    external = [name for name, node in scenario.graph.nodes.items() if node.external]
    if arguments.direct and external:
        raise InputError(
            f"--direct simulates every node; set {external[0]}.external=false, or drop --direct"
        )
    scenario.check_setup()
    namespace, record = ros_namespace(arguments.namespace), not arguments.no_record
    if arguments.direct:
        folder = start_folder(scenario, arguments.out)
        return report_run(
            scenario, run_direct(scenario, folder if record else None, namespace, True), folder
        )
    environment = ros_environment()
    folder = start_folder(scenario, arguments.out)
    processes = plan(scenario, folder, record, arguments.viewer or scenario.graph.realtime)
    return supervise(processes, folder, environment, namespace, arguments.network)
