"""What the tests share."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from functools import cache
from pathlib import Path

import numpy as np
import psutil
import pytest
from mcap.reader import make_reader

import vd as api
from vd_runner.direct import run_direct
from vd_runner.scenario import load_scenario
from vd_studies.equipment import equipped

ROOT = Path(__file__).parents[1]
ROAD_CARS = ["compact", "tail_heavy", "hatch", "suv", "van", "rear_ev", "race_car", "fs_ev"]
PASSIVE = ("chassis_lq.mode=passive", "traction_limiter.enabled=false")
AS_ANYBODY = ["setpriv", "--bounding-set=-dac_override"] * (os.getuid() == 0)
VD = [sys.executable, "-m", "vd_bringup"]


def shared(name):
    """A file of the public data sets, which lie beside the checkout."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"../shared/data/{name} is absent")
    return path


@cache
def run(scenario, *overrides):
    """The result of a direct run that did not break."""
    result = run_direct(load_scenario(scenario, overrides))
    assert not result.run.failure
    return result


def metrics(scenario, *overrides):
    return figures(run(scenario, *overrides))


@cache
def on_sensors(scenario, *overrides):
    """The same with only the car's own actuators, on estimates from sensors that are 20 ms late."""
    result = run_direct(equipped(scenario, overrides))
    assert not result.run.failure
    return result


def figures(result):
    return {name: metric.value for name, metric in result.metrics.items()}


def values(result, name):
    return result.run.signals[name].value


def wheels(result, name):
    return np.array([signal.value for signal in result.run.signals.wheels(name)])


def vd(*words, timeout=240, **options):
    command = [*VD, *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, timeout=timeout, **options)


def sets(*overrides):
    return [word for override in overrides for word in ("--set", override)]


def report_of(folder):
    return json.loads((folder / "metrics.json").read_text())


def messages(folder, files=None):
    """Each topic's stamps and bytes, as the mcap library reads them."""
    found = defaultdict(list)
    for path in sorted((folder / "bag").glob("*.mcap"), key=lambda path: int(path.stem[4:]))[
        :files
    ]:
        with path.open("rb") as file:
            for _, channel, message in make_reader(file, validate_crcs=True).iter_messages():
                found[channel.topic].append((message.log_time, message.data))
    return dict(found)


def direct_messages(scenario, *overrides, **options):
    """Those of a direct run in this process."""
    with tempfile.TemporaryDirectory() as folder:
        return messages(api.run(scenario, overrides, out=folder, **options).folder)


def documented_driver():
    """The source of the complete driver in the hardware guide."""
    return re.search(r"```python\n(.*?)```", (ROOT / "docs/guides/hardware.md").read_text(), re.S)[
        1
    ]


def wait_until(condition, timeout=120):
    deadline = time.monotonic() + timeout
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)
    return outcome


class Running:
    """A command that starts a graph, with a handle on each of its nodes once it records."""

    def __init__(self, command, folder, **environment):
        self.folder, self.nodes = folder, {}
        self.log = folder.with_suffix(".log")
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                list(map(str, command)), stdout=log, stderr=log, env=os.environ | environment
            )

    def __enter__(self):
        try:
            wait_until(
                lambda: (
                    self.process.poll() is not None
                    or sum(file.stat().st_size for file in self.folder.glob("bag/*.mcap")) > 40_000
                )
            )
            assert self.process.poll() is None, self.output
        except BaseException:
            self.__exit__()
            raise
        for child in psutil.Process(self.process.pid).children(recursive=True):
            for word in child.cmdline():
                if word.startswith("__node:="):
                    self.nodes[word.removeprefix("__node:=")] = child
        return self

    @property
    def output(self):
        return self.log.read_text()

    def survivors(self):
        def alive(node):
            try:
                return node.is_running() and node.status() != psutil.STATUS_ZOMBIE
            except psutil.NoSuchProcess:
                return False

        return [name for name, node in self.nodes.items() if alive(node)]

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        for name in self.survivors():
            self.nodes[name].kill()
