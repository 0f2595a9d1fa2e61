import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, closing
from pathlib import Path

from vd_analysis.bags.writer import BagWriter
from vd_bringup.commands.options import (
    add_bus,
    add_can_map,
    add_out,
    add_ros,
    add_scenario,
    bus_keys,
)
from vd_core.engine.instance import Instance
from vd_core.errors import InputError, warn_once
from vd_core.files.output import whole_file
from vd_core.ros.messages import layout
from vd_core.schema import validate
from vd_core.topics import TOPICS
from vd_hardware.bus import BusSettings, open_bus
from vd_hardware.can_log import LogImport
from vd_hardware.can_map import going, load_map
from vd_hardware.emulator import emulate
from vd_hardware.frame import Frame
from vd_hardware.null_modem import null_modem
from vd_runner.processes.environment import enter_ros
from vd_runner.processes.plan import ros_namespace
from vd_runner.run_folder import BAG_FOLDER, check_unused, result_folder
from vd_runner.scenario import Scenario, load_scenario


def _bus(arguments: Namespace) -> BusSettings:
    keys = {k: v for k, v in bus_keys(arguments).items() if k in BusSettings.model_fields}
    return validate(BusSettings, keys, "the bus")


def _map(arguments: Namespace, sending: bool = False) -> list[Frame]:
    return load_map(arguments.map or "vd", Path(arguments.dbc) if arguments.dbc else None, sending)


def _emulated(scenario: Scenario, frames: list[Frame]) -> list[str]:
    """The nodes that give what the map receives, and those that they need."""
    wanted, sent = (
        {t for f in going(frames, way) for t in f.topics} for way in ("receive", "send")
    )
    rig, names = "command/rig" in sent, []
    for name, stage in scenario.stages.items():
        topics = {port.topic for port in stage.outputs.values()}
        if name == "steering_rig":
            names += [name] * rig
        elif stage.block.plant and ("state/chassis" in topics or topics & wanted):
            names.append(name)
        elif name == "driver" and rig and "command/steer" not in sent:
            names.append(name)  # the hands on the rig's wheel
    given = {port.topic for name in names for port in scenario.stages[name].outputs.values()}
    if not wanted & given:
        raise InputError(
            f"{scenario.name}: it has no chassis, wheel_slip or steering_rig for this map"
        )
    for topic in sorted(wanted - given):
        warn_once(f"{scenario.name} has no plant that gives {topic}, so its frames are not sent")
    return names


def _drive(arguments: Namespace) -> int:
    frames, namespace = _map(arguments, sending=True), ros_namespace(arguments.namespace)
    settings = _bus(arguments)
    enter_ros(arguments.network)
    from vd_core.ros.process import run_node
    from vd_hardware.can_driver import drive

    return run_node(
        "can_driver", lambda link: drive(link, frames, settings, arguments.arm), namespace
    )


def _emulate(arguments: Namespace) -> int:
    frames, settings = _map(arguments), _bus(arguments)
    scenario = load_scenario(arguments.scenario, arguments.set)
    scenario.check_vehicles()
    measures = any(t.startswith("sensors/") for f in going(frames, "receive") for t in f.topics)
    if measures and "sensors" not in scenario.stages:
        scenario = load_scenario(arguments.scenario, ["nodes.sensors={}", *arguments.set])
    stages = {name: scenario.stages[name] for name in _emulated(scenario, frames)}
    first, *more = (
        Instance(stage.block, stage.parameters, scenario.graph.vehicle_for(stage.block))
        for stage in stages.values()
    )
    _ = [each.step for each in (first, *more)]  # compile before the bus appears
    with ExitStack() as stack:
        if settings.interface == "slcan" and not Path(arguments.channel).exists():
            own_end = stack.enter_context(null_modem(Path(arguments.channel)))
            settings = settings.model_copy(update={"channel": own_end})
        bus = stack.enter_context(open_bus(settings, frames))
        print(
            f"emulating {', '.join(stages)} on {settings.interface} {arguments.channel}",
            file=sys.stderr,
        )
        emulate(first, frames, bus, arguments.seconds, *more)
    return 0


def _import(arguments: Namespace) -> int:
    check_unused(arguments.out)
    log = LogImport(arguments.log, _map(arguments), arguments.log_channel)
    with (
        result_folder(arguments.out, arguments.log.stem) as folder,
        whole_file(folder / BAG_FOLDER, new=True) as draft,
        closing(BagWriter(draft, {topic: TOPICS[topic] for topic in log.topics})) as bag,
    ):
        bag.notes = [f"Imported from {arguments.log.name}: {note}" for note in log.notes()]
        for topic, stamp, row in log:
            bag.write(topic, stamp, layout(TOPICS[topic]).encode(stamp, row))
    print(f"{log.summary()}\nbag: {folder / BAG_FOLDER}")
    return int(bool(log.damage))


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")

    def add_action(name: str, words: str) -> ArgumentParser:
        return actions.add_parser(name, help=words, description=f"{words[0].upper()}{words[1:]}.")

    drive = add_action("drive", "pass messages between a CAN bus and the ROS topics")
    drive.add_argument(
        "--arm",
        action="store_true",
        help="start sending commands at once; otherwise the driver only listens until it is armed",
    )
    add_ros(drive)
    car = add_action(
        "emulate", "simulate a scenario's car on a CAN bus, to rehearse without hardware"
    )
    add_scenario(car)
    car.add_argument(
        "--seconds", type=float, default=3600.0, help="stop after this many seconds (default: 3600)"
    )
    log = add_action("import", "turn a candump, ASC, TRC, BLF or MF4 log into a bag")
    log.add_argument("log", type=Path, help="the log file")
    log.add_argument(
        "--channel",
        dest="log_channel",
        help="the bus to read, if the log holds several, by its number or name in the log",
    )
    add_out(log)
    for action, function in ((drive, _drive), (car, _emulate), (log, _import)):
        add_can_map(action, "vd")
        action.set_defaults(action=function)
    for action in (drive, car):
        add_bus(action)


def main(arguments: Namespace) -> int:
    return int(arguments.action(arguments))
