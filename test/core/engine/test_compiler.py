import os

import numpy as np
import pytest

import vd_core
from helpers import messages, report_of, sets, vd
from vd_core.engine.compiler import compile_like
from vd_core.errors import InputError
from vd_core.msg import ChassisState, SteerCommand
from vd_core.records import copy, flat, pack
from vd_core.ros.messages import layout

BLOCK = """
from vd_core.block import Block, Messages, Parameters, topic
from vd_core.records import Record
import callee

class Outputs(Messages):
    chassis = topic("state/chassis")

def setup(parameters: Parameters, vehicle):
    return Record(), Record()

def step(time, config, state, inputs: Messages, outputs: Outputs):
    outputs.chassis.vx = callee.speed()

BLOCK = Block("mine", setup, step)
"""


def test_an_edit_to_a_callee_in_another_file_takes_effect(tmp_path):
    (tmp_path / "mine.py").write_text(BLOCK)
    (tmp_path / "s.yaml").write_text("duration: 0.01\nnodes: {mine: {block: mine}}")
    for speed, constant, factor in ((2, 1.0, 2), (3, 1.0, 3), (12, 4.0, 3)):
        (tmp_path / "callee.py").write_text(
            f"A = {constant}\ndef speed():\n    return {factor} * A"
        )
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
        vd("run", "s.yaml", "--direct", "--out", speed, cwd=tmp_path, env=environment)
        assert report_of(tmp_path / str(speed))["metrics"]["speed_end"] == speed


def test_plain_python_gives_the_compiled_numbers(tmp_path):
    rows = {}
    for switch in "01":
        options = sets("duration=0.1", "driver.steering=0.3", "driver.acceleration=-3")
        environment = os.environ | {"NUMBA_DISABLE_JIT": switch}
        done = vd(
            "run",
            "braking_step_120",
            "--direct",
            "--out",
            tmp_path / switch,
            *options,
            env=environment,
        )
        assert done.returncode == 0, done.stderr
        last = messages(tmp_path / switch)["/state/chassis"][-1][1]
        rows[switch] = layout("vd_msgs/msg/ChassisState").decode(last)[1]
    assert np.all(rows["0"] != 0)
    assert rows["1"] == pytest.approx(rows["0"], rel=1e-9)


def _clipped(value):
    return vd_core.clip(value, 0.0, 2.0)


def test_a_step_can_call_a_public_function_through_its_package():
    assert compile_like(_clipped, 3.0)(3.0) == 2


def test_a_helper_or_constant_that_changes_in_a_notebook_takes_effect():
    cell = {"__name__": "notebook"}
    for edit, expected in (
        ("K = 2.0\ndef g(x): return K * x\ndef h(x): return g(x) + 1\ndef f(x): return h(x)", 7),
        ("K = 3.0", 10),
        ("def g(x): return K - x", 1),
        ("import numpy; K = numpy.float32(5)", 3),
        ("K = numpy.float32(6)", 4),
    ):
        exec(edit, cell)
        assert compile_like(cell["f"], 3.0)(3.0) == expected, edit


def _overrun(large, small):
    copy(large[0], small[0])


def test_a_copy_into_a_smaller_record_is_refused():
    records = pack(ChassisState()), pack(SteerCommand())
    with pytest.raises(InputError, match="two records of one type"):
        compile_like(_overrun, *records)
    with pytest.raises(TypeError, match="two records of one type"):
        _overrun(*records)


def _poke(records, index):
    flat(records[0])[index] = 7.0


def test_a_write_through_a_flat_view_is_kept():
    records = np.zeros(1, [("a", float), ("b", float)])
    compile_like(_poke, records, 1)(records, 1)
    assert records["b"] == 7


def test_a_ctrl_c_that_python_drops_while_compiling_is_raised_afterwards(monkeypatch):
    class Callback:
        def __del__(self):
            raise KeyboardInterrupt

    monkeypatch.setattr("numba.njit", lambda *_, **__: lambda function: Callback() and function)
    with pytest.raises(KeyboardInterrupt):
        compile_like(lambda x: x, 1.0)
