"""The launch description of a real car."""

from functools import partial
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import LogInfo

from vd_bringup.launching.arguments import COMMON, Argument, Given, scoped
from vd_bringup.launching.nodes import Graph
from vd_runner.car import SPLIT, CarOptions, plan_car
from vd_runner.processes.plan import describe_exit, ends_the_car

BUS = [
    Argument("channel", "", "Start the CAN driver on this channel, such as can0."),
    Argument(
        "interface", "", "The kind of CAN adapter, as python-can names it; socketcan if empty."
    ),
    Argument("map", "", "The CAN map; vd_sensors by default."),
    Argument("dbc", "", "A DBC file to use in place of the one that the map names."),
]
RATES = [
    Argument("bitrate", "", "The bus's bit rate, in bit/s."),
    Argument("data_bitrate", "", "The faster bit rate of CAN FD frames, in bit/s."),
]
ARGUMENTS = [
    Argument("vehicle", "", "The car's file or a built-in vehicle; needed unless in params_file."),
    *COMMON,
    Argument("afs", "false", "Also run active front steering, on a car that has the hardware."),
    Argument("split", f"{SPLIT:g}", "Seconds in each file of the bag."),
    *BUS,
    *RATES,
]


def _on_exit(graph: Graph, name: str, status: int) -> list[Any]:
    if graph.ending:
        return []
    if ends_the_car(name, status):
        return graph.end(describe_exit(name, status))
    return [LogInfo(msg=f"{describe_exit(name, status)}; the other nodes go on")]


def _start(context: LaunchContext) -> list[Any]:
    graph = Graph(context, given := Given(context), realtime=True)
    bus: dict[str, Any] = {name: given[name] for name, *_ in BUS if given[name]}
    options = CarOptions(
        vehicle=given["vehicle"],
        params_file=given["params_file"],
        overrides=given.overrides,
        without=given.names("without"),
        afs=given.flag("afs"),
        bus=bus | {name: round(given.number(name)) for name, *_ in RATES if given[name]},
        out=given.path("out"),
        record=given.flag("record"),
        topics=given.names("topics"),
        split=given.number("split"),
        viewer=given.flag("viewer"),
        use_sim_time=given.flag("use_sim_time"),
        compose=given.flag("compose"),
    )
    processes, folder = plan_car(options, given.namespace, given.inherited)
    nodes = graph.start(processes, partial(_on_exit, graph), folder, "base_link")
    return [LogInfo(msg=f"folder: {folder}"), *nodes]


def describe_car() -> LaunchDescription:
    return scoped(ARGUMENTS, _start)
