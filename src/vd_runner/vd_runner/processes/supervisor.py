"""Starts a run's processes where `ros2 launch` is not to be had, and sees that none outlives it."""

import fcntl
import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from vd_core.engine.start_up import ONE_THREAD, OWN_DOMAIN
from vd_core.engine.stopping import LAUNCHER, Stop, end_with_parent
from vd_core.errors import ClockLostError, RunError
from vd_runner.processes.isolation import confined
from vd_runner.processes.plan import (
    RECORDER,
    VIEWER,
    Process,
    describe_exit,
    ends_the_car,
    ends_the_run,
    leave_stop_reason,
    take_stop_reason,
)

NODE_GRACE, RECORDER_GRACE = 2.0, 120.0  # s from SIGINT to SIGKILL; the report takes time
Child = subprocess.Popen[bytes]


@contextmanager
def private_domain() -> Iterator[str]:
    """A ROS domain that no other vd on this machine holds. Never 0, everyone's default."""
    for domain in random.sample(range(1, 100), 99):
        path = Path(tempfile.gettempdir(), f"vd-domain-{domain}.lock")
        try:
            lock = os.open(path, os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW, 0o444)
        except OSError:
            continue
        try:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError:
                continue
            yield str(domain)
            return
        finally:
            os.close(lock)
    raise RunError("every ROS domain is in use by another run; wait for one to end")


def start_process(
    process: Process, namespace: str, environment: dict[str, str], stdout: int | None = None
) -> Child:
    command = [sys.executable, "-m", process.module, "--ros-args"]
    command += ["-r", f"__node:={process.nodes[0]}"]
    if namespace:
        command += ["-r", f"__ns:={namespace}"]
    for name, value in process.parameters.items():
        command += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
    # In a session of its own, a child hears of Ctrl-C only from here, and in the right order.
    return subprocess.Popen(
        command,
        env=environment | {LAUNCHER: str(os.getpid())},
        stdout=stdout,
        start_new_session=True,
        preexec_fn=end_with_parent,
    )


def end_processes(children: Sequence[subprocess.Popen[Any]], grace: float) -> None:
    for child in children:
        child.send_signal(signal.SIGTERM)
        child.send_signal(signal.SIGCONT)
    deadline = time.monotonic() + grace
    for child in children:
        with suppress(subprocess.TimeoutExpired):
            child.wait(max(0.0, deadline - time.monotonic()))
        child.kill()
        child.wait()


def _watch(children: dict[str, Child], folder: Path, stop: Stop) -> int:
    recorder, reason, grace = children[RECORDER], "", RECORDER_GRACE
    running = {name: child for name, child in children.items() if name != RECORDER}
    while not stop and not reason and recorder.poll() is None:
        time.sleep(0.02)
        for name in [name for name, child in running.items() if child.poll() is not None]:
            status = running.pop(name).returncode
            if reason or (folder / "metrics.json").exists():
                continue
            if name != VIEWER:
                leave_stop_reason(folder, describe_exit(name, status))
            if ends_the_run(name, folder):
                reason = describe_exit(name, status)
                grace = NODE_GRACE if status == ClockLostError.status else grace
            else:
                print(f"vd: {describe_exit(name, status)}; the run goes on", file=sys.stderr)
    if stop:  # park the actuators first; the report can wait
        recorder.send_signal(signal.SIGTERM)
        end_processes(list(running.values()), NODE_GRACE)
    end_processes([recorder], grace)
    take_stop_reason(folder)
    if not (folder / "report.html").exists():
        ending = "the run was stopped" if stop else describe_exit(RECORDER, recorder.returncode)
        raise RunError(reason or ending)
    return int(recorder.returncode != 0)


def _watch_car(children: dict[str, Child], stop: Stop) -> int:
    running, deaths = dict(children), 0
    while running and not stop:
        time.sleep(0.02)
        for name in [name for name, child in running.items() if child.poll() is not None]:
            status = running.pop(name).returncode
            if ends_the_car(name, status):
                raise RunError(describe_exit(name, status))
            print(f"vd: {describe_exit(name, status)}; the other nodes go on", file=sys.stderr)
            deaths += 1
    return int(deaths > 0)


@contextmanager
def _started(
    processes: list[Process], namespace: str, environment: dict[str, str], stdout: int | None = None
) -> Iterator[dict[str, Child]]:
    names, children = ", ".join("+".join(process.nodes) for process in processes), {}
    domain = environment.get("ROS_DOMAIN_ID") or "0"
    print(f"starting {names} on ROS domain {domain}", file=sys.stderr)
    try:
        for process in processes:
            children[process.name] = start_process(
                process, namespace, ONE_THREAD | environment, stdout
            )
        yield children
    finally:
        end_processes(list(children.values()), NODE_GRACE)


def supervise_car(
    processes: list[Process], environment: dict[str, str], namespace: str = ""
) -> int:
    """Run in the shell's domain until the user interrupts. Gives 1 if a node has died meanwhile."""
    with Stop() as stop, _started(processes, namespace, environment) as children:
        return _watch_car(children, stop)


def supervise(
    processes: list[Process],
    folder: Path,
    environment: dict[str, str],
    namespace: str = "",
    network: bool = False,
    stop: Stop | None = None,
    stdout: int | None = None,
    realtime: bool = True,
) -> int:
    """Run until the recorder ends, a node dies or the user interrupts. Gives the exit status."""
    stop = Stop() if stop is None else stop
    with stop, private_domain() as domain:
        environment = confined(environment, network, realtime)
        if not (network or environment.get("ROS_DOMAIN_ID")):
            environment |= {"ROS_DOMAIN_ID": domain, OWN_DOMAIN: "1"}
        with _started(processes, namespace, environment, stdout) as children:
            return _watch(children, folder, stop)
