"""Faults on a running real-time graph. Times are those of the messages' own stamps."""

import heapq
import random
import signal
import sys
import time
from math import nan

import numpy as np
import pytest

from helpers import VD, Running, documented_driver, report_of, sets, wait_until
from spy import seconds
from vd_core.ros.link import message_class
from vd_core.topics import TOPICS
from vd_msgs.msg import SpeedRequest

pytestmark = pytest.mark.realtime
TIMEOUT, SLACK = 0.1, 0.1  # the stated timeout, and room for periods and scheduling
AT_100_HZ = ["wheel_slip.period=0.01", "nodes.traction_limiter={period: 0.01}"]


def driving(message):
    return message.torque[0] > 50


@pytest.mark.alone
def test_each_fault_ends_in_the_safe_state_and_is_named(tmp_path, spy, start):
    folder = tmp_path / "run"
    cruise = sets(
        *AT_100_HZ,
        "duration=200",
        "driver.speed=15",
        "wheel_slip.initial_speed=15",
        "wheel_slip.grade=0.05",
    )
    for topic in ("state/wheels", "command/wheels", "reference/speed"):
        spy.watch(topic)

    def drive_is_cut_after(last):
        cut = spy.next("state/wheels", lambda wheels: wheels.torque[0] < 5)
        assert seconds(cut) - seconds(spy.seen[last][-1]) < TIMEOUT + SLACK

    with Running(
        [*VD, "run", "speed_step", "--realtime", "--out", folder, *cruise], folder
    ) as graph:
        spy.next("state/wheels", driving)
        graph.nodes["traction_limiter"].send_signal(signal.SIGSTOP)
        drive_is_cut_after("command/wheels")
        spy.reports("wheel_slip", "command/wheels: no valid message from traction_limiter")
        resumed = len(spy.seen["state/wheels"])
        graph.nodes["traction_limiter"].send_signal(signal.SIGCONT)
        assert int(spy.reports("wheel_slip", "running")["command/wheels: timeouts"]) > 0
        spy.next("state/wheels", driving)
        since = spy.seen["state/wheels"][resumed:]
        torque, stamps = [wheels.torque[0] for wheels in since], list(map(seconds, since))
        periods = np.maximum(np.diff(stamps) / 0.01, 1)  # a busy machine skips some messages
        assert (np.diff(torque) / periods).max() < 0.5 * max(torque)
        assert int(spy.reports("traction_limiter", "running")["missed deadlines"]) > 10

        graph.nodes["speed_pattern"].kill()
        drive_is_cut_after("reference/speed")
        spy.reports("traction_limiter", "no valid message from speed_pattern")
        start(*VD, "node", "speed_pattern", folder / "scenario.yaml")
        spy.next("state/wheels", driving)

        timer = spy.repeat("request/speed", SpeedRequest(speed=nan))
        assert int(spy.reports("speed_pattern", "speed is nan")["request/speed: non-finite"]) > 0
        spy.next("state/wheels", driving)
        timer.cancel()

        refused = spy.set_parameter("speed_pattern", "tracking.gain", -1.0)
        assert not refused.successful and "greater than or equal to 0" in refused.reason
        assert spy.set_parameter("wheel_slip", "grade", 0.2).successful
        spy.next("reference/speed", lambda reference: reference.disturbance > 1800)

        assert spy.call("traction_limiter/disable").success
        spy.reports("traction_limiter", "disabled")
        spy.next("state/wheels", driving)
        assert spy.call("speed_pattern/disable").success
        spy.next("state/wheels", lambda wheels: wheels.torque[0] < 5)
        assert all(
            spy.call(name).success for name in ("speed_pattern/enable", "traction_limiter/enable")
        )
        spy.next("state/wheels", driving)
        assert spy.call("speed_pattern/reset").success
        spy.next("reference/speed", lambda reference: abs(reference.disturbance) < 300)

        spy.watch("imu", "sensor_msgs/msg/Imu")
        spy.watch("markers", "visualization_msgs/msg/MarkerArray")
        spy.watch("joint_states", "sensor_msgs/msg/JointState")
        assert spy.next("imu").linear_acceleration.z == pytest.approx(9.81)
        assert len(spy.next("markers").markers) == 9
        assert "wheel_fl" in spy.next("joint_states").name

        graph.nodes["wheel_slip"].kill()
        cut = spy.next("command/wheels", lambda command: not command.drive_torque.any())
        assert seconds(cut) - seconds(spy.seen["state/wheels"][-1]) < TIMEOUT + SLACK
        spy.reports("traction_limiter", "no valid message from wheel_slip")
        graph.process.terminate()
        assert graph.process.wait(60) == 1 and not graph.survivors()
    notes = " ".join(report_of(folder)["notes"])  # no error hides a later one
    for silent in ("traction_limiter", "speed_pattern"):
        assert f"no valid message from {silent}" in notes
    assert "speed is nan" in notes


def test_control_goes_on_through_loss_and_jitter(tmp_path, spy, start):
    """Every topic to and from the plant loses a tenth of its messages and is up to 5 ms late."""
    folder, chance, queue, remaps = tmp_path / "run", random.Random(1), [], []
    for topic in ("state/chassis", "state/wheels", "command/wheels"):
        kind, far = message_class(TOPICS[topic]), f"far/{topic}"
        source, target = (far, topic) if topic.startswith("state") else (topic, far)
        publisher = spy.node.create_publisher(kind, target, 5)

        def delay(data, publisher=publisher):
            if chance.random() > 0.1:
                heapq.heappush(
                    queue, (time.monotonic() + chance.uniform(0, 0.005), data, publisher)
                )

        spy.node.create_subscription(kind, source, delay, 5, raw=True)
        remaps += ["-r", f"{topic}:={far}"]

    def deliver():
        while queue and queue[0][0] <= time.monotonic():
            _, data, publisher = heapq.heappop(queue)
            publisher.publish(data)

    spy.node.create_timer(0.002, deliver)
    options = [
        "--realtime",
        "--external",
        "wheel_slip",
        "--out",
        folder,
        *sets("wheel_slip.period=0.005", AT_100_HZ[1]),
    ]
    run = start(*VD, "run", "traction_road_change", *options)
    wait_until((folder / "graph.json").exists)
    start(
        sys.executable,
        "-m",
        "vd_core.ros.node",
        "--ros-args",
        "-r",
        "__node:=wheel_slip",
        "-p",
        f"graph:={folder}/graph.json",
        *remaps,
    )
    assert run.wait(120) == 0
    assert report_of(folder)["metrics"]["friction_use_pct"] > 90


@pytest.mark.usefixtures("domain")
def test_the_driver_in_the_docs_works_in_place_of_our_plant_though_a_topic_is_late(tmp_path, start):
    """Its chassis state begins only once the run has said that it waits for that."""
    log, folder, publish = tmp_path / "log", tmp_path / "run", "self.chassis.publish(chassis)"
    late = f"if 'connected to state/chassis' in open({str(log)!r}).read(): {publish}"
    command = ["run", "speed_step", "--realtime", "--external", "wheel_slip", "--out", folder]
    with log.open("w") as output:
        start(sys.executable, "-c", documented_driver().replace(publish, late))
        status = start(*VD, *command, stdout=output, stderr=output).wait(120)
    said, found = log.read_text(), report_of(folder)["metrics"]
    assert status == 0 and "speed_pattern is not yet connected" in said and "odom" not in said, said
    assert found["speed_error_peak"] < 0.1 and found["speed_end"] == pytest.approx(10, abs=0.05), (
        said
    )


def test_a_controller_runs_with_no_scenario(spy, start):
    command = "from vd_control.traction_limiter import BLOCK; BLOCK.main()"
    start(
        sys.executable, "-c", command, "--ros-args", "-p", "vehicle:=inoue_ev", "-p", "period:=0.01"
    )
    spy.reports("traction_limiter", "upstream/command/wheels: no valid message")
    assert spy.set_parameter("traction_limiter", "gain", 2).successful
    assert not spy.set_parameter("traction_limiter", "period", 0.02).successful
