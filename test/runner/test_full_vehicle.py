import os
import subprocess
import sys

import numpy as np
import pytest

from helpers import PASSIVE, ROOT, messages, metrics, report_of, run, sets, values, vd
from vd_studies.standards import highest_clean_speed

EXAMPLE = ROOT / "examples/yaw_damper"


@pytest.mark.parametrize(
    ("overrides", "verdict"),
    [
        ((), "pass"),
        (("chassis_lq.mode=passive",), "fail"),
        (("nodes.sensors={}", "nodes.estimator={}"), "pass"),
    ],
)
def test_tail_heavy_needs_control_in_the_sine_with_dwell(overrides, verdict):
    assert run("sine_with_dwell", "vehicle=tail_heavy", *overrides).verdict == verdict


def test_tail_heavy_is_stable_in_ordinary_driving():
    found = metrics("step_steer", "vehicle=tail_heavy", *PASSIVE)
    assert found["ay_steady"] == pytest.approx(4, abs=0.1)
    assert found["side_slip_peak_deg"] < 3


@pytest.mark.parametrize("node", ["speed_pattern", "chassis_lq", "afs", "traction_limiter"])
def test_any_controller_can_be_left_out(node):
    result = run("full_vehicle", f"nodes.{node}=null", "duration=7")
    lateral = values(result, "odom.pose.pose.position.y")
    assert 3 < lateral.max() < 4.5 and abs(lateral[-1]) < 1


@pytest.mark.parametrize("design", ["robust", "refined"])
def test_the_shared_target_respects_the_road(design):
    law = f"chassis_lq={{design: {design}, friction_share: 0.9}}"
    result = run("lane_change_2", "chassis.road.friction=0.3", law)
    asked = values(result, "reference/yaw.yaw_rate") * values(result, "state/chassis.vx")
    friction = values(result, "state/wheels.friction[0]").max()  # of this tyre on this road
    assert friction < 0.31 and np.abs(asked).max() == pytest.approx(0.9 * friction * 9.81, rel=0.03)


def test_the_driver_holds_the_circle():
    result = run("steady_circle", "duration=30")
    x, y = (values(result, f"odom.pose.pose.position.{axis}") for axis in "xy")
    assert np.hypot(x, y - 100) == pytest.approx(100, abs=0.5)


@pytest.mark.parametrize("kind", ["dead", "stuck"])
def test_a_failed_actuator_ignores_its_command(kind):
    fault = f"chassis.fault={{actuator: rear_steer, kind: {kind}, time: 1.8}}"
    angle = run("lane_change_1", fault).run.signals["state/actuators.rear_steer"]
    assert abs(angle.at(1.79)) > 1e-3
    held = angle.at(1.8) * (kind == "stuck")
    assert angle.between(2).value == pytest.approx(held, abs=2e-4)


def test_the_highest_clean_speed_is_clean_and_the_next_is_not(monkeypatch):
    monkeypatch.setattr("vd_studies.standards.SPEEDS", range(75, 15, -5))
    best = highest_clean_speed("lane_change_2", "passive", [])
    beyond = metrics("lane_change_2", *PASSIVE, f"chassis.initial_speed={(best + 3) / 3.6}")
    assert (
        best >= 53
        and beyond["cone_margin"] < 0 <= metrics("lane_change_2", *PASSIVE)["cone_margin"]
    )


@pytest.fixture(scope="module")
def with_example(tmp_path_factory):
    """The environment of a user who has installed the example's package."""
    target = tmp_path_factory.mktemp("site")
    install = [sys.executable, "-m", "pip", "install", "--target", target, EXAMPLE]
    subprocess.run(install, check=True, capture_output=True, timeout=120)
    paths = filter(None, (str(target), os.environ.get("PYTHONPATH")))
    return {"PYTHONPATH": os.pathsep.join(paths)}


@pytest.mark.realtime
def test_a_users_own_controller_runs_in_real_time(tmp_path, with_example):
    words = ["run", EXAMPLE / "damped.yaml", "--realtime", "--compose", "--out", tmp_path]
    done = vd(*words, *sets("duration=3"), env=os.environ | with_example)
    assert report_of(tmp_path)["failure"] is None, done.stderr
    assert report_of(tmp_path)["metrics"]["side_slip_peak_deg"] < 2
    assert len(messages(tmp_path)["/command/actuators"]) > 1000
