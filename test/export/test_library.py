"""The four controllers as one C library, against a run of the whole car."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from exports import HOST, RUNNABLE, compile_c, each_target, exported, recorded, run_on

from vd_export.library import write_library
from vd_export.self_test import ABSOLUTE, RELATIVE
from vd_export.step_code import C_LIBRARY

pytestmark = pytest.mark.xdist_group("library")


@pytest.fixture(scope="module")
def chain():
    return exported(
        "traction_limiter",
        "afs",
        "chassis_lq",
        "speed_pattern",
        overrides=(),
        scenario="full_vehicle",
    )


@pytest.fixture(scope="module")
def folder(chain, tmp_path_factory):
    write_library(chain, RUNNABLE, folder := tmp_path_factory.mktemp("library"))
    return folder


@pytest.fixture(scope="module")
def run(chain):
    return recorded(chain.chain.scenario)


@each_target
def test_a_c_program_gives_the_commands_of_a_recorded_run(chain, folder, run, target, tmp_path):
    tick, first_output = chain.chain.tick, chain.ports.outputs[0].start
    inputs = np.zeros((chain.chain.scenario.graph.duration // tick + 1, first_output))
    for message in chain.ports.inputs:
        if message.topic in run:
            stamps, rows = run[message.topic]
            inputs[stamps // tick, message.start] = 1.0
            inputs[stamps // tick, message.start + 2 : message.end] = rows
    inputs.tofile(tmp_path / "in")
    source, library = Path(__file__).with_name("replay.c"), folder / target.name / "libvd_chain.a"
    program = compile_c(target, tmp_path / "replay", f"-I{folder}", source, library)
    assert run_on(target, program, tmp_path / "in", tmp_path / "out").returncode == 0

    outputs = np.fromfile(tmp_path / "out").reshape(len(inputs), -1)
    assert len(chain.ports.outputs) == 10
    for message in chain.ports.outputs:
        stamps, rows = run[message.topic]
        given = outputs[:, message.start - first_output : message.end - first_output]
        assert np.array_equal(np.flatnonzero(given[:, 0]) * tick, stamps)
        given = given[stamps // tick, 2:]
        if target.native:
            assert given.tobytes() == rows.tobytes(), message.topic
        assert (abs(given - rows) <= RELATIVE * abs(rows).max(axis=0) + ABSOLUTE).all()


@each_target
def test_the_self_test_passes_on_its_target(folder, target):
    done = run_on(target, folder / target.name / target.self_test)
    assert done.returncode == 0
    assert "passed: 2000 steps agree" in done.stdout


def test_the_self_test_finds_one_wrong_value(folder, tmp_path):
    data = shutil.copytree(folder / "self_test", tmp_path / "data")
    names, *rows = [line.split(",") for line in (data / "expected.csv").read_text().splitlines()]
    column = names.index("command_wheels.drive_torque[0]")
    rows[700][column] = repr(float(rows[700][column]) + 0.01)
    (data / "expected.csv").write_text("\r\n".join(",".join(row) for row in [names, *rows]))
    done = run_on(HOST, folder / HOST.name / "self_test", data)
    assert done.returncode == 1
    assert "at t = 0.7 s, command_wheels.drive_torque[0] is" in done.stdout
    assert run_on(HOST, folder / HOST.name / "self_test", tmp_path).returncode == 2


def test_it_has_no_variables_and_needs_only_mathematics(folder):
    listing = subprocess.check_output(["nm", folder / HOST.name / "libvd_chain.a"], text=True)
    symbols = re.findall(r"^[0-9a-f ]{16} (\w) (\S+)$", listing, re.MULTILINE)
    assert {kind.lower() for kind, _ in symbols} <= set("tru")  # code, constants and needs
    needed = {name for kind, name in symbols if kind == "U" and not name.startswith("vd_chain")}
    assert "memcpy" in needed
    assert needed <= C_LIBRARY | {"sincos", "__stack_chk_fail", "__stack_chk_guard"}


def test_the_shared_library_loads_with_an_old_glibc(folder):
    needs = re.findall(rb"GLIBC_2\.(\d+)", (folder / HOST.name / "libvd_chain.so").read_bytes())
    assert max(map(int, needs)) <= 17


def test_the_header_gives_each_field_its_unit(folder):
    header = (folder / "vd_chain.h").read_text()
    assert re.search(r"double yaw_rate; +/\* \[rad/s\] positive turning left \(-20 to 20\)", header)
    assert re.search(r"double brake_torque\[4\]; +/\* \[N m\] .*held when messages stop", header)
    assert all(" /* " in line for line in header.splitlines() if line.startswith("    double "))
