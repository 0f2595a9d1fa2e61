"""What a real-time run records, and when it is no pass."""

import signal
import sys
import time
from math import nan

import pytest
import yaml
from rclpy.qos import qos_profile_sensor_data
from rosbags.highlevel import AnyReader
from sensor_msgs.msg import BatteryState

from helpers import VD, Running, documented_driver, report_of, sets, vd
from spy import seconds
from vd_analysis import load
from vd_core.ros.health import ERROR, WARN
from vd_msgs.msg import SpeedRequest
from vd_runner.recorder.troubles import MAX_NOTES, Troubles
from vd_runner.scenario import load_scenario

CRUISE = ["wheel_slip.period=0.01", "driver.speed=2", "checks=null", "baseline=null"]
CRUISE += [f"{node}.input_timeout=0.5" for node in ("driver", "wheel_slip", "speed_pattern")]


def cruising(folder, duration, *more):
    command = ["run", "speed_step", "--realtime", "--out", folder, *more]
    return Running([*VD, *command, *sets(*CRUISE, f"duration={duration}")], folder)


@pytest.mark.realtime  # a message that waits 50 ms to be read is no longer too far ahead
@pytest.mark.usefixtures("domain")
def test_a_driver_whose_clock_is_ahead_breaks_the_run_and_the_skew_is_named(tmp_path, start):
    ahead = "(now + rclpy.duration.Duration(seconds=0.15)).to_msg()"
    start(sys.executable, "-c", documented_driver().replace("now.to_msg()", ahead))
    options = ["--external", "wheel_slip", "--out", tmp_path, *sets("duration=1.5")]
    assert vd("run", "speed_step", "--realtime", *options).returncode == 1
    report = report_of(tmp_path)
    assert report["verdict"] == "broken" and "speed_pattern never acted" in report["failure"]
    assert "s ahead (clock skew)" in report["failure"]
    assert load(tmp_path).topics["/state/chassis"].count > 50  # rejected, and yet recorded


@pytest.mark.processes
def test_a_controller_that_was_paused_is_no_pass(tmp_path, spy):
    folder, quick = tmp_path / "run", sets("duration=4", "chassis.period=0.01", "checks=null")
    with Running(
        [*VD, "run", "braking_step_240", "--realtime", "--out", folder, *quick], folder
    ) as graph:
        graph.nodes["chassis_lq"].send_signal(signal.SIGSTOP)
        time.sleep(2)
        graph.nodes["chassis_lq"].send_signal(signal.SIGCONT)
        assert graph.process.wait(60) == 1
    assert "no valid message from chassis_lq" in report_of(folder)["failure"]
    assert "[ERROR]" in graph.output and "[chassis_lq]: it was held up for" in graph.output


@pytest.mark.realtime
def test_a_node_that_dies_in_the_last_moment_is_flagged(tmp_path, spy, start):
    """It is nobody's child and nobody times out, so only its silence after the end can tell."""
    folder = tmp_path / "run"
    spy.watch("state/chassis")
    node = start(*VD, "node", "driver", "speed_step", "--realtime", *sets(*CRUISE, "duration=2"))
    with cruising(folder, 2, "--external", "driver") as graph:
        end = seconds(spy.seen["state/chassis"][0]) + 2
        time.sleep(end - 0.08 - time.time())
        node.kill()
        assert graph.process.wait(60) == 1
    assert "driver has been silent since t = 1." in report_of(folder)["failure"]


@pytest.mark.realtime
def test_a_request_by_hand_is_obeyed_and_the_record_is_as_it_happened(tmp_path, spy):
    folder, began = tmp_path / "run", time.time_ns()
    spy.watch("reference/speed")
    spy.repeat("/battery", BatteryState(voltage=400.0), qos=qos_profile_sensor_data)
    with cruising(folder, 5, "--topic", "/battery", "--topic", "absent") as graph:
        by_hand = spy.repeat("request/speed", SpeedRequest(speed=5.0), period=1.0)
        spy.next("reference/speed", lambda reference: reference.target == 5)
        obeyed = len(spy.seen["reference/speed"])
        spy.repeat("request/speed", SpeedRequest(speed=nan), qos=qos_profile_sensor_data)
        assert spy.set_parameter("speed_pattern", "jerk_limit", 0.5).successful
        assert graph.process.wait(60) == 0, graph.output
        by_hand.cancel()
    assert {reference.target for reference in spy.seen["reference/speed"][obeyed:]} == {5}
    assert graph.output.count("[speed_pattern]: request/speed: obeying") == 1
    assert graph.output.count("[speed_pattern]: request/speed: rejecting non-finite") == 1

    with AnyReader([folder / "bag"]) as bag:
        read = [(c.topic, t, bag.deserialize(data, c.msgtype)) for c, t, data in bag.messages()]
    unstamped = [
        (t, m.speed) for topic, t, m in read if topic == "/request/speed" and not m.header.stamp.sec
    ]
    assert all(began < t < time.time_ns() for t, _ in unstamped)
    assert {str(speed) for _, speed in unstamped} == {"5.0", "nan"}
    ages = [t / 1e9 - seconds(m) for topic, t, m in read if topic == "/state/chassis"]
    assert 0 < sorted(ages)[len(ages) // 2] < 0.005  # receive times, and not those of a poll
    changed = [
        p.name for topic, _, m in read if topic == "/parameter_events" for p in m.changed_parameters
    ]
    assert changed == ["jerk_limit"]
    assert {"/battery", "/robot_description"} <= {topic for topic, _, _ in read}
    listed = yaml.safe_load((folder / "bag/metadata.yaml").read_text())[
        "rosbag2_bagfile_information"
    ]
    offers = {
        entry["topic_metadata"]["name"]: {
            (qos["reliability"], qos["durability"])
            for qos in entry["topic_metadata"]["offered_qos_profiles"]
        }
        for entry in listed["topics_with_message_count"]  # a topic's last entry has them all
    }
    assert (
        offers["/battery"] == {("best_effort", "volatile")} and len(offers["/request/speed"]) == 3
    )

    assert (
        load_scenario(folder / "scenario.yaml").settings["nodes"]["speed_pattern"]["jerk_limit"]
        == 0.5
    )
    notes = " ".join(report_of(folder)["notes"])
    assert "jerk_limit changed from 1.0 to 0.5" in notes and "Nobody published absent" in notes
    requests = load(folder).signals["request/speed.speed"]
    assert requests.time.min() > -0.1 and requests.time.max() < 5.1


@pytest.mark.processes
def test_the_saved_scenario_has_what_a_lockstep_node_was_really_given(tmp_path, spy, start):
    short = sets("duration=0.5")
    (file := tmp_path / "p.yaml").write_text("speed_pattern: {ros__parameters: {jerk_limit: 0.5}}")
    start(*VD, "node", "speed_pattern", "speed_step", *short, "--params-file", file)
    vd("run", "speed_step", "--external", "speed_pattern", "--out", tmp_path / "run", *short)
    saved = yaml.safe_load((tmp_path / "run/scenario.yaml").read_text())
    assert saved["nodes"]["speed_pattern"]["jerk_limit"] == 0.5


def test_a_standing_error_hides_no_later_one_and_a_flood_hides_no_other_node():
    troubles, odom = Troubles(), (ERROR, "odom: no valid message within 0.1 s")
    for tick in range(1000):
        troubles.hear("driver", [odom, *[(ERROR, f"late by {tick} ms")] * (tick % 100 == 99)], tick)
        troubles.hear("noisy", [(WARN, f"code_{tick}")], tick)
    troubles.hear("noisy", [(ERROR, "on fire")], 1000)
    notes = troubles.notes()
    assert "At 99.0 s, driver reported: late by 99 ms (and 9 more times)" in notes
    assert len(notes) == MAX_NOTES + 4 and notes[-1].endswith("on fire")
    assert [error.split()[0] for error in troubles.first_errors()] == ["driver", "noisy"]


def test_an_error_from_before_the_start_counts_only_if_it_lasts():
    troubles, left_over = Troubles(), [(ERROR, "command/wheels: no valid message")]
    for now in (-1, 0.5, 1.1):
        troubles.hear("can_driver", left_over, now)
    assert not troubles.first_errors()
    troubles.hear("can_driver", left_over, 2)
    assert troubles.first_errors()
