"""The classes of the messages: that they follow the .msg files, and that mypy knows them."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from helpers import ROOT
from vd_core import msg
from vd_core.block import topic
from vd_core.engine.cache import cache_folder
from vd_core.engine.instance import Frame, size_of
from vd_core.records import dtype_of
from vd_core.ros.message_types import typed_messages
from vd_core.topics import TOPICS


def in_a_step(port):
    ports = {"only": port}
    return Frame(ports, np.zeros(size_of(ports))).array.dtype["only"]


def test_the_classes_are_those_of_the_msg_files():
    assert Path(msg.__file__).read_text() == typed_messages([]), "make it again, as its head says"


def test_the_command_mends_classes_that_are_out_of_date(tmp_path):
    for package in ("vd_core", "vd_msgs"):
        shutil.copytree(ROOT / "src" / package, tmp_path / package)
    (stale := tmp_path / "vd_core/vd_core/msg.py").write_text("broken(")
    command = [sys.executable, "-m", "vd_core.ros.message_types"]
    subprocess.run(command, cwd=tmp_path / "vd_core", check=True, timeout=60)
    assert stale.read_text() == typed_messages([])


@pytest.mark.parametrize("name", TOPICS)
def test_a_class_is_laid_out_as_the_message_that_a_step_gets(name):
    assert dtype_of(getattr(msg, TOPICS[name].rpartition("/")[2])) == in_a_step(topic(name))


def test_a_users_own_message_gets_a_class_too(tmp_path, monkeypatch):
    folder = tmp_path / "share/my_msgs/msg"
    folder.mkdir(parents=True)
    (folder / "Battery.msg").write_text(
        'std_msgs/Header header\nfloat64[3] cell  # [V, 0..5] the "weakest" \\\n'
        "geometry_msgs/Vector3 place\n"
    )
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    (tmp_path / "mine.py").write_text(typed_messages(["my_msgs/msg/Battery"]))
    battery = runpy.run_path(str(tmp_path / "mine.py"))["Battery"]
    assert in_a_step(topic("battery", battery)).names == ("age", "live", "cell", "place")
    assert list(battery.__annotations__) == ["cell", "place"]


def test_mypy_finds_a_misspelt_field_in_the_example_and_nothing_else(tmp_path):
    """Away from the checkout, so that the types come from the installed packages."""
    slips = {
        "sound": ("", ""),
        "read": ("chassis.yaw_rate", "chassis.yawrate"),
        "written": ("actuators.rear_steer", "actuators.rear_stear"),
        "own": ('topic("state/steering")', 'topic("mine", "vd_msgs/msg/SteerCommand")'),
    }
    for age, folder in (("today", "examples"), ("released", "test/released")):
        text = (ROOT / folder / "yaw_damper/yaw_damper.py").read_text()
        for name, slip in slips.items():
            (tmp_path / f"{age}_{name}.py").write_text(text.replace(*slip))
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "."],
        capture_output=True,
        text=True,
        cwd=tmp_path,
        env=os.environ | {"MYPY_CACHE_DIR": str(cache_folder() / "mypy")},
        timeout=240,
    )
    assert sorted(re.findall(r"(\w+)\.py:\d+: error: ([^;\[]*[^ ;\[])", done.stdout)) == [
        (f"{age}_{name}", f'"{kind}" has no attribute "{field}"')
        for age in ("released", "today")
        for name, kind, field in (
            ("own", "SteerCommand", "hand_angle"),
            ("read", "ChassisState", "yawrate"),
            ("written", "ChassisActuators", "rear_stear"),
        )
    ], done.stdout + done.stderr
