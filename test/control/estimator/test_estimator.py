import numpy as np
import pytest

from helpers import metrics, run, values

ESTIMATED = ("nodes.sensors={}", "nodes.estimator={}", "analyses.estimation={}")


def test_sensor_errors_are_as_set_and_seeded():
    exact = "{noise: 0, bias: 0, resolution: 0, delay: 0.01}"
    errors = (
        f"sensors.steering={exact}",
        "sensors.gyro={noise: 0.01, bias: 0.05, resolution: 0.002, delay: 0}",
    )
    first, other = (
        run("braking_step_240", "nodes.sensors={}", *errors, f"sensors.seed={seed}")
        for seed in (0, 1)
    )
    angle = values(first, "sensors/steering.pinion_angle")
    assert np.array_equal(angle[6:], values(first, "state/steering.pinion_angle")[:-6])
    gyro = values(first, "sensors/imu.angular_velocity.z")[1:]
    error = gyro - values(first, "state/chassis.yaw_rate")[:-1]
    assert error.std() == pytest.approx(0.01, rel=0.05) and abs(error.mean()) > 0.005
    assert abs(np.corrcoef(error[1:], error[:-1])[0, 1]) < 0.05
    assert gyro / 0.002 == pytest.approx(np.rint(gyro / 0.002))
    assert not np.array_equal(gyro, values(other, "sensors/imu.angular_velocity.z")[1:])


def test_the_controllers_read_the_estimate_and_the_sensors_the_truth():
    result = run("braking_step_240_estimated")
    assert (
        values(result, "state/chassis.vx").std()
        < 1e-9
        < values(result, "estimate/chassis.vx").std()
    )
    from_truth = metrics("braking_step_240")["yaw_overshoot_pct"]
    assert result.metrics["yaw_overshoot_pct"].value != from_truth


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("suspension", ["true", "false"])
def test_the_braking_turn_stays_stable_whatever_the_noise(seed, suspension):
    found = metrics(
        "braking_step_240_estimated", f"sensors.seed={seed}", f"sensors.suspension={suspension}"
    )
    assert found["yaw_overshoot_pct"] < 20 and found["yaw_error_pct"] < 10
    assert found["estimated_side_slip_rms_deg"] < 0.05 and found["estimated_roll_rms_deg"] < 0.1


def test_it_finds_the_new_roads_friction_under_spinning_wheels():
    found = metrics("traction_road_change_estimated")
    assert found["estimated_friction_end"] == pytest.approx(0.2, abs=0.02)
    assert found["estimated_speed_rms"] < 0.05


@pytest.mark.parametrize("torque", [4000, -9000])
def test_speed_holds_while_all_four_wheels_slip(torque):
    road = "chassis.road={patches: [], friction: 0.3}"
    found = metrics(
        "traction_split",
        *ESTIMATED,
        road,
        f"driver.torque=[[1, 0], [1, {torque}]]",
        "chassis.initial_speed=20",
        "duration=6",
    )
    assert found["estimated_speed_rms"] < 0.5 and found["slip_peak"] < 0.35


@pytest.mark.parametrize("friction", [1.0, 0.3])
def test_side_slip_is_followed_into_a_slide(friction):
    found = metrics(
        "braking_step_120_falling",
        *ESTIMATED,
        "chassis_lq.mode=passive",
        "driver.steering=0",
        "driver.acceleration=[]",
        f"driver.sine={{amplitude: {2.2 * friction}, frequency: 0.4, start: 1}}",
        f"chassis.road.friction={friction}",
        "duration=5",
    )
    assert found["side_slip_peak_deg"] > 3
    assert found["estimated_side_slip_rms_deg"] < 0.15 * found["side_slip_peak_deg"]
