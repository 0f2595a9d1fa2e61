"""For `colcon test`: an installed launch file runs a scenario over DDS."""

import json
import os
import subprocess

import pytest

from vd_runner.processes.supervisor import private_domain

pytest.importorskip("launch_ros", reason="launch_ros is not installed")


def test_a_launch_passes_and_ends_by_itself(tmp_path):
    command = ["ros2", "launch", "vd_bringup", "speed_pattern.launch.py", f"out:={tmp_path}"]
    with private_domain() as domain:
        subprocess.run(command, env=os.environ | {"ROS_DOMAIN_ID": domain}, check=True, timeout=600)
    assert json.loads((tmp_path / "metrics.json").read_text())["verdict"] == "pass"
