import sys
from argparse import ArgumentParser, Namespace

from vd_bringup.commands.options import (
    add_bus,
    add_can_map,
    add_compose,
    add_out,
    add_params_file,
    add_ros,
    add_set,
    add_topics,
    bus_keys,
)
from vd_core.engine.stopping import StoppedRun
from vd_runner.car import OPTIONAL, SPLIT, CarOptions, planned_car
from vd_runner.processes.environment import ros_environment, with_import_paths
from vd_runner.processes.isolation import confined
from vd_runner.processes.plan import ros_namespace
from vd_runner.processes.supervisor import supervise_car
from vd_runner.run_folder import BAG_FOLDER, check_unused


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--vehicle", default="", help="your vehicle file, or a built-in vehicle from `vd list`"
    )
    add_params_file(parser)
    add_set(parser)
    parser.add_argument(
        "--without",
        action="append",
        default=[],
        choices=OPTIONAL,
        help="leave this node out; may be given several times",
    )
    parser.add_argument(
        "--afs",
        action="store_true",
        help="also run active front steering, on a car that has the hardware",
    )
    add_compose(parser)
    add_out(parser)
    parser.add_argument("--no-record", action="store_true", help="do not record a bag")
    add_topics(parser)
    parser.add_argument(
        "--split",
        type=float,
        default=SPLIT,
        metavar="SECONDS",
        help="start a new file of the bag after this many seconds (default: %(default)g)",
    )
    parser.add_argument(
        "--no-viewer",
        action="store_true",
        help="do not publish the frames and the model that RViz shows",
    )
    parser.add_argument(
        "--use-sim-time",
        action="store_true",
        help="take the time from /clock, as when a bag is being played",
    )
    add_ros(parser)
    add_bus(parser, required=False)
    add_can_map(parser, "vd_sensors")


def main(arguments: Namespace) -> int:
    check_unused(arguments.out)
    options = CarOptions(
        vehicle=arguments.vehicle,
        params_file=arguments.params_file or "",
        overrides=arguments.set,
        without=arguments.without,
        afs=arguments.afs,
        bus=bus_keys(arguments),
        out=arguments.out,
        record=not arguments.no_record,
        topics=arguments.topic,
        split=arguments.split,
        viewer=not arguments.no_viewer,
        use_sim_time=arguments.use_sim_time,
        compose=arguments.compose,
    )
    namespace = ros_namespace(arguments.namespace)
    environment = confined(with_import_paths(ros_environment()), arguments.network)
    with planned_car(options, namespace, compiled=True) as (processes, folder):
        print(f"folder: {folder}", file=sys.stderr)
        status = supervise_car(processes, environment, namespace)
        if options.record and not (folder / BAG_FOLDER).exists():
            raise StoppedRun("stopped before anything was recorded")
    return status
