"""A simulation never commands a car that it shares a ROS domain with."""

import subprocess
import sys

import pytest

from helpers import VD, Running, documented_driver, report_of, sets, vd
from vd_analysis import load
from vd_core.errors import InputError
from vd_core.ros.interlock import watched_topics
from vd_msgs.msg import Arming, WheelSensors
from vd_runner.processes.isolation import confined
from vd_runner.scenario import load_scenario

UNHURRIED = ["duration=3000", "wheel_slip.period=0.02"]


@pytest.mark.processes
@pytest.mark.parametrize("mode", [[], ["--realtime"]])
def test_a_running_driver_is_named_and_gets_no_command(tmp_path, spy, start, mode):
    spy.watch("command/wheels")
    spy.watch("state/chassis")
    start(sys.executable, "-c", documented_driver())
    spy.next("state/chassis")
    done = vd("run", "speed_step", *mode, "--out", tmp_path)
    assert done.returncode == 1 and "/my_car publishes /state/chassis" in done.stderr
    assert report_of(tmp_path)["verdict"] == "broken"
    assert not spy.seen["command/wheels"] and spy.next("state/chassis").vx == 0


@pytest.mark.processes
@pytest.mark.parametrize(
    ("mode", "topic", "kind"),
    [([], "sensors/imu", None), (["--realtime"], "hardware", "std_msgs/msg/Empty")],
)
def test_a_car_that_appears_ends_the_run_though_the_plant_lacks_its_topic(
    tmp_path, spy, mode, topic, kind
):
    folder = tmp_path / "run"
    with Running(
        [*VD, "run", "speed_step", *mode, "--out", folder, *sets(*UNHURRIED)], folder
    ) as graph:
        spy.publisher(topic, kind)
        assert graph.process.wait(60) == 1 and not graph.survivors()
    assert f"/spy publishes /{topic}" in report_of(folder)["failure"]


@pytest.mark.processes
@pytest.mark.usefixtures("domain")
def test_a_second_run_in_the_same_place_gives_way_to_the_first(tmp_path):
    folder, run = tmp_path / "first", ["run", "speed_step", "--realtime", *sets(*UNHURRIED)]
    with Running([*VD, *run, "--out", folder], folder) as first:
        second = vd(*run, "--out", tmp_path / "second", *sets("driver.speed=3"))
        assert second.returncode == 1 and "already publishes" in second.stderr
        assert first.process.poll() is None
        first.process.terminate()
        first.process.wait(60)
    assert set(load(folder).signals["request/speed.speed"].value) == {0, 10}


@pytest.mark.processes
def test_sensors_that_obey_the_wheel_commands_are_a_car(tmp_path, spy):
    spy.watch("command/wheels")
    spy.repeat("sensors/wheels", WheelSensors())
    done = vd(
        "run",
        "speed_step",
        "--realtime",
        *sets("nodes.sensors={external: true}"),
        "--out",
        tmp_path,
    )
    assert "/spy publishes /sensors/wheels" in done.stderr and not spy.seen["command/wheels"]


@pytest.mark.processes
@pytest.mark.parametrize("simulated", [True, False])
def test_a_node_by_itself_keeps_clear_of_a_car(spy, simulated):
    if simulated:
        spy.publisher("hardware", "std_msgs/msg/Empty")
    else:
        spy.repeat("status/arming", Arming())
    node = "import sys, vd_control.speed_pattern as m; sys.exit(m.BLOCK.main())"
    command = [sys.executable, "-c", node, "--ros-args", "-p", f"use_sim_time:={simulated}"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=100)
    assert done.returncode == 1
    assert ("/spy publishes /hardware" if simulated else "bypass its arming") in done.stderr


def test_a_simulated_chassis_is_watched_whole_whatever_else_is_hardware():
    rig = load_scenario("full_vehicle", ["realtime=true", "steering_rig.external=true"]).graph
    assert {"chassis/state/steering", "sensors/imu", "hardware"} <= set(watched_topics(rig))
    car = load_scenario("speed_step", ["realtime=true", "wheel_slip.external=true"]).graph
    assert not watched_topics(car)


def test_isolation_does_not_rest_on_one_variable():
    shell = {
        "ROS_DISCOVERY_SERVER": "car:11811",
        "CYCLONEDDS_URI": "peers.xml",
        "ROS_LOCALHOST_ONLY": "0",
    }
    found = confined(shell | {"ROS_STATIC_PEERS": "car"})
    assert (found["ROS_AUTOMATIC_DISCOVERY_RANGE"], found["ROS_LOCALHOST_ONLY"]) == (
        "LOCALHOST",
        "1",
    )
    assert not {"car", "car:11811", "peers.xml"} & set(found.values())
    assert shell.items() <= confined(shell, network=True).items()
    with pytest.raises(InputError, match="cannot keep rmw_zenoh_cpp on this machine"):
        confined({"RMW_IMPLEMENTATION": "rmw_zenoh_cpp"})
