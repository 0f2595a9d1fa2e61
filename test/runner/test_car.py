"""The graph of car.launch.py, from its plan to the whole swap against the CAN emulator."""

import signal
import sys
import time

import numpy as np
import pytest
from sensor_msgs.msg import Joy

from helpers import VD, Running, messages, sets, vd, wait_until
from spy import seconds
from vd_analysis import load
from vd_core.errors import InputError
from vd_core.ros.clock import CLOCK_TYPE, encode_clock
from vd_core.ros.messages import layout
from vd_core.topics import TOPICS
from vd_runner.car import CarOptions, plan_car
from vd_runner.scenario import load_scenario

AT_100_HZ = """
/**:
  ros__parameters: {period: 0.01, input_timeout: 0.5, robot_name: car1}
/**/speed_pattern:
  ros__parameters: {jerk_limit: 8, jerk_rate_limit: 40, acceleration_limit: 3}
/**/teleop:
  ros__parameters: {full_travel_speed: 6}
"""
COMMANDS = ("command/wheels", "command/steer", "command/actuators")


def planned(tmp_path, text="", namespace="", **options):
    (tmp_path / "p.yaml").write_text(text or AT_100_HZ)
    options = {"vehicle": "hatch", "params_file": str(tmp_path / "p.yaml")} | options
    return plan_car(CarOptions(out=tmp_path / "run", **options), namespace)


def test_the_plan_has_no_simulation_and_records_the_parameter_file(tmp_path):
    processes, folder = planned(tmp_path, namespace="/car1", without=["chassis_lq"], viewer=False)
    names = ["estimator", "teleop", "speed_pattern", "traction_limiter", "recorder", "arming"]
    assert [process.name for process in processes] == names
    saved = load_scenario(folder / "scenario.yaml").settings["nodes"]
    assert (saved["speed_pattern"]["jerk_limit"], saved["estimator"]["period"]) == (8, 0.01)


def test_composed_the_arming_stays_apart_and_still_waits_for_each_node(tmp_path):
    processes, _ = planned(tmp_path, without=["chassis_lq"], viewer=False, compose=True)
    blocks = ("estimator", "teleop", "speed_pattern", "traction_limiter")
    assert [process.nodes for process in processes] == [blocks, ("recorder",), ("arming",)]
    assert processes[-1].parameters["nodes"] == ",".join(blocks)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("", {"vehicle": ""}, "name the car's file"),
        (
            "teleop: {ros__parameters: {gian: 2}}",
            {},
            r"p\.yaml:1: teleop.gian: .*did you mean 'gain'",
        ),
        ("speed_patern: {ros__parameters: {jerk_limit: 2}}", {}, "did you mean /speed_pattern"),
        ("/car/teleop: {ros__parameters: {gain: 2}}", {}, "no node here is called /car/teleop"),
        ("", {"overrides": ["nodes.chassis={}"]}, "chassis is a simulation"),
        ("", {"bus": {"channel": "can0"}, "use_sim_time": True}, "cannot go by simulated time"),
        ("", {"bus": {"map": "vd"}}, "channel: is missing"),
        ("", {"topics": ["gps fix"]}, "cannot be a ROS topic"),
    ],
)
def test_a_mistake_is_named_before_anything_is_made(tmp_path, text, options, words):
    with pytest.raises(InputError, match=words):
        planned(tmp_path, text, **options)
    assert not (tmp_path / "run").exists()


def test_a_parameter_file_cannot_arm_the_can_driver(tmp_path):
    processes, _ = planned(tmp_path, "can_driver: {ros__parameters: {channel: 0, armed: true}}")
    driver = next(process.parameters for process in processes if process.name == "can_driver")
    assert (driver["channel"], driver["armed"], driver["map"]) == ("0", False, "vd_sensors")


def play(spy, recorded, topics):
    """As `ros2 bag play --clock` does, at three times the speed."""
    outlets = {
        f"/{name}": spy.publisher(
            f"replay/{name}",
            TOPICS[name.partition("/")[2] if name.startswith("teleop") else name],
            100,
        )
        for name in topics
    }
    clock = spy.publisher("/clock", CLOCK_TYPE)
    wait_until(lambda: all(each.get_subscription_count() for each in (clock, *outlets.values())))
    time.sleep(0.3)
    events = sorted((t, name, data) for name in outlets for t, data in recorded[name])
    told = events[0][0]
    for now, name, data in events:
        outlets[name].publish(data)
        if now - told > 25_000_000:
            time.sleep((now - told) / 3e9)
            clock.publish(encode_clock(told := now))
    time.sleep(0.3)


@pytest.mark.realtime
def test_the_whole_swap(tmp_path, spy, start):
    folder, bus = tmp_path / "run", ["--interface", "slcan", "--channel", tmp_path / "can"]
    (tmp_path / "p.yaml").write_text(AT_100_HZ)
    at_rest = sets("vehicle=hatch", "chassis.initial_speed=0")
    start(*VD, "can", "emulate", "straight_running", "--map", "vd_sensors", *bus, *at_rest)
    wait_until((tmp_path / "can").exists)
    for topic in (*COMMANDS, "sensors/wheels", "state/chassis"):
        spy.watch(topic)
    stick = Joy(axes=[0.0, 1.0, 0.0, 0.2], buttons=[0, 0, 0, 0, 1])
    joystick = spy.repeat("joy", stick)
    options = ["--vehicle", "hatch", "--params-file", tmp_path / "p.yaml", "--split", 2, *bus]
    with Running([*VD, "car", *options, "--out", folder], folder) as car:
        spy.reports("traction_limiter", "running")
        spy.reports("can_driver", "not armed")
        time.sleep(1)
        assert not any(spy.seen[topic] for topic in COMMANDS)
        assert max(wheels.spin.max() for wheels in spy.seen["sensors/wheels"]) < 0.3

        wait_until(lambda: spy.call("arm").success, 30)
        moving = spy.next("state/chassis", lambda chassis: chassis.vx > 5.8)
        assert moving.yaw_rate > 0.1
        whole = len(list((folder / "bag").glob("*.mcap")))
        wait_until((folder / f"bag/bag_{whole}.mcap").exists)
        car.nodes["recorder"].kill()
        stick.axes[1] = 0.5
        spy.next("state/chassis", lambda chassis: chassis.vx < 3.1)
        assert "recorder died of signal 9" in car.output

        stick.axes[1] = 1.0
        spy.next("command/wheels", lambda command: command.drive_torque.max() > 300)
        car.nodes["teleop"].kill()
        cut = spy.next("command/wheels", lambda command: command.brake_torque.sum() > 300)
        assert seconds(cut) - seconds(spy.seen["command/steer"][-1]) < 0.5 + 0.5
        start(*VD, "node", "teleop", folder / "scenario.yaml")
        spy.next("state/chassis", lambda chassis: abs(chassis.vx) < 0.1)
        spy.next("state/chassis", lambda chassis: chassis.vx > 1)

        joystick.cancel()  # the dead man
        spy.next("state/chassis", lambda chassis: abs(chassis.vx) < 0.1)
        assert spy.call("disarm").success
        spy.reports("can_driver", "not armed")
        sent = len(spy.seen["command/wheels"])
        time.sleep(0.3)
        assert len(spy.seen["command/wheels"]) == sent
        car.nodes["estimator"].kill()
        spy.publisher("command/wheels")
        spy.reports("speed_pattern", "no valid message from estimator")
        refusal = spy.call("arm").message
        assert "estimator is not running" in refusal and "/spy, /traction_limiter" in refusal
        car.process.send_signal(signal.SIGINT)
        assert car.process.wait(30) == 1 and not car.survivors()
    assert whole >= 2 and (run := load(folder)).signals["state/chassis.vx"].peak > 5.8
    assert any(note.endswith("the car was armed.") for note in run.notes)

    recorded = messages(folder, whole)
    node = "from vd_control.speed_pattern import BLOCK; BLOCK.main()"
    remaps = ["-r", "__ns:=/replay", "-r", "request/speed:=teleop/request/speed"]
    given = [
        "--params-file",
        tmp_path / "p.yaml",
        "-p",
        "vehicle:=hatch",
        "-p",
        "use_sim_time:=true",
    ]
    start(sys.executable, "-c", node, "--ros-args", *remaps, *given)
    spy.reports("replay/speed_pattern", "waiting for /clock")
    spy.watch("replay/reference/speed", TOPICS["reference/speed"])
    spy.watch("replay/command/wheels", TOPICS["command/wheels"])
    armed = next(t for t, data in recorded["/command/wheels"])
    later = {name: [(t, data) for t, data in got if t >= armed] for name, got in recorded.items()}
    play(spy, later, ["state/chassis", "state/wheels", "teleop/request/speed"])
    then = [layout(TOPICS["reference/speed"]).decode(data) for _, data in later["/reference/speed"]]
    stamps, speeds = [stamp / 1e9 for stamp, _ in then], [row[0] for _, row in then]
    again = spy.seen["replay/reference/speed"]
    expected = np.interp([seconds(m) for m in again], stamps, speeds)
    assert len(again) > len(then) / 2 and [m.speed for m in again] == pytest.approx(
        expected, abs=0.3
    )
    assert max(command.drive_torque.max() for command in spy.seen["replay/command/wheels"]) > 100


@pytest.mark.usefixtures("domain")
def test_vd_car_refuses_bad_input_with_one_line(tmp_path):
    done = vd("car", "--vehicle", "hatch", "--split", "0", cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n"), list(tmp_path.iterdir())) == (2, 1, [])
