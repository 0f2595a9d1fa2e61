import numpy as np
import pytest

from helpers import metrics, run, values, wheels


def test_the_papers_claims_at_240():
    passive, xyz, xyza = (
        metrics("braking_step_240", f"chassis_lq.mode={m}") for m in ("passive", "xyz", "xyza")
    )
    assert passive["yaw_overshoot_pct"] > 50
    assert xyza["yaw_overshoot_pct"] <= 20
    assert xyza["yaw_error_pct"] < 5
    assert xyza["roll_peak_deg"] < 0.3
    assert xyza["pitch_peak_deg"] < 0.15
    assert xyza["step_load_rate"] < xyz["step_load_rate"]
    assert xyza["ay_response_time"] < xyz["ay_response_time"] < passive["ay_response_time"]


def test_the_papers_own_design_ends_well_below_its_target():
    paper = metrics("braking_step_240", "chassis_lq.design=paper")
    assert 15 < paper["yaw_error_pct"] < 35


def test_passive_is_the_car_without_the_node():
    without = run("braking_step_240", "nodes.chassis_lq=null")
    passive = run("braking_step_240", "chassis_lq.mode=passive")
    assert np.array_equal(*(values(r, "state/chassis.yaw_rate") for r in (without, passive)))


def test_wheel_torques_give_the_moment_and_keep_the_deceleration(car):
    result = run("braking_step_240")
    fl, fr, rl, rr = wheels(result, "state/wheels.force_x")[:, -1]
    moment = ((fr - fl) * car.front.track + (rr - rl) * car.rear.track) / 2
    rolling = car.rolling_resistance * car.mass * 3 * car.cg_height  # more load, more resistance
    assert moment == pytest.approx(values(result, "reference/yaw.yaw_moment")[-1], abs=rolling)
    assert values(result, "state/chassis.ax")[-1] == pytest.approx(-2.943, rel=0.02)


def test_the_wings_alone_level_the_body():
    result = run("braking_step_240", "driver.steering=0")
    assert np.abs(wheels(result, "state/actuators.suspension_force")[:, -1]).max() < 20
    assert abs(values(result, "state/chassis.heave")[-1]) < 1e-4


def test_the_yaw_centre_can_be_moved():
    result = run(
        "braking_step_240",
        "chassis_lq.yaw_centre=1",
        "driver.acceleration=0",
        "driver.steering=0.05",
    )
    reference = run("braking_step_240", "driver.acceleration=0", "driver.steering=0.05")
    vy = values(result, "state/chassis.vy")[-1] - values(reference, "state/chassis.vy")[-1]
    assert vy == pytest.approx(values(result, "state/chassis.yaw_rate")[-1], rel=0.15)


@pytest.mark.parametrize("speed", [0, 4, -30])
def test_no_control_when_slow_or_reversing(speed):
    result = run("braking_step_240", f"chassis.initial_speed={speed}", "duration=0.5")
    assert not values(result, "reference/yaw.yaw_moment").any()
    assert not values(result, "command/actuators.rear_steer").any()


def test_fades_out_smoothly_down_to_a_stop():
    result = run("braking_step_120_falling", "duration=15")
    moment = result.run.signals["reference/yaw.yaw_moment"].between(6.5).value
    assert np.abs(np.diff(moment)).max() < 10 and moment[-1] == 0
    assert abs(values(result, "state/chassis.vx")[-1]) < 1e-3
