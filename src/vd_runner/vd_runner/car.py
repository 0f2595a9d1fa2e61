"""The graph on a real car: the estimator, the controllers and a recorder, with no end."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from vd_core.errors import InputError, suggest
from vd_core.ros.parameter_files import Section, read_sections
from vd_core.schema import validate
from vd_hardware.can_map import load_map
from vd_hardware.driver_parameters import DriverParameters
from vd_runner.overrides import overrides_of
from vd_runner.processes.plan import (
    ARMING,
    CAN_DRIVER,
    RECORDER,
    Process,
    check_topics,
    compile_nodes,
    plan,
)
from vd_runner.ros_parameters import (
    check_addressees,
    over_sections,
    own_values_for,
    values_for,
    wants_sim_time,
)
from vd_runner.run_folder import run_folder
from vd_runner.scenario import MAX_TICKS, Scenario, rebuild
from vd_runner.scenario_keys import MAX_DURATION

NAME = "car"
OPTIONAL = ("teleop", "speed_pattern", "chassis_lq", "traction_limiter")
ON_A_CAR = {"afs": {"source": "allocation"}}  # in place of defaults that are meant for a test rig
SPLIT = 60.0  # s in each file of the bag


@dataclass(frozen=True)
class CarOptions:
    """What `vd car` and car.launch.py both take."""

    vehicle: str = ""
    params_file: str = ""
    overrides: Sequence[str] = ()
    without: Iterable[str] = ()
    afs: bool = False
    bus: Mapping[str, Any] = field(default_factory=dict)  # the CAN driver's parameters
    out: Path | None = None
    record: bool = True
    topics: Sequence[str] = ()
    split: float = SPLIT
    viewer: bool = True
    use_sim_time: bool = False
    compose: bool = False


def _nodes(options: CarOptions) -> dict[str, Any]:
    nodes: dict[str, Any] = {"sensors": {"external": True}, "estimator": {}}
    for name in options.without:
        if name not in OPTIONAL:
            raise InputError(f"without: '{name}' cannot be left out; {suggest(name, OPTIONAL)}")
    nodes |= {name: {} for name in OPTIONAL if name not in options.without}
    if options.afs:
        nodes |= {"steering_rig": {"external": True}, "afs": dict(ON_A_CAR["afs"])}
    if "teleop" in nodes:  # it keeps command/steer, which a simulated rig would pass on
        nodes["teleop"] = {"after": "steering_rig" if options.afs else "estimator"}
    return nodes


def car_scenario(options: CarOptions, sections: list[Section], namespace: str) -> Scenario:
    """Its settings are a real-time scenario's, so that its bag is analysed like any other."""
    names = list(nodes := _nodes(options))
    named = (values_for(sections, f"{namespace}/{name}").get("vehicle") for name in names)
    if not (vehicle := options.vehicle or next(filter(None, named), "")):
        raise InputError(
            "vehicle: name the car's file, since the controllers take their gains from it"
        )
    settings = {"duration": 1.0, "realtime": True, "nodes": nodes}
    first = overrides_of({"vehicle": vehicle})
    plain = rebuild(settings, NAME, [*first, *options.overrides])
    overrides = over_sections(sections, plain, options.overrides, namespace)
    scenario = rebuild(settings, NAME, [*first, *overrides])
    for name, node in scenario.graph.nodes.items():
        if node.plant and not node.external:
            raise InputError(f"{name} is a simulation, and has no place on a car")
    scenario.check_setup()
    longest = min(MAX_DURATION, MAX_TICKS * scenario.graph.tick // 10**9)
    graph = scenario.graph.model_copy(update={"duration": 0, "arming": True, "realtime": True})
    return replace(scenario, graph=graph, settings=scenario.settings | {"duration": longest})


def _can_driver(options: CarOptions, sections: list[Section], namespace: str) -> list[Process]:
    known = DriverParameters.model_fields
    given = own_values_for(sections, f"{namespace}/{CAN_DRIVER}", known) | dict(options.bus)
    if not (options.bus or "channel" in given):
        return []
    bus = validate(
        DriverParameters, {"map": "vd_sensors"} | given | {"armed": False}, "", CAN_DRIVER
    )
    load_map(bus.map, Path(bus.dbc) if bus.dbc else None)
    return [
        Process(CAN_DRIVER, "vd_hardware", CAN_DRIVER, "vd_hardware.can_driver", bus.model_dump())
    ]


def _processes(
    options: CarOptions, scenario: Scenario, folder: Path, driver: list[Process], simulated: bool
) -> list[Process]:
    processes = []
    for process in plan(
        scenario, folder, options.record, options.viewer, options.topics, options.compose
    ):
        more = {"split": options.split} if process.name == RECORDER else {}
        if options.record or process.name != RECORDER:
            processes.append(process.given(**more, use_sim_time=simulated))
    needed = [*scenario.graph.own_nodes, *(each.name for each in driver)]
    arming = Process(
        ARMING, "vd_hardware", ARMING, "vd_hardware.arming", {"nodes": ",".join(needed)}
    )
    return [*processes, *driver, arming]


@contextmanager
def planned_car(
    options: CarOptions,
    namespace: str = "",
    inherited: Sequence[Section] = (),
    compiled: bool = False,
) -> Iterator[tuple[list[Process], Path]]:
    """Check everything, make the `run_folder`, and list what to start, `compiled` if need be."""
    if not 1 <= options.split <= MAX_DURATION:
        raise InputError(f"split: give from 1 to {MAX_DURATION:,} seconds, not {options.split:g}")
    own = read_sections(Path(options.params_file).expanduser()) if options.params_file else []
    sections = [*inherited, *own]
    scenario, driver = (
        car_scenario(options, sections, namespace),
        _can_driver(options, sections, namespace),
    )
    check_addressees(own, [*scenario.stages, CAN_DRIVER], namespace)
    simulated = options.use_sim_time or wants_sim_time(sections, scenario, namespace)
    if simulated and driver:
        raise InputError("use_sim_time: a car on a CAN bus cannot go by simulated time")
    check_topics(options.topics, realtime=True)
    if compiled:
        compile_nodes(scenario, show=True)
    with run_folder(scenario, options.out) as folder:
        yield _processes(options, scenario, folder, driver, simulated), folder


def plan_car(
    options: CarOptions, namespace: str = "", inherited: Sequence[Section] = ()
) -> tuple[list[Process], Path]:
    """The same with a folder that stays, whatever follows."""
    with planned_car(options, namespace, inherited) as planned:
        return planned
