"""The processes of a run on ROS. `vd run` and the launch files both start exactly these."""

import re
import signal
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from vd_core.errors import ClockLostError, InputError
from vd_runner.run_folder import GRAPH_FILE
from vd_runner.scenario import Scenario

RECORDER, VIEWER = "recorder", "viewer"
_STOP_FILE, RUNNING_FILE = "stop_reason", "running"


@dataclass(frozen=True)
class Process:
    name: str
    package: str
    executable: str
    module: str
    parameters: dict[str, str | bool]


def plan(scenario: Scenario, folder: Path, record: bool, viewer: bool = False) -> list[Process]:
    """Write the graph description into the run's folder, and list what to start."""
    graph = folder.resolve() / GRAPH_FILE
    graph.write_text(scenario.graph.model_dump_json(), encoding="utf-8")
    nodes = [
        Process(name, "vd_core", "node", "vd_core.ros.node", {"graph": str(graph)})
        for name, node in scenario.graph.nodes.items()
        if not node.external
    ]
    if viewer:
        nodes.append(
            Process(VIEWER, "vd_runner", VIEWER, "vd_runner.viewer", {"graph": str(graph)})
        )
    settings: dict[str, str | bool] = {
        "folder": str(folder),
        "name": scenario.name,
        "record": record,
    }
    return [*nodes, Process(RECORDER, "vd_runner", RECORDER, "vd_runner.recorder.node", settings)]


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


def discovery(network: bool = False) -> dict[str, str]:
    """The environment that keeps ROS traffic on this machine, unless asked to join the network."""
    if network:
        return {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET"}
    return {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "ROS_STATIC_PEERS": ""}


def describe_exit(name: str, status: int) -> str:
    if status == ClockLostError.status:
        return f"{RECORDER} hangs: it stopped advancing the clock"
    if status < 0:
        return f"{name} died of signal {-status} ({signal.strsignal(-status)})"
    return f"{name} ended with status {status}"


def leave_stop_reason(folder: Path, reason: str) -> None:
    """Tell the recorder why it is about to be stopped, so that the report can say."""
    (folder / _STOP_FILE).write_text(reason)


def take_stop_reason(folder: Path) -> str:
    path = folder / _STOP_FILE
    reason = path.read_text() if path.exists() else ""
    path.unlink(missing_ok=True)
    return reason


def pace(simulated: int, wall: float) -> str:
    """For so many nanoseconds of a run that took so many seconds."""
    return f"stepped at {simulated / 1e9 / wall:.3g} times real time"
