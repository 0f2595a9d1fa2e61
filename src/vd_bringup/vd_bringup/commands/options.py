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
        help="change node.parameter or a scenario key, as in chassis_lq.mode=xyz or duration=20",
    )


def add_scenario(parser: ArgumentParser) -> None:
    parser.add_argument("scenario", help="a name from `vd list`, or a YAML file")
    add_set(parser)


def add_vehicle(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--vehicle", help="a name from `vd list`, or a YAML file (default: compact)"
    )
    add_set(parser)


def vehicle_overrides(arguments: Namespace) -> list[str]:
    from vd_runner.overrides import overrides_of

    named = getattr(arguments, "vehicle", None)
    return [*(overrides_of({"vehicle": named}) if named is not None else []), *arguments.set]


def add_jobs(parser: _ActionsContainer) -> None:
    parser.add_argument("--jobs", type=int, metavar="N", help="local workers (default: every core)")


def add_out(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=out_path, metavar="DIR", help="a new or empty folder (default: under runs/)"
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
        help="let ROS traffic leave this machine; by default it cannot",
    )


def add_ros(parser: ArgumentParser) -> None:
    add_network(parser)
    parser.add_argument("--namespace", default="", help="for all nodes and topics")


def add_topics(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--topic", action="append", default=[], help="record this topic too, in real time"
    )


def add_bus(parser: ArgumentParser, required: bool = True) -> None:
    parser.add_argument("--interface", help="python-can's name for it (default: socketcan)")
    parser.add_argument("--channel", required=required, help="such as can0 or /dev/ttyACM0")
    parser.add_argument("--bitrate", type=int, help="in bit/s (default: 500000)")
    parser.add_argument("--data-bitrate", type=int, help="of CAN FD frames that switch, in bit/s")


def add_can_map(parser: ArgumentParser, default: str) -> None:
    parser.add_argument("--map", help=f"a built-in map or a YAML file (default: {default})")
    parser.add_argument("--dbc", help="in place of the one that the map names")


def bus_keys(arguments: Namespace) -> dict[str, object]:
    """The CAN driver's parameters among those that were given."""
    keys = ("interface", "channel", "bitrate", "data_bitrate", "map", "dbc")
    return {key: value for key in keys if (value := getattr(arguments, key)) is not None}


def add_reading(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--map", metavar="FILE", help="says which topics or columns hold which signals"
    )
    parser.add_argument("--namespace", help="the car to take, if the bag holds several")


def add_log(parser: ArgumentParser, several: bool = False) -> None:
    parser.add_argument(
        "log", nargs="+" if several else None, help="a log or a bag, with speed and steering"
    )
    parser.add_argument("--vehicle", required=True, help="a name from `vd list`, or a YAML file")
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
