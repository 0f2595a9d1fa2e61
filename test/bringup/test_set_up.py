"""The ./vd script, with installers that record their calls in place of fetching packages."""

import runpy
import subprocess

import pytest

from helpers import ROOT
from vd_core.errors import InputError
from vd_runner.processes.environment import ros_environment


@pytest.fixture
def script():
    return runpy.run_path(str(ROOT / "vd"))


def test_an_interrupted_set_up_resumes_where_it_stopped(script, tmp_path, monkeypatch):
    calls, interrupt = [], [True]

    def call(command, **_):
        calls.append(command)
        (tmp_path / "venv").mkdir(exist_ok=True)
        if "--editable" in command and interrupt and interrupt.pop():
            raise KeyboardInterrupt
        return 0

    monkeypatch.setattr(subprocess, "call", call)
    with pytest.raises(KeyboardInterrupt):
        script["set_up"](tmp_path / "venv", {"base", "ros"}, False)
    calls.clear()
    for _ in range(2):
        script["set_up"](tmp_path / "venv", {"base", "ros"}, False)
    assert [command[-1] for command in calls] == [f"{ROOT}[ros]"]


def test_wheels_are_installed_only_where_ros_is_needed_and_not_sourced(script):
    assert script["extras_for"](["run", "x"], False) == {"base", "ros"}
    assert script["extras_for"](["run", "x", "--direct"], False) == {"base"}
    assert script["extras_for"](["test"], True) == {"base", "test"}
    assert script["extras_for"](["exec", "mypy", "mine.py"], True) == {"base", "test"}


def test_a_missing_compiler_is_named_with_its_fix(tmp_path, monkeypatch):
    for name in ("PATH", "VD_CACHE", "AMENT_PREFIX_PATH"):
        monkeypatch.setenv(name, str(tmp_path))
    with pytest.raises(InputError, match=r"sudo apt install g\+\+"):
        ros_environment()
