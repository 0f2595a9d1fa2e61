"""A user's block that prints, raises or lacks its annotations."""

import os
import textwrap

import pytest

from helpers import report_of, vd

BLOCK = """
from vd_core import Block, Messages, Parameters, Record, Vehicle, topic

class Inputs(Messages):
    chassis = topic("state/chassis")

class Outputs(Messages):
    reference = topic("reference/yaw")

class State(Record):
    count: float

def setup(parameters: Parameters, car: Vehicle):
    return parameters, State()

def step(time, config, state, inputs: Inputs, outputs: Outputs):
    if time > 0.4995:
        {}
        raise ValueError("too hot")

BLOCK = Block("a_block", setup, step)
"""


def run(folder, source, *words):
    (folder / "mine.py").write_text(textwrap.dedent(source))
    paths = os.pathsep.join([str(folder), os.environ.get("PYTHONPATH", "")])
    mine = ["--set", "nodes.mine={block: mine, period: 0.01}", "--set", "duration=1"]
    command = ["run", "speed_step", *mine, "--out", folder / "run", *words]
    return vd(*command, env=os.environ | {"PYTHONPATH": paths})


@pytest.mark.parametrize(
    "mode",
    [
        pytest.param("--direct", marks=pytest.mark.processes),
        pytest.param("--compose", marks=pytest.mark.processes),
        pytest.param("--compose --realtime", marks=pytest.mark.realtime),
    ],
)
def test_an_exception_breaks_the_run_and_is_named(tmp_path, mode):
    done = run(tmp_path, BLOCK.format("pass"), *mode.split())
    report = report_of(tmp_path / "run")
    assert (done.returncode, report["verdict"]) == (1, "broken") and "Traceback" not in done.stderr
    assert "mine raised an exception at t = 0." in report["failure"]
    assert "ValueError('too hot')" in report["failure"]
    assert "--realtime" in mode or "t = 0.5 s" in report["failure"]


@pytest.mark.processes
def test_a_step_that_was_just_compiled_can_print(tmp_path):
    done = run(tmp_path, BLOCK.format(f"print({str(tmp_path)!r}, time)"), "--direct")
    assert done.stdout.startswith(f"{tmp_path} 0.5\n") and "too hot" in done.stderr


@pytest.mark.processes
@pytest.mark.parametrize(
    ("annotation", "words"),
    [(": Inputs", "`inputs`"), (": Parameters, car: Vehicle", "Parameters")],
)
def test_a_missing_annotation_is_named(tmp_path, annotation, words):
    done = run(tmp_path, BLOCK.format("pass").replace(annotation, ", car" * ("," in annotation)))
    assert done.returncode == 2 and words in done.stderr
