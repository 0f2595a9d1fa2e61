"""The whole car on the wall clock, in one process and in a process for each node."""

import shutil
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from mcap.reader import make_reader

from vd_core.engine.stopping import undoing
from vd_core.errors import RunError
from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS, layout, typestore
from vd_core.topics import TOPICS
from vd_runner.processes.supervisor import NODE_GRACE, end_processes
from vd_runner.run_folder import BAG_FOLDER
from vd_studies.bench.figure import Figure

CAR = ("full_vehicle", "--set", "nodes.sensors={}", "--set", "nodes.estimator={}")
# The longest way from a sensor to an actuator, with the type of each message.
WAY = {
    "/sensors/imu": TOPICS["sensors/imu"],
    "/state/chassis": TOPICS["state/chassis"],
    "/chassis_lq/command/wheels": TOPICS["command/wheels"],
    "/command/wheels": TOPICS["command/wheels"],
}
HEALTH, START = "/diagnostics", "/run/start"
PATIENCE = 300  # s beyond the run's duration


class Live(NamedTuple):
    start: float  # s from the command to the first step
    megabytes: float
    latency: Array  # ms: the median and the 99th percentile
    missed: float  # per cent


def _megabytes(process: int) -> float:
    """Resident, of a process and all that it has started. Shared pages count for each."""
    with suppress(OSError):
        own = int(Path(f"/proc/{process}/status").read_text().split("VmRSS:")[-1].split()[0])
        children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
        return own / 1024 + sum(_megabytes(int(child)) for child in children)
    return 0.0


def _run(out: Path, seconds: float, *words: str) -> float:
    """Gives the most memory that it had while it recorded."""
    command = [sys.executable, "-m", "vd_bringup", "run", *CAR, "--realtime", *words]
    command += ["--set", f"duration={seconds}", "--out", str(out)]
    most, deadline = 0.0, time.monotonic() + seconds + PATIENCE
    with (
        subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child,
        undoing(lambda: end_processes([child], NODE_GRACE), on=None),
    ):
        while child.poll() is None and time.monotonic() < deadline:
            time.sleep(1.0)
            if (out / "running").exists():
                most = max(most, _megabytes(child.pid))
    if not most:
        raise RunError(f"this did not start: vd {' '.join(command[3:])}")
    return most


def latencies(way: list[Array]) -> Array:
    """From each message of the first topic to the first of the last topic that follows from it.

    Each topic has a row for each message: its stamp, which is when its node read its inputs, and
    when it was sent.
    """
    began = reached = way[0][:, 1]
    for hop in way[1:]:
        found = np.searchsorted(hop[:, 0], reached)
        began, reached = began[found < len(hop)], hop[found[found < len(hop)], 1]
    return np.asarray(reached - began)


def _measure(out: Path, seconds: float, *words: str) -> Live:
    began, megabytes = time.time_ns(), _run(out, seconds, *words)
    times: dict[str, list[tuple[int, int]]] = defaultdict(list)
    health: dict[str, dict[str, str]] = {}
    with next((out / BAG_FOLDER).glob("*.mcap")).open("rb") as file:
        for schema, channel, message in make_reader(file).iter_messages([*WAY, HEALTH, START]):
            if channel.topic == HEALTH and schema:
                for status in typestore().deserialize_cdr(message.data, schema.name).status:
                    health[status.name] = {pair.key: pair.value for pair in status.values}
            else:
                kind = WAY.get(channel.topic)
                stamp = layout(kind).decode(message.data)[0] if kind else message.log_time
                times[channel.topic].append((stamp - began, message.publish_time - began))
    shutil.rmtree(out)
    steps, missed = (
        sum(int(values[key]) for values in health.values()) for key in ("steps", "missed deadlines")
    )
    delays = latencies([np.array(times[topic], float).reshape(-1, 2) for topic in WAY])
    latency = np.percentile(delays, [50, 99]) / 1e6 if len(delays) else np.full(2, np.inf)
    return Live(
        times[START][0][0] / NANOSECONDS, megabytes, latency, 100 * missed / (steps + missed)
    )


def figures(scratch: Path, seconds: float) -> Iterator[Figure]:
    _run(scratch / "warm", 2, "--compose")  # compiles
    one, many = (_measure(scratch / "live", seconds, *words) for words in (["--compose"], []))

    def row(name: str, text: str, target: str, met: bool) -> Figure:
        ours, theirs = (text.format_map(each._asdict()) for each in (one, many))
        return Figure(name, ours, f"separate processes {theirs}", target, met)

    yield row("Live and composed: start", "{start:.1f} s", "4 s", one.start <= 4)
    yield row("Its memory, in all", "{megabytes:.0f} MiB", "600 MiB", one.megabytes < 600)
    text = "{latency[1]:.2f} ms (median {latency[0]:.2f})"
    yield row("Its sensor to actuator, 99th percentile", text, "1 ms", one.latency[1] < 1)
    yield row(f"Its missed deadlines in {seconds:g} s", "{missed:.3g} %", "0.1 %", one.missed < 0.1)
