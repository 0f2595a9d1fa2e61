"""`vd.run` and `vd.analyze`, as a notebook or a test calls them."""

import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pytest

import vd
from helpers import ROOT, messages, report_of, sets, wait_until
from helpers import vd as command
from vd_core import load_vehicle
from vd_plant import driver
from vd_runner.processes.supervisor import start_process

SHORT = {"duration": 1}


def test_a_run_gives_what_the_command_saves_and_leaves_nothing(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    result = vd.run("braking_step_240", {"chassis_lq.mode": "passive", "vehicle.mass": 1200})
    assert not list(tmp_path.iterdir()) and capfd.readouterr() == ("", "")

    changes = sets("chassis_lq.mode=passive", "vehicle.mass=1200")
    done = command("run", "braking_step_240", "--direct", "--out", "run", *changes)
    saved = report_of(tmp_path / "run")
    assert (result.verdict, result.status) == ("fail", done.returncode)
    assert result.metrics == saved["metrics"] == vd.analyze("run").metrics
    assert [check.status for check in result.checks] == [c["status"] for c in saved["checks"]]
    assert done.stdout.startswith(repr(result))


def test_signals_come_with_their_times_and_units():
    result = vd.run("braking_step_240", SHORT)
    speed = result.signals["state/chassis.vx"]
    assert speed.time == pytest.approx(0.002 * np.arange(501)) and set(speed.value) == {66.667}
    assert (result.units["state/chassis.vx"], result.units["roll_peak_deg"]) == ("m/s", "deg")
    assert dict(result.signals).keys() == result.table().keys() - {"time"}
    columns = result.table("state/wheels.load", rate=10)
    assert [len(values) for values in columns.values()] == [11] * 5


def test_metrics_do_not_follow_the_number_of_threads():
    from threadpoolctl import threadpool_limits

    found = []
    for threads in (1, 2):
        with threadpool_limits(threads):
            found.append(vd.run("steady_circle").metrics)
    assert found[0] == found[1]


def test_values_can_be_whatever_a_notebook_holds(tmp_path):
    (tmp_path / "car: #1.yaml").write_text("extends: compact\nmass: 1234")
    steering = np.column_stack([[0, 0.5], [0, 0.1 + 0.2]])
    changes = {
        "vehicle": tmp_path / "car: #1.yaml",
        "duration": np.float32(0.5),
        "driver.steering": steering,
        "chassis": {"initial_speed": np.int64(20), "frozen_speed": np.False_},
        "chassis_lq.rudder_gains": (1, 1e-9),
        "checks": None,
        "description": "null",
    }
    settings = vd.run("braking_step_240", changes).settings
    nodes = settings["nodes"]
    assert (settings["vehicle"]["mass"], settings["description"]) == (1234, "null")
    assert nodes["driver"]["steering"] == steering.tolist()
    assert (nodes["chassis"]["initial_speed"], nodes["chassis_lq"]["rudder_gains"][1]) == (20, 1e-9)


def test_a_vehicle_can_be_given_as_an_object_and_overrides_as_text():
    by_object = vd.run("step_steer", {"vehicle": load_vehicle("van"), "duration": 0.1})
    assert by_object.settings == vd.run("step_steer", ["vehicle=van", "duration=0.1"]).settings


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"scenario": "braking_step"}, "did you mean"),
        ({"scenario": None}, "scenario: should be a name or a path"),
        ({"overrides": {"chassis_lq.mod": "xyz"}}, "did you mean 'mode'"),
        ({"overrides": {"duration": np.nan}}, "finite"),
        ({"overrides": {"duration": object()}}, "duration: cannot use this value"),
        ({"overrides": [("duration", 1)]}, "overrides: should be a dict"),
        ({"mode": "lock_step"}, "did you mean 'lockstep'"),
        ({"external": "chassis"}, "simulates every node"),
        ({"out": ROOT}, "already holds files"),
        ({"scenario": "~draft.yaml"}, "no scenario or file"),
        ({"external": 3}, "external: should be a name"),
        ({"out": ""}, "out: should be a name or a path"),
    ],
)
def test_bad_input_is_named_and_nothing_is_made(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(vd.InputError, match=message):
        vd.run(**{"scenario": "braking_step_240", "out": "run"} | arguments)
    assert not list(tmp_path.iterdir())


def test_a_misspelt_name_is_answered_with_the_right_one():
    result = vd.run("braking_step_240", SHORT)
    for names, wrong, right in (
        (result.metrics, "ay_peek", "'ay_peak'"),
        (result.signals, "state/chassis.yawrate", "'state/chassis.yaw_rate'"),
        (result.signals, "state/wheels.load", r"state/wheels.load\[0\]"),
    ):
        assert wrong not in names and names.get(wrong) is None
        with pytest.raises(KeyError, match=right):
            names[wrong]


def test_threads_and_forks_can_read_one_result_at_once():
    result = vd.run("braking_step_240")

    def peaks(_=None):
        return [each.peak for each in result.signals.values()]

    expected = peaks()
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(peaks, range(8))) == [expected] * 8
    forks = [
        get_context("fork").Process(
            target=lambda: sys.exit(any(peaks() != expected for _ in "abcde"))
        )
        for _ in range(2)
    ]
    for fork in forks:
        fork.start()
    for fork in forks:
        fork.join(60)
    assert [fork.exitcode for fork in forks] == [0, 0]


@pytest.mark.parametrize("duration", [0.01, 1])  # in memory, and in a file
def test_a_result_can_go_to_another_process(duration):
    result = vd.run("speed_step", {"duration": duration})
    twin = pickle.loads(pickle.dumps(result))
    assert (twin.metrics, twin.baseline.metrics) == (result.metrics, result.baseline.metrics)
    assert np.array_equal([*twin.table().values()], [*result.table().values()])


def test_a_table_takes_a_list_and_names_what_it_cannot_take():
    result = vd.run("braking_step_240", SHORT, namespace=None)
    assert list(result.table(["state/chassis.vx"], "state/chassis.vy"))[2] == "state/chassis.vy"
    with pytest.raises(vd.InputError, match="table: should be a name"):
        result.table("state/chassis", 100)
    with pytest.raises(vd.MissingSignalError, match="no samples from 100 s"):
        result.signals["state/chassis.vx"].between(100)


def test_a_block_of_the_program_itself_is_refused_on_ros(monkeypatch):
    monkeypatch.setattr(sys.modules["__main__"], "BLOCK", driver.BLOCK, raising=False)
    with pytest.raises(vd.InputError, match="cannot import __main__"):
        vd.run("braking_step_240", {"driver.block": "__main__"}, mode="lockstep")


def test_ctrl_c_while_the_nodes_start_is_no_run_error(monkeypatch):
    def start_and_interrupt(*arguments):
        signal.raise_signal(signal.SIGINT)
        return start_process(*arguments)

    monkeypatch.setattr("vd_runner.processes.supervisor.start_process", start_and_interrupt)
    with pytest.raises(KeyboardInterrupt):
        vd.run("braking_step_240", mode="lockstep")


def test_a_run_that_diverges_is_a_result():
    result = vd.run("braking_step_240", {"chassis.period": 0.1, "chassis.step": 0.1})
    assert (result.verdict, result.status) == ("broken", 1) and "diverged" in repr(result)


def test_a_report_can_be_saved_afterwards_but_over_nothing(tmp_path):
    result = vd.run("braking_step_240", SHORT)
    assert "Yaw rate" in result.save_report(tmp_path).read_text()
    assert report_of(tmp_path)["metrics"] == result.metrics
    with pytest.raises(vd.InputError, match="already holds files"):
        result.save_report(tmp_path)


def test_a_recording_can_be_judged_by_other_checks(tmp_path):
    assert vd.run("braking_step_240", SHORT, out=tmp_path).folder == tmp_path
    again = vd.analyze(tmp_path, {"checks.speed_peak.max": 60})
    assert [c.metric for c in again.checks if c.status == "fail"] == ["speed_peak"]


@pytest.mark.processes
def test_lockstep_gives_the_direct_result_with_a_block_that_only_this_process_finds(example):
    scenario = example(ROOT / "examples/yaw_damper")
    changes = SHORT | {"variants": {"none": ["yaw_damper.gain=0"]}, "baseline": "none"}
    ros, direct = (vd.run(scenario, changes, mode=m) for m in ("lockstep", "direct"))
    assert (ros.metrics, ros.checks, ros.folder) == (direct.metrics, direct.checks, None)
    assert ros.baseline.metrics == direct.baseline.metrics != direct.metrics
    for name, expected in direct.signals.items():
        if "covariance" not in name:  # which no bag is read for
            assert np.array_equal(ros.signals[name].value, expected.value), name
            assert ros.units[name] == direct.units[name]


@pytest.mark.processes
def test_ctrl_c_ends_a_loop_of_runs_and_keeps_the_bag(tmp_path, start):
    loop = "import vd\nfor out in 'ab': vd.run('braking_step_240', {'duration': 3000}, out=out)"
    script = start(sys.executable, "-c", loop, cwd=tmp_path, stderr=subprocess.DEVNULL)
    bag = Path(tmp_path, "a/bag/bag_0.mcap")
    wait_until(lambda: bag.exists() and bag.stat().st_size > 40_000)
    script.send_signal(signal.SIGINT)
    assert script.wait(60) != 0 and not (tmp_path / "b").exists()
    assert "stopped at" in report_of(tmp_path / "a")["failure"] and messages(tmp_path / "a")
