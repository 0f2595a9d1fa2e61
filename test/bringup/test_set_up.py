"""The ./vd script, with installers that record their calls in place of fetching packages."""

import os
import runpy
import shutil
import subprocess

import pytest

from helpers import AS_ANYBODY, ROOT, VD
from vd_core.engine.cache import cache_folder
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


def test_built_messages_serve_from_a_read_only_cache_until_one_is_damaged(tmp_path):
    if not (built := list(cache_folder().glob("vd_msgs-*/done"))):
        pytest.skip("a workspace offers vd_msgs")
    for done in built:
        shutil.copytree(done.parent, tmp_path / done.parent.name)
    for path in [*tmp_path.glob("*"), *tmp_path.glob("*/*")]:
        path.chmod(0o555)
    own = os.environ | {"VD_CACHE": str(tmp_path), "AMENT_PREFIX_PATH": ""}

    def enter():
        command = [*AS_ANYBODY, *VD, "exec", "printenv", "PYTHONPATH"]
        return subprocess.run(command, env=own, capture_output=True, text=True)

    assert enter().stdout.startswith(str(tmp_path))
    for library in tmp_path.glob("*/install/lib/*generator_c.so"):
        library.write_bytes(b"")
    assert "cannot build vd_msgs: Permission denied; set VD_CACHE" in enter().stderr
