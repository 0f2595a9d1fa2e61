"""The launch files under the real `ros2 launch`, where ROS 2 and this workspace are sourced."""

import os
import signal
import subprocess
import sys
import time

import pytest
import yaml
from sensor_msgs.msg import Joy

from helpers import (
    ROOT,
    VD,
    Running,
    direct_messages,
    documented_driver,
    messages,
    report_of,
    sets,
    wait_until,
)

pytest.importorskip("launch_ros", reason="launch_ros is not installed")
pytestmark = pytest.mark.usefixtures("domain")
LAUNCH = ["ros2", "launch", "vd_bringup"]
FILES = sorted(path.name for path in (ROOT / "src/vd_bringup/launch").glob("*.launch.py"))
FILES.remove("car.launch.py")
SHARE = "$(find-pkg-share vd_bringup)/launch"


def launch(*words):
    return subprocess.run(
        ["ros2", "launch", *map(str, words)], capture_output=True, text=True, timeout=300
    )


def include(name, **arguments):
    given = "".join(f'<arg name="{key}" value="{value}"/>' for key, value in arguments.items())
    return f'<include file="{SHARE}/{name}.launch.py">{given}</include>'


def parent(tmp_path, *parts):
    (path := tmp_path / "parent.launch.xml").write_text(f"<launch>{''.join(parts)}</launch>")
    return launch(path)


def saved(folder):
    return yaml.safe_load((folder / "scenario.yaml").read_text())


@pytest.mark.processes
@pytest.mark.parametrize("name", FILES)
def test_ends_by_itself_with_the_direct_result(tmp_path, name):
    done = launch("vd_bringup", name, f"out:={tmp_path}/ros")
    assert done.returncode == 0 and "ERROR" not in done.stdout, done.stdout
    assert messages(tmp_path / "ros") == direct_messages(tmp_path / "ros/scenario.yaml")


@pytest.mark.processes
def test_composed_it_gives_the_direct_result(tmp_path):
    words = ["full_vehicle.launch.py", "compose:=true", "namespace:=car1", f"out:={tmp_path}/ros"]
    done = launch("vd_bringup", *words)
    assert done.returncode == 0 and done.stdout.count("process started") == 2, done.stdout
    expected = direct_messages(tmp_path / "ros/scenario.yaml", namespace="car1")
    assert messages(tmp_path / "ros") == expected


@pytest.mark.realtime
def test_composed_in_real_time(tmp_path):
    words = ["traction.launch.py", "compose:=true", "realtime:=true", "namespace:=car1"]
    done = launch("vd_bringup", *words, f"out:={tmp_path}/run")
    assert done.returncode == 0 and done.stdout.count("process started") == 3, done.stdout
    assert report_of(tmp_path / "run")["verdict"] == "pass"


@pytest.mark.processes
@pytest.mark.parametrize(("strict", "status"), [("false", 0), ("true", 1)])
def test_strict_fails_a_launch_that_is_incomplete(tmp_path, strict, status):
    words = ["scenario.launch.py", "duration:=0.1", f"out:={tmp_path}/run", f"strict:={strict}"]
    assert launch("vd_bringup", *words).returncode == status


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
    arguments = ["realtime:=True", "external:=wheel_slip", f"out:={tmp_path}"]
    done = launch("vd_bringup", "traction.launch.py", *arguments)
    assert done.returncode == 0 and "[wheel_slip-" not in done.stdout, done.stdout
    assert report_of(tmp_path)["metrics"]["speed_end"] > 30


@pytest.mark.processes
def test_a_launch_sends_nothing_to_a_driver_in_its_domain(tmp_path, spy, start):
    spy.watch("command/wheels")
    spy.watch("state/chassis")
    start(sys.executable, "-c", documented_driver())
    spy.next("state/chassis")
    done = launch("vd_bringup", "speed_pattern.launch.py", f"out:={tmp_path}")
    assert done.returncode == 1 and "/my_car publishes /state/chassis" in done.stdout
    assert not spy.seen["command/wheels"]


@pytest.mark.processes
def test_the_parameters_of_an_including_file_are_used_and_recorded(tmp_path):
    (tuned := tmp_path / "tuned.yaml").write_text(
        "/**/speed_pattern: {ros__parameters: {jerk_limit: 0.5}}"
    )
    others = '<set_parameter name="robot_name" value="a"/>'
    others += '<set_parameter name="use_sim_time" value="true"/>'
    run = include("speed_pattern", out=tmp_path / "run", duration=3)
    parent(tmp_path, f'<set_parameters_from_file filename="{tuned}"/>', others, run)
    assert saved(tmp_path / "run")["nodes"]["speed_pattern"]["jerk_limit"] == 0.5
    assert messages(tmp_path / "run") == direct_messages(
        "speed_step", "duration=3", "speed_pattern.jerk_limit=0.5"
    )


@pytest.mark.processes
def test_two_cars_end_apart_and_a_failure_shows_in_the_status_at_the_very_end(tmp_path):
    def car(name, **more):
        run = include("speed_pattern", out=tmp_path / name, viewer="False", **more)
        return f'<group><push_ros_namespace namespace="{name}"/>{run}</group>'

    done = parent(tmp_path, car("car1", shape="ramp"), car("car2", duration=60))
    assert [report_of(tmp_path / name)["verdict"] for name in ("car1", "car2")] == ["fail", "pass"]
    assert done.returncode == 1 and f"did not pass: see {tmp_path}/car1" in done.stdout
    assert "/car2/state/chassis" in messages(tmp_path / "car2")


@pytest.mark.processes
def test_includes_side_by_side_leak_no_argument_and_still_inherit(tmp_path):
    first = include(
        "speed_pattern", out=tmp_path / "a", namespace="a", duration=0.5, set="driver.speed=1"
    )
    second = include("traction", out=tmp_path / "b")
    parent(tmp_path, '<arg name="duration" default="1.5"/>', first, second)
    assert (saved(tmp_path / "a")["duration"], saved(tmp_path / "b")["duration"]) == (0.5, 1.5)
    assert messages(tmp_path / "b") == direct_messages("traction_ramp", "duration=1.5")


@pytest.mark.processes
@pytest.mark.parametrize("moment", ["process started", "run/bag"])
def test_ctrl_c_ends_a_launch_quietly(tmp_path, start, moment):
    with (log := tmp_path / "log").open("w") as file:
        words = [*LAUNCH, "chassis_aero.launch.py", f"out:={tmp_path}/run", "duration:=3000"]
        process = start(
            *words, stdout=file, stderr=file, env=os.environ | {"PYTHONUNBUFFERED": "1"}
        )
    wait_until(lambda: moment in log.read_text() or (tmp_path / moment).exists())
    time.sleep(0.3 if moment == "process started" else 6)
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait(60) == 0
    assert "ERROR" not in log.read_text() and "Traceback" not in log.read_text()


@pytest.mark.realtime
@pytest.mark.parametrize("compose", ["false", "true"])
def test_the_car_is_armed_driven_and_outlives_its_recorder_but_not_its_launch(
    tmp_path, spy, start, compose
):
    bus = ["--interface", "slcan", "--channel", tmp_path / "can", "--map", "vd_sensors"]
    start(*VD, "can", "emulate", "straight_running", *bus, *sets("chassis.initial_speed=0"))
    wait_until((tmp_path / "can").exists)
    (slow := tmp_path / "p.yaml").write_text("/**: {ros__parameters: {period: 0.01}}")
    folder = tmp_path / "run"
    arguments = ["vehicle:=compact", f"params_file:={slow}", f"out:={folder}", "namespace:=car1"]
    arguments += ["interface:=slcan", f"channel:={tmp_path}/can", "split:=2", f"compose:={compose}"]
    spy.watch("car1/state/chassis", "vd_msgs/msg/ChassisState")
    spy.watch("/tf", "tf2_msgs/msg/TFMessage")
    with Running([*LAUNCH, "car.launch.py", *arguments], folder) as car:
        spy.repeat("car1/joy", Joy(axes=[0.0, 1.0], buttons=[0, 0, 0, 0, 1]))
        spy.reports("car1/traction_limiter", "running")
        wait_until(lambda: spy.call("car1/arm").success)
        assert {each.header.frame_id for each in spy.next("/tf").transforms} > {"car1/base_link"}
        wait_until((folder / "bag/bag_2.mcap").exists)
        car.nodes["recorder"].kill()
        spy.next("car1/state/chassis", lambda chassis: chassis.vx > 6)
        car.process.kill()
        wait_until(lambda: not car.survivors(), 30)
    assert "/tf" in messages(folder, 2)
