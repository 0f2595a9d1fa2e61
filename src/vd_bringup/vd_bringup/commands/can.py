import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, closing
from pathlib import Path

from vd_analysis.bags.writer import BagWriter
from vd_bringup.commands.options import add_out, add_ros, add_scenario
from vd_core.engine.instance import Instance
from vd_core.errors import InputError
from vd_core.ros.messages import layout
from vd_core.topics import TOPICS
from vd_hardware.bus import BusSettings, open_bus
from vd_hardware.can_log import LogImport
from vd_hardware.can_map import load_map
from vd_hardware.emulator import emulate
from vd_hardware.null_modem import null_modem
from vd_runner.processes.environment import enter_ros
from vd_runner.processes.plan import ros_namespace
from vd_runner.run_folder import BAG_FOLDER, new_folder
from vd_runner.scenario import load_scenario


def _bus(arguments: Namespace) -> BusSettings:
    return BusSettings(
        interface=arguments.interface, channel=arguments.channel, bitrate=arguments.bitrate
    )


def _drive(arguments: Namespace) -> int:
    frames, namespace = load_map(arguments.map, arguments.dbc), ros_namespace(arguments.namespace)
    enter_ros(arguments.network)
    from vd_core.ros.link import run_node
    from vd_hardware.can_driver import drive

    return run_node(
        "can_driver", lambda link: drive(link, frames, _bus(arguments), arguments.arm), namespace
    )


def _emulate(arguments: Namespace) -> int:
    frames, scenario = (
        load_map(arguments.map, arguments.dbc),
        load_scenario(arguments.scenario, arguments.set),
    )
    cars = [
        topic.publisher
        for name, topic in scenario.graph.topics.items()
        if name.endswith("state/chassis")
    ]
    if not cars:
        raise InputError(f"{arguments.scenario}: it has no chassis or wheel_slip to emulate")
    stage = scenario.stage(cars[0])
    instance, settings = (
        Instance(stage.block, stage.parameters, scenario.graph.vehicle_for(stage.block)),
        _bus(arguments),
    )
    _ = instance.step  # compile before the bus appears
    with ExitStack() as stack:
        if arguments.interface == "slcan" and not Path(arguments.channel).exists():
            own_end = stack.enter_context(null_modem(Path(arguments.channel)))
            settings = settings.model_copy(update={"channel": own_end})
        bus = stack.enter_context(open_bus(settings, frames))
        print(f"emulating {cars[0]} on {arguments.interface} {arguments.channel}", file=sys.stderr)
        emulate(instance, frames, bus, arguments.seconds)
    return 0


def _import(arguments: Namespace) -> int:
    log = LogImport(arguments.log, load_map(arguments.map, arguments.dbc), arguments.log_channel)
    folder = new_folder(arguments.out, arguments.log.stem) / BAG_FOLDER
    with closing(BagWriter(folder, {topic: TOPICS[topic] for topic in log.topics})) as bag:
        for topic, stamp, row in log:
            bag.write(topic, stamp, layout(TOPICS[topic]).encode(stamp, row))
    print(f"{log.summary()}\nbag: {folder}")
    return int(bool(log.damage))


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    drive = actions.add_parser("drive", help="join a CAN bus to the suite's topics")
    drive.add_argument("--arm", action="store_true", help="send commands; without it, only listen")
    add_ros(drive)
    car = actions.add_parser("emulate", help="put a scenario's car behind a CAN bus")
    add_scenario(car)
    car.add_argument("--seconds", type=float, default=3600.0, help="stop after this long")
    log = actions.add_parser("import", help="turn a candump, ASC or BLF log into a bag")
    log.add_argument("log", type=Path)
    log.add_argument(
        "--channel", dest="log_channel", help="the bus to take, if the log has several"
    )
    add_out(log)
    for action, function in ((drive, _drive), (car, _emulate), (log, _import)):
        action.add_argument("--map", default="vd", help="vd (default), rav4, or a YAML file")
        action.add_argument("--dbc", type=Path, help="in place of the one that the map names")
        action.set_defaults(action=function)
    for action in (drive, car):
        action.add_argument("--interface", default="socketcan", help="python-can's name for it")
        action.add_argument("--channel", required=True, help="such as can0 or /dev/ttyACM0")
        action.add_argument("--bitrate", type=int, default=500_000, help="in bit/s")


def main(arguments: Namespace) -> int:
    return int(arguments.action(arguments))
