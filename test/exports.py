"""What the tests of exports share."""

import ctypes
import os
import shutil
import subprocess

import numpy as np
import pytest

from vd_export.drive import gathered
from vd_export.export import prepare
from vd_export.selection import select
from vd_export.targets import TARGETS
from vd_runner.direct import DirectRun

EMULATORS = {
    "linux-x86_64": ["qemu-x86_64", "-L", "/usr/x86_64-linux-gnu"],
    "linux-aarch64": ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"],
    "windows-x86_64": ["wine"],
}
HOST = next(target for target in TARGETS.values() if target.native)
# Every target for which this computer has both a compiler and a way to run the result.
RUNNABLE = [
    target
    for name, target in TARGETS.items()
    if target.native or (shutil.which(target.cross_compiler) and shutil.which(EMULATORS[name][0]))
]
each_target = pytest.mark.parametrize(
    "target",
    [
        pytest.param(
            target,
            id=name,
            marks=pytest.mark.skipif(target not in RUNNABLE, reason=f"no tools for {name}"),
        )
        for name, target in TARGETS.items()
    ],
)


def exported(*nodes, overrides=("vehicle=compact",), scenario=None, name=None):
    return prepare(*select(list(map(str, nodes)), overrides, source=scenario), name)


def run_on(target, *words):
    command = [*([] if target.native else EMULATORS[target.name]), *map(str, words)]
    quiet = os.environ | {"WINEDEBUG": "-all"}
    return subprocess.run(command, capture_output=True, text=True, timeout=240, env=quiet)


def compile_c(target, program, *words):
    """With every warning an error, since a header must be quiet in a strict project."""
    strict = ["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
    program = program.with_suffix(".exe" if target.windows else "")
    subprocess.run([target.compiler(), *strict, *map(str, words), "-lm", "-o", program], check=True)
    return program


def recorded(scenario):
    """The stamps and rows of every topic of a run."""
    return gathered(DirectRun(scenario))


class Loaded:
    """An instance of a shared library, whose messages are rows: fresh, age, and the fields."""

    def __init__(self, export, folder):
        self.name = export.name
        self.library = ctypes.CDLL(str(folder / HOST.name / f"lib{export.name}.so"))
        self.memory = np.full(export.instance_size // 8 + 64, np.nan)
        self.messages = {m.topic: self.memory[m.start : m.end] for m in export.ports.messages}
        self.call("init")

    def call(self, function):
        address = ctypes.c_void_p(self.memory.ctypes.data)
        return getattr(self.library, f"{self.name}_{function}")(address)

    def step(self, given, age=0.0):
        for topic, row in given.items():
            self.messages[topic][:] = [1.0, age, *row]
        return self.call("step")

    def __getitem__(self, topic):
        return self.messages[topic][2:].copy()
