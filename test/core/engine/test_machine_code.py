import math
import os
import subprocess
import sys

import pytest

from helpers import AS_ANYBODY

PROGRAM = """
import ctypes, math, sys
import numpy as np
from vd_core.engine.machine_code import step_address
from vd_core.records import record_dtype

def plain(time, record):
    if time < 0:
        raise ValueError("too early")
    record.value = math.atan2(time, 3.0)

def drawing(time, record):
    np.random.seed(1)
    record.value = np.random.random()

record = np.zeros(1, record_dtype([("value", np.float64)]))
for step, time in ((plain, 2.0), (plain, -1.0), (drawing, 0.0))[: int(sys.argv[1])]:
    call = ctypes.CFUNCTYPE(None, ctypes.c_double, ctypes.c_void_p)
    call(step_address(step, (record.dtype,)))(time, record.ctypes.data)
    print(record["value"][0].hex(), "numba" in sys.modules)
"""


def program(folder, cache, calls):
    if not (folder / "program.py").exists():
        (folder / "program.py").write_text(PROGRAM)
    return subprocess.run(
        [*AS_ANYBODY, sys.executable, folder / "program.py", str(calls)],
        env=os.environ | {"VD_CACHE": str(cache)},
        capture_output=True,
        text=True,
        check=True,
    )


@pytest.mark.parametrize("cache", ["locked", "program.py/cache"])
def test_a_cache_that_cannot_be_written_is_named_and_none_is_made_elsewhere(tmp_path, cache):
    (tmp_path / "locked").mkdir(0o555)
    done = program(tmp_path, tmp_path / cache, 1)
    assert float.fromhex(done.stdout.split()[0]) == math.atan2(2.0, 3.0)
    assert done.stderr.count("set VD_CACHE") == 1 and not list(tmp_path.rglob("*.nbc"))


def test_a_saved_step_gives_the_same_bits_and_errors_without_numba(tmp_path):
    def run(calls):
        done = program(tmp_path, tmp_path, calls)
        assert calls == 1 or "ValueError: too early" in done.stderr
        return [line.split() for line in done.stdout.splitlines()]

    compiled, loaded = run(3), run(3)
    assert [value for value, _ in loaded] == [value for value, _ in compiled]
    # An exception needs no numba, but random numbers do.
    assert [imported for _, imported in loaded] == ["False", "False", "True"]
    assert float.fromhex(loaded[0][0]) == math.atan2(2.0, 3.0)

    (saved,) = (path for path in tmp_path.glob("steps/*.so") if path.stat().st_size)
    saved.write_bytes(saved.read_bytes()[:-100])
    for path in tmp_path.rglob("*.nbc"):
        path.write_bytes(path.read_bytes()[:100])
    assert run(1) == compiled[:1]
