from argparse import ArgumentParser, Namespace

import vd
from vd_bringup.commands.options import (
    add_compose,
    add_out,
    add_own_vehicle,
    add_params_file,
    add_ros,
    add_scenario,
    add_strict,
    add_topics,
    status_of,
    vehicle_overrides,
)


def add_arguments(parser: ArgumentParser) -> None:
    add_scenario(parser)
    add_own_vehicle(parser)
    add_params_file(parser)
    add_out(parser)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument(
        "--direct",
        action="store_true",
        help="run without ROS, in one process; this gives the same numbers and is far faster",
    )
    mode.add_argument(
        "--realtime",
        action="store_true",
        help="run on the wall clock, as with hardware, in place of simulated time",
    )
    add_compose(parser)
    parser.add_argument(
        "--external",
        action="append",
        default=[],
        metavar="NODE",
        help="do not start this node, because your hardware or another computer stands in for it",
    )
    parser.add_argument(
        "--viewer",
        action="store_true",
        help="also publish what RViz needs to show the car, as a real-time run always does",
    )
    parser.add_argument(
        "--no-record", action="store_true", help="write the report, but do not record a bag"
    )
    add_strict(parser)
    add_topics(parser)
    add_ros(parser)


def main(arguments: Namespace) -> int:
    result = vd.run(
        arguments.scenario,
        vehicle_overrides(arguments),
        params_file=getattr(arguments, "params_file", None),
        mode="direct" if arguments.direct else "realtime" if arguments.realtime else "ros",
        out=arguments.out or True,
        record=not arguments.no_record,
        external=arguments.external,
        namespace=arguments.namespace,
        viewer=arguments.viewer,
        network=arguments.network,
        verbose=True,
        topics=arguments.topic,
        compose=arguments.compose,
        lean=True,
    )
    return status_of(arguments, result.status, result.verdict)
