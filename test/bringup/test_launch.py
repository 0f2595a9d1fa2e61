"""The launch files under the real `ros2 launch`, where ROS 2 and this workspace are sourced."""

import signal
import subprocess

import pytest

from helpers import ROOT, Running, direct_messages, messages, report_of

pytest.importorskip("launch_ros", reason="launch_ros is not installed")
pytestmark = pytest.mark.usefixtures("domain")
LAUNCH = ["ros2", "launch", "vd_bringup"]
FILES = sorted(path.name for path in (ROOT / "src/vd_bringup/launch").glob("*.launch.py"))


@pytest.mark.processes
@pytest.mark.parametrize("name", FILES)
def test_ends_by_itself_with_the_direct_result(tmp_path, name):
    done = subprocess.run(
        [*LAUNCH, name, f"out:={tmp_path}/ros"], capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0 and "ERROR" not in done.stdout, done.stdout
    assert messages(tmp_path / "ros") == direct_messages(tmp_path / "ros/scenario.yaml")


@pytest.mark.processes
def test_topics_can_be_echoed_and_a_death_fails_the_launch(tmp_path):
    folder = tmp_path / "run"
    arguments = [f"out:={folder}", "mode:=xyz", "duration:=3000", "namespace:=car1"]
    with Running([*LAUNCH, "chassis_aero.launch.py", *arguments], folder) as graph:
        echo = [
            "ros2",
            "topic",
            "echo",
            "--once",
            "--no-daemon",
            "/car1/state/chassis",
            "vd_msgs/msg/ChassisState",
        ]
        assert "vx: 66.667" in subprocess.check_output(echo, text=True, timeout=60)
        graph.nodes["chassis"].send_signal(signal.SIGKILL)
        assert graph.process.wait(60) == 1
        assert not graph.survivors()
    assert "chassis died" in report_of(folder)["failure"]


@pytest.mark.realtime
def test_real_time_with_an_external_plant(tmp_path, start):
    start("ros2", "run", "vd_plant", "wheel_slip", "--ros-args", "-p", "vehicle:=inoue_ev")
    arguments = ["realtime:=true", "external:=wheel_slip", f"out:={tmp_path}"]
    done = subprocess.run(
        [*LAUNCH, "traction.launch.py", *arguments], capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0 and "[wheel_slip-" not in done.stdout, done.stdout
    assert report_of(tmp_path)["metrics"]["speed_end"] > 30
