import numpy as np
import pytest

from helpers import metrics, run, shared, values
from vd_core.numerics import GRAVITY

CRUISE = ("wheel_slip.initial_speed=15", "driver.speed=15", "duration=15")


def plan(result):
    return (values(result, f"reference/speed.{name}") for name in ("speed", "acceleration", "jerk"))


def assert_continuous(result, jerk_limit, rate_limit):
    speed, acceleration, jerk = plan(result)
    assert np.abs(np.diff(jerk)).max() <= rate_limit * 0.01 + 1e-9
    assert np.abs(np.diff(acceleration)).max() <= jerk_limit * 0.01 + 1e-9
    assert np.diff(speed) == pytest.approx(0.005 * (acceleration[1:] + acceleration[:-1]), abs=1e-4)


def error(result):
    return values(result, "reference/speed.speed")[-1] - values(result, "state/chassis.vx")[-1]


def test_the_step_takes_seven_and_a_half_seconds_and_is_smoother_than_the_ramp():
    pattern, ramp = metrics("speed_step"), metrics("speed_step", "speed_pattern.shape=ramp")
    assert pattern["pattern_duration"] == pytest.approx(7.5)
    assert pattern["jerk_peak"] < ramp["jerk_peak"] / 10


def test_changes_of_target_and_limit_keep_the_plan_continuous():
    assert_continuous(run("speed_change"), 1, 2)


@pytest.mark.parametrize("seed", range(8))
def test_random_requests_never_lead_through_zero_speed(seed):
    random = np.random.default_rng(seed)

    def steps(choices):
        times = np.sort(random.uniform(0, 60, 40)).repeat(2)
        return np.column_stack([times, np.roll(random.choice(choices, 40).repeat(2), 1)]).tolist()

    result = run(
        "speed_step", "duration=60", f"driver.speed={steps([0, 0, 1, 6])}",
        f"driver.emergency={steps([0, 0, 0, 1])}", f"driver.jerk_limit={steps([0.2, 1, 5])}",
        f"driver.acceleration_limit={steps([0.5, 3])}", "speed_pattern.leash=100",
    )  # fmt: skip
    assert_continuous(result, 20, 200)  # a speed that was clipped at zero would break this
    assert values(result, "state/chassis.vx").min() > -0.02


def test_friction_caps_acceleration_by_the_driven_wheels_and_braking_by_all():
    result = run(
        "speed_step", "wheel_slip.surface=snow", "driver.speed=[[15, 10], [15, 0]]", "duration=30"
    )
    _, acceleration, _ = plan(result)
    assert acceleration.max() == pytest.approx(0.8 * 0.2 * 6000 / 1000)
    assert acceleration.min() == pytest.approx(-0.8 * 0.2 * GRAVITY)


def test_pedal_travel_sets_acceleration_and_pedal_rate_sets_jerk():
    for press_time, expected_jerk in ((1.0, 1.0), (2.0, 0.5)):
        result = run("speed_pedal", f"driver.pedal=[[0, 0], [{press_time}, 0.5]]", "duration=6")
        _, acceleration, jerk = plan(result)
        assert acceleration[-1] == pytest.approx(0.5 * 2)
        assert jerk.max() == pytest.approx(expected_jerk)


@pytest.mark.parametrize(
    ("compensation", "rolling", "drag"), [("none", 1, 1), ("constant", 0, 1), ("full", 0, 0)]
)
def test_resistance_that_is_not_compensated_leaves_its_share_over_kp(compensation, rolling, drag):
    tracking = (
        f"speed_pattern.tracking={{observer: false, mass: 1000, compensation: {compensation}}}"
    )
    result = run("speed_step", *CRUISE, tracking)
    force = rolling * 0.012 * 1000 * GRAVITY + drag * 0.5 * 1.225 * 1.9 * 0.33 * 15**2
    assert error(result) == pytest.approx(force / 1000, rel=0.02, abs=1e-4)


def test_the_observer_finds_the_grade_despite_a_wrong_mass():
    result = run("speed_step", *CRUISE, "wheel_slip.grade=0.1", "speed_pattern.tracking.mass=1700")
    assert abs(error(result)) < 1e-3
    expected = 1000 * GRAVITY * np.sin(np.arctan(0.1))
    assert values(result, "reference/speed.disturbance")[-1] == pytest.approx(expected, rel=1e-3)


def test_nothing_winds_up_while_the_limiter_cuts():
    result = run(
        "speed_step", "nodes.traction_limiter={}", "speed_pattern.friction=1", "duration=20",
        "wheel_slip.surface=ice", "wheel_slip.changes=[{time: 8, surface: dry}]",
    )  # fmt: skip
    assert values(result, "status/traction.torque_cut[0]").max() > 200
    assert result.run.signals["reference/speed.disturbance"].between(0, 7.99).peak < 400
    assert values(result, "state/chassis.vx").max() < 10.05
    assert result.run.signals["state/chassis.ax"].between(8.3).peak < 3  # once the wheels grip


@pytest.mark.parametrize("grade", [0.15, -0.15])
def test_stops_and_starts_on_a_slope(grade):
    found = metrics("drive_cycle", f"chassis.road.grade={grade}")
    assert found["creep_mm"] < 1 and found["roll_back_mm"] < 10 and found["cycle_error_kmh"] < 2


@pytest.mark.parametrize(("name", "seconds"), [("wltc_3b", 1800), ("udds", 1369)])
def test_the_public_cycles_run_as_they_are(name, seconds):
    result = run("drive_cycle", f"driver.cycle={shared(f'cycles/{name}.csv')}")
    assert result.verdict == "pass"
    assert result.run.settings["duration"] == seconds
