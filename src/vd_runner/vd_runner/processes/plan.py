"""The processes of a run on ROS. `vd run` and the launch files both start exactly these."""

import re
import signal
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from vd_core.engine.instance import Instance
from vd_core.engine.precompile import compile_ahead
from vd_core.engine.start_up import COMPOSED
from vd_core.errors import ClockLostError, InputError
from vd_core.files.output import write_whole
from vd_core.files.yaml_file import dump_yaml
from vd_runner.run_folder import GRAPH_FILE, VEHICLE_FILE
from vd_runner.scenario import Scenario

RECORDER, VIEWER, ARMING, CAN_DRIVER = "recorder", "viewer", "arming", "can_driver"
_STOP_FILE, RUNNING_FILE = "stop_reason", "running"


@dataclass(frozen=True)
class Process:
    name: str
    package: str
    executable: str
    module: str
    parameters: dict[str, Any]
    hosts: tuple[str, ...] = ()  # the blocks that are composed in it

    @property
    def nodes(self) -> tuple[str, ...]:
        """Their ROS names. The process is started as the first."""
        return self.hosts if self.name == COMPOSED else (self.name, *self.hosts)

    def given(self, **more: Any) -> "Process":
        return replace(self, parameters=self.parameters | more)


def check_topics(topics: Sequence[str], realtime: bool) -> None:
    """Those that the user wants in the bag."""
    for topic in topics:
        if not re.fullmatch(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", topic, re.ASCII):
            raise InputError(f"'{topic:.80}' cannot be a ROS topic; write one like /gps/fix")
        if not realtime:
            raise InputError(
                f"{topic} can be recorded only in real time; lockstep has its own time"
            )


def plan(
    scenario: Scenario,
    folder: Path,
    record: bool,
    viewer: bool = False,
    topics: Sequence[str] = (),
    compose: bool = False,
) -> list[Process]:
    """Write the graph description into the run's folder, and list what to start."""
    graph, vehicle = folder.resolve() / GRAPH_FILE, folder.resolve() / VEHICLE_FILE
    described = scenario.graph.model_copy(update={"vehicle_source": str(vehicle)})
    write_whole(
        {vehicle: dump_yaml(scenario.settings["vehicle"]), graph: described.model_dump_json()}
    )
    own, in_recorder = tuple(scenario.graph.own_nodes), compose and not scenario.graph.realtime
    host = Process("", "vd_core", "node", "vd_core.ros.node", {"graph": str(graph)})
    nodes = [] if compose else [replace(host, name=name) for name in own]
    if compose and own and not in_recorder:
        nodes.append(replace(host.given(compose=True), name=COMPOSED, hosts=own))
    if viewer:
        nodes.append(
            Process(VIEWER, "vd_runner", VIEWER, "vd_runner.viewer", {"graph": str(graph)})
        )
    settings: dict[str, str | bool] = {
        "folder": str(folder),
        "name": scenario.name,
        "record": record,
        "topics": ",".join(topics),
        "compose": compose,
    }
    module, hosts = "vd_runner.recorder.node", own * in_recorder
    return [*nodes, Process(RECORDER, "vd_runner", RECORDER, module, settings, hosts)]


def compile_nodes(scenario: Scenario, show: bool) -> None:
    """Before the nodes start, so that none of them has to load the compiler."""
    graph, steps = scenario.graph, {}
    for name in graph.own_nodes:
        stage = scenario.stages[name]
        steps[name] = Instance(stage.block, stage.parameters, graph.vehicle_for(stage.block)).code
    compile_ahead(steps, show)


def ros_namespace(name: str) -> str:
    """`car1` as `/car1`; empty for none."""
    name = name.strip("/")
    if name and not re.fullmatch(r"[A-Za-z](_?[A-Za-z0-9])*(/[A-Za-z](_?[A-Za-z0-9])*)*", name):
        raise InputError(f"'{name}' cannot be a ROS namespace; use one like car1")
    return f"/{name}" if name else ""


def mode_overrides(realtime: bool, external: Iterable[str]) -> list[str]:
    return ["realtime=true"] * realtime + [f"{name.strip()}.external=true" for name in external]


def ends_the_run(name: str, folder: Path) -> bool:
    """Whether a node's exit does. Once a real-time run is under way, the guards take over."""
    return name != VIEWER and not (folder / RUNNING_FILE).exists()


def ends_the_car(name: str, status: int) -> bool:
    """A node that refuses to work does. If one is killed, the others' guards take over."""
    return status > 0 and name not in (RECORDER, VIEWER)


def describe_exit(name: str, status: int) -> str:
    if status == ClockLostError.status:
        return f"{RECORDER} hangs: it stopped advancing the clock"
    if status < 0:
        return f"{name} died of signal {-status} ({signal.strsignal(-status)})"
    return f"{name} ended with status {status}"


def leave_stop_reason(folder: Path, reason: str) -> None:
    """Tell the recorder which node has died, so that the report can say."""
    with (folder / _STOP_FILE).open("a") as file:
        file.write(f"{reason}\n")


def take_stop_reason(folder: Path) -> str:
    path = folder / _STOP_FILE
    reason = "; ".join(path.read_text().splitlines()) if path.exists() else ""
    path.unlink(missing_ok=True)
    return reason


def pace(simulated: int, wall: float) -> str:
    """For so many nanoseconds of a run that took so many seconds."""
    return f"stepped at {simulated / 1e9 / wall:.3g} times real time"
