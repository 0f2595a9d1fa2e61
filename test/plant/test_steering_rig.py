from math import pi

import numpy as np
import pytest

from helpers import metrics, run, values

EXACT = "steering_rig.encoder_counts=0"
ALPHA = 3


def steering(result, *names):
    return (values(result, f"state/steering.{name}") for name in names)


def test_the_gear_adds_angles_and_divides_torques():
    result = run("afs_hold", EXACT, "afs.mode=angle_only", "duration=3.2")
    hand, ring, pinion, hand_torque, ring_torque = steering(
        result, "hand_angle", "ring_angle", "pinion_angle", "hand_torque", "ring_torque"
    )
    twist = hand_torque[-1] / (1 + ALPHA) / 200
    assert pinion[-1] + twist == pytest.approx((1 + ALPHA) * hand[-1] - ALPHA * ring[-1], abs=1e-5)
    assert ring_torque[-1] == pytest.approx(-ALPHA / (1 + ALPHA) * hand_torque[-1], rel=1e-3)
    assert hand_torque[-1] == pytest.approx(10 * pinion[-1] / (1 + 4), rel=0.01)


def test_the_work_of_hands_and_motors_reaches_the_load():
    result = run("afs_hold", EXACT, "afs.mode=angle_only", "afs.pattern=6", "duration=3.9")

    def work(torque, angle):
        return np.trapezoid(*steering(result, torque, angle))

    (ring,) = steering(result, "ring_angle")
    ring_friction = 0.01 * np.sum(np.diff(ring) ** 2) / 0.001
    given = work("hand_torque", "hand_angle") + work("ring_torque", "ring_angle")
    given += work("main_torque", "pinion_angle")
    assert given - ring_friction == pytest.approx(work("load_torque", "pinion_angle"), rel=3e-3)


def test_without_a_controller_it_is_manual_steering():
    result = run("afs_hold", "nodes.afs=null", "steering_rig.arm.grip=300")
    hand, pinion, torque, main = steering(
        result, "hand_angle", "pinion_angle", "hand_torque", "main_torque"
    )
    assert not main.any() and hand[-1] - pinion[-1] == pytest.approx(
        torque[-1] * (1 / 200 + ALPHA**2 / 2000), rel=0.01
    )
    assert torque[-1] == pytest.approx(10 * pinion[-1], rel=0.01)


def test_encoders_count_and_motors_keep_their_limits():
    result = run("afs_hold", "vehicle.steering.rig.main_torque=5")
    hand, main = steering(result, "hand_angle", "main_torque")
    counts = hand * 14_400 / (2 * pi)
    assert counts == pytest.approx(counts.round(), abs=1e-6)
    assert np.abs(main).max() == 5


def test_backlash_leaves_the_pinion_short_by_half_the_play():
    tight, loose = (
        metrics("afs_hold", "afs.mode=reference_model", f"steering_rig.backlash={play}")
        for play in (0, 0.02)
    )
    shortfall = tight["pinion_plateau_deg"] - loose["pinion_plateau_deg"]
    assert shortfall == pytest.approx(np.degrees(0.01), rel=0.05)


def test_friction_and_damping_widen_the_torque_loop():
    plain, damped, rubbing = (
        metrics("afs_loop", change)["loop_damping"]
        for change in (
            "duration=15",
            "vehicle.steering.rig.load_damping=10",
            "steering_rig.friction=1",
        )
    )
    assert damped - plain == pytest.approx(9 / 5, rel=0.03)
    assert rubbing - plain == pytest.approx(4 / (pi * 1.5708 * 2 * pi * 0.2) / 5, rel=0.1)


def test_halving_the_step_changes_under_a_thousandth():
    coarse, fine = (
        values(run("afs_hold", EXACT, f"steering_rig.step={step}"), "state/steering.hand_torque")
        for step in (1.25e-4, 6.25e-5)
    )
    assert np.abs(coarse - fine).max() < 1e-3 * np.abs(fine).max()
