from math import radians

import numpy as np
import pytest

from first_order_car import DAMPING, INERTIA
from helpers import metrics, run, values
from vd_analysis.analyses.response import Response

MODES = ["angle_only", "variable_assist", "reference_model", "hybrid", "two_dof"]
FIRM = "steering_rig.arm={grip: 1000, damping: 5}"


def test_angle_only_reproduces_the_interference():
    found = metrics("afs_hold", "afs.mode=angle_only")
    assert found["hand_plateau_deg"] == pytest.approx(110, abs=1)
    assert found["pinion_plateau_deg"] == pytest.approx(50, abs=1.5)
    assert found["torque_change_pct"] == pytest.approx(-45, abs=5)


@pytest.mark.parametrize("mode", MODES[2:])
@pytest.mark.parametrize("pattern", range(1, 7))
@pytest.mark.parametrize("delay", [0, 1])
def test_the_wheel_stays_and_the_pinion_arrives(mode, pattern, delay):
    found = metrics(
        "afs_hold",
        f"afs.mode={mode}",
        f"afs.pattern={pattern}",
        f"steering_rig.command_delay={delay}",
    )
    assert found["hand_deviation_deg"] < 2 and found["pinion_error_deg"] < 2
    assert found["torque_change_peak"] < 0.4  # so the hybrid's change-over has no bump


@pytest.mark.parametrize("mode", MODES)
def test_stable_with_one_more_sample_of_delay(mode):
    result = run(
        "afs_hold",
        f"afs.mode={mode}",
        "steering_rig.command_delay=1",
        "steering_rig.encoder_counts=0",
        "duration=8",
    )
    assert np.ptp(result.run.signals["state/steering.hand_torque"].between(7).value) < 1e-4


@pytest.mark.parametrize(("law", "assist"), [("printed", 4 / 3), ("exact", 5 / 3 - 1)])
def test_variable_assist_in_static_balance(law, assist):
    def torque(angle, ratio):
        droop = 3**2 / (4 * 400) + 1 / (4 * 200)  # of the ring servo and the shaft, in rad/(N m)
        return angle / ((1 + ratio) / 10 + droop)

    share = torque(30, assist) / torque(90, 4)
    found = metrics(
        "afs_hold",
        FIRM,
        "steering_rig.encoder_counts=0",
        "afs.mode=variable_assist",
        f"afs.assist_law={law}",
    )
    assert found["torque_change_pct"] == pytest.approx(100 * (share - 1), abs=0.3)


@pytest.mark.parametrize("degrees", [0, 30])
def test_two_dof_needs_no_angle_and_crosses_zero(degrees):
    found = metrics("afs_hold", f"driver.steering=[[0, 0], [0.5, {radians(degrees)}]]")
    assert found["hand_deviation_deg"] < 2
    assert found["pinion_plateau_deg"] == pytest.approx(degrees - 60, abs=2)


@pytest.mark.parametrize(
    ("change", "felt"),
    [
        ("road_feel=1", 1),
        ("road_feel=0.5", 0.5),
        ("road_feel=0", 0),
        ("mode=hybrid", 3),
        ("mode=reference_model", 0),
    ],
)
def test_how_much_of_a_road_torque_reaches_the_hands(change, felt):
    result = run(
        "afs_hold", FIRM, f"afs.{change}", "steering_rig.road_torque=[[2.6, 0], [2.6, -5]]"
    )
    torque = result.run.signals["state/steering.hand_torque"]
    change = torque.between(3.0, 3.2).value.mean() - torque.between(2.45, 2.6).value.mean()
    assert change == pytest.approx(felt, abs=0.1 + 0.05 * felt)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("law", ["printed", "exact"])
def test_torque_is_bounded_at_zero_angle(mode, law):
    result = run("afs_straight", f"afs.mode={mode}", f"afs.assist_law={law}")
    assert result.run.signals["state/steering.hand_torque"].peak < 6
    assert result.run.signals["command/rig.torque[1]"].peak < 30


@pytest.mark.parametrize("inertia", [0.0, 0.3])
def test_the_yaw_loop_has_the_pole_of_eqs_3_19_and_3_22(inertia):
    result = run(
        "afs_hold",
        FIRM,
        "nodes.car={block: first_order_car, after: driver}",
        f"afs.feedback={{damping: {DAMPING}, inertia: {inertia}}}",
        "driver.steering=[[1, 0], [1, 0.1]]",
        "steering_rig.arm.lag=0.003",
        "afs.mode=reference_model",
        "afs.source=yaw_rate",
    )
    response = Response.of(result.run.signals["state/chassis.yaw_rate"], 1)
    time_constant = (response.time_to(0.9) - response.time_to(0.5)) / np.log(5)
    # Less the source's filter, 2 / bandwidth, which delays the feedback.
    expected = (INERTIA + 3 * inertia - 3 * DAMPING * 2 / 80) / ((1 + 3) * DAMPING)
    assert time_constant == pytest.approx(expected, rel=0.03)
    assert values(result, "state/chassis.yaw_rate")[-1] == pytest.approx(0.1 / DAMPING, rel=0.02)


@pytest.mark.parametrize("grip", [0.1, 1, 10])
def test_grip_sets_how_much_reaches_the_road(grip):
    gain = metrics("afs_grip", f"steering_rig.arm.grip={grip}")["gain_low"]
    assert gain == pytest.approx(grip / (grip + 30 / 5), rel=0.05)


def test_the_lane_is_lost_without_afs_and_held_with_it():
    assert metrics("afs_lane_change", "afs.source=none")["lane_margin"] < 0
    assert (
        metrics("afs_lane_change", "afs.source=none", "chassis.road.patches=[]")["lane_margin"]
        > 0.8
    )
    assert metrics("afs_lane_change")["lane_margin"] > 0.5
    assert metrics("afs_lane_change", "afs.source=d_star")["lane_margin"] > 0


@pytest.mark.parametrize(("speed", "scale"), [(0, 0.7), (40, 1.2)])
def test_the_ratio_follows_speed(speed, scale):
    result = run(
        "afs_lane_change",
        "afs.source=ratio",
        f"chassis.initial_speed={speed}",
        "chassis.frozen_speed=true",
        "driver.steering=0.3",
        "driver.sine.amplitude=0",
        "chassis.road.patches=[]",
    )
    hand, pinion = (
        values(result, f"state/steering.{name}_angle")[-1] for name in ("hand", "pinion")
    )
    assert hand / pinion == pytest.approx(scale, rel=0.03)
