"""Arguments that several subcommands take."""

from argparse import ArgumentParser, Namespace, _ActionsContainer

from vd_core.files.output import out_path

NO_CALIBRATION = "vehicle.calibration=null"


def add_set(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a node's parameter or a key of the scenario, as in vehicle.mass=1200 or "
        "chassis.initial_speed=80km/h; may be given several times",
    )


def add_params_file(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--params-file",
        metavar="FILE",
        help="a ROS parameter file with the controllers' settings, such as `vd tune` writes; "
        "--set outranks it",
    )


def add_scenario(parser: ArgumentParser) -> None:
    parser.add_argument("scenario", help="a built-in name from `vd list`, or a YAML file")
    add_set(parser)


def add_own_vehicle(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--vehicle", help="a built-in vehicle or a vehicle file, in place of the scenario's own"
    )


def add_vehicle(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--vehicle", help="a built-in vehicle from `vd list`, or a vehicle file (default: compact)"
    )
    add_set(parser)


def vehicle_overrides(arguments: Namespace) -> list[str]:
    from vd_runner.overrides import overrides_of

    named = getattr(arguments, "vehicle", None)
    return [*(overrides_of({"vehicle": named}) if named is not None else []), *arguments.set]


def add_jobs(parser: _ActionsContainer) -> None:
    parser.add_argument(
        "--jobs",
        type=int,
        metavar="N",
        help="how many processes to run at once (default: one for each core)",
    )


def add_workers(parser: ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    add_jobs(where)
    where.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run on the Dask cluster whose scheduler has this address",
    )


def add_out(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=out_path,
        metavar="DIR",
        help="a new or empty folder for the results (default: a dated folder under runs/)",
    )


def add_strict(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--strict",
        action="store_true",
        help="exit with status 1 if the verdict is `incomplete`, as continuous integration should",
    )


def status_of(arguments: Namespace, status: int, *verdicts: str) -> int:
    return status or int(getattr(arguments, "strict", False) and "incomplete" in verdicts)


def add_network(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--network",
        action="store_true",
        help="let ROS messages reach other computers; by default they stay on this one",
    )


def add_ros(parser: ArgumentParser) -> None:
    add_network(parser)
    parser.add_argument(
        "--namespace",
        default="",
        help="put all nodes and topics in this ROS namespace, such as car1",
    )


def add_compose(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--compose",
        action="store_true",
        help="run the plants and controllers in one process, each still a ROS node; this is "
        "faster, and needs far less memory",
    )


def add_topics(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--topic",
        action="append",
        default=[],
        help="also record this ROS topic, which works only in real time; may be given several "
        "times",
    )


def add_bus(parser: ArgumentParser, required: bool = True) -> None:
    parser.add_argument(
        "--interface", help="the kind of CAN adapter, as python-can names it (default: socketcan)"
    )
    parser.add_argument(
        "--channel", required=required, help="the CAN bus to open, such as can0 or /dev/ttyACM0"
    )
    parser.add_argument(
        "--bitrate", type=int, help="the bus's bit rate, in bit/s (default: 500000)"
    )
    parser.add_argument(
        "--data-bitrate",
        type=int,
        help="the faster bit rate of CAN FD frames, in bit/s (default: 2000000)",
    )


def add_can_map(parser: ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--map",
        help="a built-in name or a YAML file that ties the CAN signals to topics (default: "
        f"{default})",
    )
    parser.add_argument("--dbc", help="a DBC file to use in place of the one that the map names")


def bus_keys(arguments: Namespace) -> dict[str, object]:
    """The CAN driver's parameters among those that were given."""
    keys = ("interface", "channel", "bitrate", "data_bitrate", "map", "dbc")
    return {key: value for key in keys if (value := getattr(arguments, key)) is not None}


def add_reading(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--map",
        metavar="FILE",
        help="a YAML file that says which columns or topics hold which signals; `vd analyze "
        "--write-map` starts one",
    )
    parser.add_argument(
        "--namespace", help="the ROS namespace of the car to read, if the bag holds several cars"
    )


def add_log(parser: ArgumentParser, several: bool = False) -> None:
    parser.add_argument(
        "log",
        nargs="+" if several else None,
        help="a log or a bag that holds the car's speed and steering angle",
    )
    parser.add_argument(
        "--vehicle", required=True, help="a built-in name from `vd list`, or a YAML file"
    )
    parser.add_argument(
        "--no-calibration",
        action="append_const",
        dest="set",
        const=NO_CALIBRATION,
        default=[],
        help="take the log's steering and sensors as exact, whatever the vehicle file says",
    )
    add_set(parser)
    add_reading(parser)
