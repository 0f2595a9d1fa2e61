"""Lockstep over DDS, against bare rclpy nodes in the same topology."""

import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from vd_core.engine.graph import read_graph
from vd_core.engine.start_up import OWN_DOMAIN
from vd_core.engine.stopping import undoing
from vd_core.errors import RunError
from vd_runner.processes.environment import ros_environment
from vd_runner.processes.isolation import confined
from vd_runner.processes.plan import RECORDER, Process
from vd_runner.processes.supervisor import (
    NODE_GRACE,
    Child,
    end_processes,
    private_domain,
    start_process,
)
from vd_runner.run_folder import GRAPH_FILE
from vd_studies.bench.figure import Figure, cost_of, messages_in

PAPERS = ("braking_step_240", "traction_road_change", "afs_hold", "speed_step")
DURATION = 4  # s


def _pace_in(output: str) -> float:
    if not (found := re.search(r"stepped at (\S+) times", output)):
        raise RunError(f"the nodes did not finish: {output[-500:]}")
    return float(found[1])


def _bare(graph: Path) -> str:
    children: list[Child] = []
    with private_domain() as domain:
        environment = confined(ros_environment(), realtime=False) | {
            "ROS_DOMAIN_ID": domain,
            OWN_DOMAIN: "1",
        }
        with undoing(lambda: end_processes(children, NODE_GRACE), on=None):
            for name in (*read_graph(graph).nodes, RECORDER):
                process = Process(name, "", "", "vd_studies.bench.bare_node", {"graph": str(graph)})
                children.append(start_process(process, "", environment, subprocess.PIPE))
            return children[-1].communicate(timeout=600)[0].decode()


def figures(scratch: Path) -> Iterator[Figure]:
    for name in (*PAPERS, "full_vehicle"):
        words = ("run", name, "--set", f"duration={DURATION}", "--out", scratch / name)
        ours = _pace_in(cost_of(*words).output)
        bare = _pace_in(_bare(scratch / name / GRAPH_FILE))
        met = ours >= max(1, 0.6 * bare)
        yield Figure(
            f"Lockstep, {name}",
            f"{ours:.2f} times real time",
            f"bare rclpy {bare:.2f}",
            *(("1, and 60 % of the baseline", met) if name in PAPERS else ()),
        )
    yield from _composed(scratch, ours)


def _composed(scratch: Path, separate: float) -> Iterator[Figure]:
    """The whole of full_vehicle."""
    folders = {flag: scratch / flag.strip("-") for flag in ("--direct", "--compose")}
    outputs = [cost_of("run", "full_vehicle", flag, "--out", out) for flag, out in folders.items()]
    ours, baseline = _pace_in(outputs[-1].output), f"separate processes {separate:.2f}"
    name = "Lockstep, full_vehicle, composed"
    yield Figure(name, f"{ours:.2f} times real time", baseline, "2", ours >= 2)
    direct, composed = (sorted(map(_whole, messages_in(out))) for out in folders.values())
    differing = len(set(direct) ^ set(composed))
    value, baseline = f"{differing} of {len(composed):,}", f"`--direct` {len(direct):,}"
    yield Figure("Its messages that differ", value, baseline, "none", direct == composed)


def _whole(found: tuple[Any, Any, Any]) -> tuple[str, int, bytes]:
    _, channel, message = found
    return channel.topic, message.log_time, message.data
