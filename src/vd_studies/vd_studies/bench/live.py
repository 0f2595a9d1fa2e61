"""The whole car on the wall clock, in one process and in a process for each node."""

import shutil
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from vd_core.engine.stopping import undoing
from vd_core.errors import RunError
from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS, layout, typestore
from vd_core.ros.passes import take_priority
from vd_core.topics import TOPICS
from vd_runner.processes.plan import RUNNING_FILE
from vd_runner.processes.supervisor import NODE_GRACE, end_processes
from vd_studies.bench.figure import Figure, messages_in

CAR = ("full_vehicle", "--set", "nodes.sensors={}", "--set", "nodes.estimator={}")
# The longest way from a sensor to an actuator, with the type of each message.
WAY = {
    "/sensors/imu": TOPICS["sensors/imu"],
    "/state/chassis": TOPICS["state/chassis"],
    "/chassis_lq/command/wheels": TOPICS["command/wheels"],
    "/command/wheels": TOPICS["command/wheels"],
}
HEALTH, START = "/diagnostics", "/run/start"
BEAT = 0.001  # s, the shortest period in the car
PATIENCE = 300  # s beyond the run's duration


class Live(NamedTuple):
    start: float  # s from the command to the first step
    megabytes: float
    latency: Array  # ms: the median and the 99th percentile
    missed: float  # per cent, of the node that misses most


def _megabytes(process: int) -> float:
    """Resident, of a process and all that it has started. Shared pages count for each."""
    with suppress(OSError, ValueError):  # it may have just ended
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
            if (out / RUNNING_FILE).exists():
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
    for schema, channel, message in messages_in(out, [*WAY, HEALTH, START]):
        if channel.topic == HEALTH:
            for status in typestore().deserialize_cdr(message.data, schema.name).status:
                health[status.name] = {pair.key: pair.value for pair in status.values}
        else:
            kind = WAY.get(channel.topic)
            stamp = layout(kind).decode(message.data)[0] if kind else message.log_time
            times[channel.topic].append((stamp - began, message.publish_time - began))
    shutil.rmtree(out)
    counts = [(int(node["missed deadlines"]), int(node["steps"])) for node in health.values()]
    worst = max(100 * missed / max(1, missed + steps) for missed, steps in counts)
    delays = latencies([np.array(times[topic], float).reshape(-1, 2) for topic in WAY])
    latency = np.percentile(delays, [50, 99]) / 1e6 if len(delays) else np.full(2, np.inf)
    return Live(times[START][0][0] / NANOSECONDS, megabytes, latency, worst)


def _missed_by_sleeping(seconds: float) -> float:
    """In per cent, by a loop that does nothing else: what the machine itself takes away."""
    take_priority()
    began, done, missed = time.monotonic(), 0, 0
    while done * BEAT < seconds:
        time.sleep(max(0.0, began + (done + 1) * BEAT - time.monotonic()))
        before, done = done, max(done + 1, int((time.monotonic() - began) / BEAT))
        missed += done - before - 1
    return 100 * missed / done


def figures(scratch: Path, seconds: float) -> Iterator[Figure]:
    _run(scratch / "warm", 2, "--compose")  # compiles
    one, many = (_measure(scratch / "live", seconds, *words) for words in (["--compose"], []))
    with ThreadPoolExecutor(1) as thread:  # whose priority ends with it
        idle = thread.submit(_missed_by_sleeping, min(seconds, 60)).result()

    def row(name: str, text: str, target: str, met: bool) -> Figure:
        ours, theirs = (text.format_map(each._asdict()) for each in (one, many))
        return Figure(name, ours, f"separate processes {theirs}", target, met)

    yield row("Live and composed: start", "{start:.1f} s", "4 s", one.start <= 4)
    yield row("Its memory, in all", "{megabytes:.0f} MiB", "600 MiB", one.megabytes < 600)
    text = "{latency[1]:.2f} ms (median {latency[0]:.2f})"
    yield row("Its sensor to actuator, 99th percentile", text, "1 ms", one.latency[1] < 1)
    yield row(f"Its missed deadlines in {seconds:g} s", "{missed:.3g} %", "0.1 %", one.missed < 0.1)
    yield Figure("The same of a loop that only sleeps", f"{idle:.3g} %", "–")
