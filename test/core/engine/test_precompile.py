import os
import subprocess
import sys

import numpy as np
import pytest

from vd_core.engine import remembering

STEPS = """
def double(time, record):
    record.value = 2 * time

def halve(time, record):
    record.value = time / 2
"""
PROGRAM = """
import ctypes, sys
import numpy as np
from steps import double, halve
from vd_core.engine.machine_code import Step, step_address
from vd_core.engine.precompile import compile_ahead
from vd_core.records import record_dtype

record = np.zeros(1, record_dtype([("value", np.float64)]))
steps = {step.__name__: Step(step, (record.dtype,)) for step in (double, halve)}
compile_ahead(steps, show=True)
for step in steps.values():
    call = ctypes.CFUNCTYPE(None, ctypes.c_double, ctypes.c_void_p)(step_address(*step))
    call(3, record.ctypes.data)
    print(record["value"][0])
print("numba" in sys.modules, "llvmlite" in sys.modules)
"""


def test_helpers_compile_a_first_run_and_a_second_is_silent(tmp_path):
    (tmp_path / "steps.py").write_text(STEPS)
    (tmp_path / "program.py").write_text(PROGRAM)
    command, cache = [sys.executable, tmp_path / "program.py"], {"VD_CACHE": str(tmp_path)}
    first, second = (
        subprocess.run(command, env=os.environ | cache, capture_output=True, text=True, check=True)
        for _ in range(2)
    )
    assert first.stdout.split() == second.stdout.split() == ["6.0", "1.5", "False", "False"]
    assert "compiling double, halve" in first.stderr and "(2 of 2" in first.stderr
    assert not second.stderr


@pytest.fixture
def total(tmp_path, monkeypatch):
    monkeypatch.setenv("VD_CACHE", str(tmp_path))
    monkeypatch.setattr(remembering, "MOST", 3)
    return remembering.remembered(lambda values: print("worked out") or values.sum())


def test_a_design_is_worked_out_again_only_if_it_is_new_or_damaged(total, tmp_path, capsys):
    assert [total(np.arange(count)) for count in (4, 4, 5)] == [6, 6, 10]
    assert capsys.readouterr().out.count("worked out") == 2
    for path in tmp_path.glob("designs/*"):
        path.write_bytes(path.read_bytes()[:20])
    assert [total(np.arange(count)) for count in range(4, 9)] == [6, 10, 15, 21, 28]
    assert len(list(tmp_path.glob("designs/*"))) == 3
