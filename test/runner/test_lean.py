"""Runs that keep only what is needed, against runs that keep everything."""

import pickle

import numpy as np
import pytest

import vd
from helpers import report_of, sets
from vd_analysis.report.limits import figures_of
from vd_bringup.cli import main
from vd_runner import keeper, lean
from vd_runner.direct import DirectRun, run_direct
from vd_runner.scenario import load_scenario

WEAVING = ["duration=90", "driver.sine={amplitude: 0.1, frequency: 0.7, start: 20, cycles: 45}"]
SPOILER = """
from vd_core import Block, Messages, Parameters, Record, topic

class Inputs(Messages):
    chassis = topic("state/chassis")

class Outputs(Messages):
    target = topic("reference/yaw")

def setup(parameters: Parameters, car):
    return parameters, Record()

def step(time: float, config: Parameters, state: Record, inputs: Inputs, outputs: Outputs):
    outputs.target.yaw_rate = 0.1
    outputs.target.yaw_moment = time if time < 41 else float("nan")
    {}

BLOCK = Block("spoiler", setup, step)
"""


@pytest.fixture
def repeats(monkeypatch):
    """The scenarios that had to be run again."""
    seen = []
    monkeypatch.setattr(lean, "_learnt", {})
    monkeypatch.setattr(keeper, "DirectRun", lambda each: seen.append(each) or DirectRun(each))
    return seen


@pytest.fixture(scope="module")
def whole():
    return run_direct(load_scenario("braking_step_120", WEAVING))


def assert_same(signal, other):
    assert np.array_equal(signal.time, other.time) and np.array_equal(signal.value, other.value)


def test_the_command_gives_the_same_result_and_peaks_from_one_run(whole, repeats, tmp_path):
    out = tmp_path / "run"
    main(["run", "braking_step_120", "--direct", "--no-record", *sets(*WEAVING), "--out", str(out)])
    report = report_of(out)
    assert (report["metrics"], report["verdict"]) == (whole.as_json()["metrics"], whole.verdict)

    result = lean.run_for_report(load_scenario("braking_step_120", WEAVING))
    drawn = result.run.signals.for_drawing()
    assert len(next(drawn.pieces("state/chassis.roll")).time) < 10_000
    for ours, theirs in zip(figures_of(result), figures_of(whole), strict=True):
        assert (ours.title, ours.limits) == (theirs.title, theirs.limits)
        combined = ours.x_label or ours.title == "Tyre use"
        for line, full in zip(ours.lines, theirs.lines, strict=True):
            assert np.ptp(line.y) == pytest.approx(np.ptp(full.y), rel=0.01 * bool(combined), abs=0)
    assert not repeats


@pytest.mark.parametrize("buckets", [3, 70, 2000])
def test_an_outline_holds_true_samples_with_the_ends_and_extremes(whole, buckets, monkeypatch):
    monkeypatch.setattr("vd_runner.outline.MOST_BUCKETS", buckets)
    run = DirectRun(load_scenario("braking_step_120", WEAVING))
    names = {"command/steer": "angle", "state/chassis": "vx", "command/wheels": "drive_torque[0]"}
    run.outline({topic: [0] for topic in names}, 20_000_000)
    run.keep({})
    assert not any(rows.size for batch in run for _, rows in batch.values())
    for topic, field in names.items():
        outline, full = run.outline_of(topic, 0), whole.run.signals[f"{topic}.{field}"]
        assert len(outline.time) <= 10 * buckets + 1
        assert np.diff(outline.time).max() < max(0.021, 90 / (3 * buckets))
        assert np.isin(outline.time, full.time).all()
        assert np.array_equal(outline.value, full.at(outline.time))
        assert (outline.time[0], outline.time[-1]) == (0, 90)
        assert (outline.value.min(), outline.value.max()) == (full.value.min(), full.value.max())


def test_a_signal_that_was_not_kept_is_made_again_once(whole, repeats):
    result = vd.run("braking_step_120", WEAVING, record=False, lean=True)
    assert list(result.signals) == list(whole.run.signals) and not repeats
    for name in ("odom.twist.twist.linear.y", "state/chassis.roll", "state/chassis.vx"):
        assert_same(result.signals[name], whole.run.signals[name])
    assert len(repeats) == 1


@pytest.mark.parametrize("name", ["braking_step_240_estimated", "traction_ramp"])
def test_a_later_case_keeps_less_and_gives_the_same(name, repeats):
    scenario = load_scenario(name)
    first, second = lean.measure(scenario), lean.measure(scenario)
    full = run_direct(scenario)
    assert first.as_json() == second.as_json() == full.as_json() and not repeats
    sent = pickle.loads(pickle.dumps(second.run.signals))
    assert len(repeats) == 1 and list(sent) == list(full.run.signals)
    assert_same(sent["state/chassis.vx"], full.run.signals["state/chassis.vx"])


def test_a_case_that_needs_more_than_the_first_still_gets_it(repeats):
    lean.measure(load_scenario("braking_step_240"))
    later = load_scenario("braking_step_240", ["duration=25", "analyses.step_response.window=18"])
    for _ in range(2):
        assert lean.measure(later).as_json() == run_direct(later).as_json()
        assert len(repeats) == 1


def test_a_last_batch_in_which_no_node_steps(repeats):
    periods = [
        "driver.period=0.003",
        "duration=10.001",
        "chassis.period=0.003",
        "chassis_lq.period=0.007",
    ]
    scenario = load_scenario("braking_step_240", periods)
    assert lean.measure(scenario).as_json() == lean.measure(scenario).as_json() and not repeats


def spoilt(tmp_path, monkeypatch, name, line):
    (tmp_path / f"{name}.py").write_text(SPOILER.format(line))
    monkeypatch.syspath_prepend(tmp_path)
    changes = ["duration=60", "nodes.chassis_lq=null", f"nodes.spoiler={{block: {name}}}"]
    return load_scenario("braking_step_120", changes)


def test_divergence_is_told_alike(tmp_path, monkeypatch):
    scenario = spoilt(tmp_path, monkeypatch, "late_spoiler", "")
    result, full = lean.run_for_report(scenario), run_direct(scenario)
    assert result.run.failure == "the run diverged at t = 41 s: reference/yaw.yaw_moment is nan"
    assert result.as_json() == full.as_json()
    assert result.run.signals.last("reference/yaw.yaw_moment") == 40.998


@pytest.mark.parametrize("line", ["print(time)", "import numpy; numpy.random.normal()"])
def test_a_block_that_would_show_it_is_never_run_twice(line, tmp_path, monkeypatch):
    scenario = spoilt(tmp_path, monkeypatch, f"spoiler_{len(line)}", line)
    monkeypatch.setattr(lean, "DirectRun", None)
    assert lean._needs_of_report(scenario, None) == keeper.Needs()
