"""`vd run` as a user meets it, with real processes over DDS."""

import re
import resource
import signal
import subprocess
import sys

import pytest
import yaml
from rosbags.highlevel import AnyReader

from helpers import VD, Running, direct_messages, messages, report_of, sets, vd, wait_until
from vd_analysis import load

pytestmark = pytest.mark.processes
SHORT = sets("duration=2", "driver.steering=[[0.5, 0], [0.5, 0.3]]")


def endless(folder, *options):
    command = ["run", "braking_step_240", "--out", folder, *sets("duration=3000", "timeout=2")]
    return Running([*VD, *command, *options], folder)


def assert_whole(folder):
    listed = yaml.safe_load((folder / "bag/metadata.yaml").read_text())[
        "rosbag2_bagfile_information"
    ]
    assert sum(map(len, messages(folder).values())) == listed["message_count"] > 0


def test_lockstep_gives_the_direct_bytes_while_both_cores_are_busy(tmp_path):
    """Periods that do not divide one another make the order of steps matter."""
    options = [*SHORT, *sets("chassis_lq.period=0.003", "driver.period=0.007")]
    hog = [
        sys.executable,
        "-c",
        "import time\nend = time.time() + 200\nwhile time.time() < end: pass",
    ]
    hogs = [subprocess.Popen(hog) for _ in range(2)]
    try:
        done = vd("run", "braking_step_240", "--out", tmp_path / "ros", *options)
    finally:
        for process in hogs:
            process.kill()
            process.wait()
    assert done.returncode == 0, done.stderr
    assert messages(tmp_path / "ros") == direct_messages(tmp_path / "ros/scenario.yaml")


def test_a_normal_end_leaves_a_whole_bag_and_no_process(tmp_path):
    folder = tmp_path / "a run: #1"
    command = [*VD, "run", "braking_step_240", "--out", folder, *sets("duration=7")]
    with Running(command, folder) as graph:
        assert set(graph.nodes) == {"driver", "chassis", "chassis_lq", "recorder"}
        assert graph.process.wait(200) == 0, graph.output
        assert not graph.survivors()
    assert report_of(folder)["verdict"] == "pass"
    stamps = [stamp for stamp, _ in messages(folder)["/state/chassis"]]
    assert stamps == list(range(0, 7_000_000_001, 2_000_000))
    with AnyReader([folder / "bag"]) as bag:
        read = [(c.topic, bag.deserialize(data, c.msgtype)) for c, _, data in bag.messages()]
    assert len(read) == sum(map(len, messages(folder).values()))
    assert [message.vx for topic, message in read if topic == "/state/chassis"] == [66.667] * 3501


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("mode", [[], ["--direct"]])
def test_an_interrupted_run_keeps_a_whole_bag(tmp_path, number, mode):
    with endless(tmp_path / "run", *mode) as graph:
        graph.process.send_signal(number)
        assert graph.process.wait(60) == 1
        assert not graph.survivors()
    assert "Traceback" not in graph.output
    assert "stopped at" in load(graph.folder).failure
    assert_whole(graph.folder)


def test_no_node_outlives_a_killed_vd(tmp_path):
    with endless(tmp_path / "run") as graph:
        graph.process.kill()
        wait_until(lambda: not graph.survivors(), 30)
    assert_whole(graph.folder)


@pytest.mark.parametrize("node", ["chassis_lq", "recorder"])
@pytest.mark.parametrize(("number", "fate"), [(signal.SIGKILL, "died"), (signal.SIGSTOP, "hangs")])
def test_a_dead_or_hung_node_ends_the_run_by_name(tmp_path, node, number, fate):
    with endless(tmp_path / "run") as graph:
        graph.nodes[node].send_signal(number)
        assert graph.process.wait(40) == 1
        assert not graph.survivors()
    assert f"{node} {fate}" in graph.output
    if node != "recorder":
        assert f"{node} {fate}" in report_of(graph.folder)["failure"]
        assert_whole(graph.folder)
    elif fate == "died":
        run = load(graph.folder)
        assert run.signals["state/chassis.vx"].time[-1] > 0 and "cut off" in run.notes[0]


def test_a_full_disk_ends_the_run_and_leaves_a_readable_bag(tmp_path):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, 1_000_000))

    done = vd("run", "braking_step_240_falling", "--out", tmp_path, preexec_fn=limit_file_size)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    saved = float(re.search(r"cut off, and readable up to about t = ([\d.]+)", done.stderr)[1])
    assert saved <= load(tmp_path).signals["state/chassis.vx"].time[-1] + 0.002 < saved + 1


def test_divergence_names_the_time_and_signal_and_keeps_the_bag(tmp_path):
    failures = []
    for name, mode in (("ros", []), ("direct", ["--direct"])):
        coarse = sets("chassis.period=0.1", "chassis.step=0.1")
        done = vd("run", "braking_step_240", *mode, *coarse, "--out", tmp_path / name)
        assert done.returncode == 1
        failures += re.findall(r"diverged at t = [\d.]+ s: state/\w+\.\w+.*", done.stderr)
        assert_whole(tmp_path / name)
    assert len(failures) == 2 and failures[0] == failures[1]


@pytest.mark.parametrize("override", ["chassis.stpe=1", "vehicle.mass=-1", "vehicle.mass=.nan"])
def test_bad_input_is_refused_before_anything_starts(tmp_path, override):
    done = vd("run", "braking_step_240", "--set", override, cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n"), list(tmp_path.iterdir())) == (2, 1, [])


def test_a_run_is_never_written_over(tmp_path):
    command = ["run", "braking_step_240", "--direct", "--no-record", "--out", tmp_path]
    assert vd(*command, *sets("chassis_lq.mode=passive")).returncode == 1
    assert vd(*command).returncode == 2
    assert report_of(tmp_path)["verdict"] == "fail"
    assert not (tmp_path / "bag").exists()


@pytest.mark.parametrize(
    "scenario", ["traction_road_change", "emergency_stop", "afs_lane_change", "full_vehicle"]
)
def test_lockstep_and_direct_agree(tmp_path, scenario):
    done = vd("run", scenario, "--out", tmp_path, *sets("duration=2.5"))
    assert report_of(tmp_path)["failure"] is None, done.stderr
    assert messages(tmp_path) == direct_messages(scenario, "duration=2.5")
