"""A measured figure, and how a whole command is timed."""

import re
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from subprocess import PIPE, STDOUT
from typing import Any, NamedTuple

from mcap.reader import make_reader

from vd_core.engine.stopping import undoing
from vd_core.errors import RunError
from vd_runner.processes.supervisor import NODE_GRACE, end_processes
from vd_runner.run_folder import BAG_FOLDER

# A child's resource usage includes its parent's memory, so the command tells its own.
_VD = """import atexit, runpy
atexit.register(lambda: print(open("/proc/self/status").read()))
runpy.run_module("vd_bringup", run_name="__main__")"""


class Figure(NamedTuple):
    name: str
    value: str
    baseline: str
    target: str = "–"
    met: bool | None = None


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # greatest resident size of the first process
    output: str


def cost_of(*words: object) -> Cost:
    """Of `vd` with these words, start-up included. A failed check is no matter here."""
    began, command = time.perf_counter(), [sys.executable, "-c", _VD, *map(str, words)]
    with (
        subprocess.Popen(command, stdout=PIPE, stderr=STDOUT, text=True) as child,
        undoing(lambda: end_processes([child], NODE_GRACE)),
    ):
        output = "".join(child.stdout or ())
    seconds, peak = time.perf_counter() - began, re.search(r"VmHWM:\s*(\d+)", output)
    if not peak or re.search("^(vd: |Traceback)", output, re.M):
        raise RunError(f"vd {words[0]} failed: {output[:1000]}")
    return Cost(seconds, int(peak[1]) / 1024, output)


def messages_in(folder: Path, topics: list[str] | None = None) -> Iterator[tuple[Any, Any, Any]]:
    """Of a run's bag, each with its schema and channel before it, as the mcap library has them."""
    for path in sorted((folder / BAG_FOLDER).glob("*.mcap")):
        with path.open("rb") as file:
            yield from make_reader(file).iter_messages(topics)
