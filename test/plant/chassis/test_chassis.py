from math import radians

import numpy as np
import pytest
from transforms3d.euler import quat2euler

from helpers import run, values, wheels
from vd_core.numerics import GRAVITY

BODY = ("vx", "vy", "yaw_rate", "ax", "ay", "roll", "pitch", "heave")
PLAIN = ("nodes.chassis_lq=null", "driver.steering=0", "driver.acceleration=[]")


def drive(speed, *overrides):
    return run("braking_step_240_falling", *PLAIN, f"chassis.initial_speed={speed}", *overrides)


def last(result, name):
    return values(result, name)[-1]


def test_stays_at_rest_even_when_steered():
    result = drive(0, "driver.steering=[[1, 0], [2, 10]]", "vehicle.front.camber=-0.03")
    assert all(not values(result, f"state/chassis.{name}").any() for name in BODY)


def test_launch_follows_newton_with_the_wheels_inertia(car):
    result = drive(0, "driver.acceleration=3", "duration=4")
    inertia = 4 * car.front.wheel_inertia / car.wheel_radius**2
    ax = result.run.signals["state/chassis.ax"].between(0.5).value
    assert ax == pytest.approx(3 * car.mass / (car.mass + inertia), rel=0.01)


@pytest.mark.parametrize("demand", [-4, -20])
def test_a_braked_stop_ends_at_rest(demand):
    result = drive(10, f"driver.acceleration={demand}", "duration=6")
    position = values(result, "odom.pose.pose.position.x")
    assert position.max() - position[-1] < 0.03  # the treads unwind
    assert abs(last(result, "state/chassis.vx")) < 1e-5
    assert abs(last(result, "state/chassis.ax")) < 1e-4


def test_reversing_follows_the_steering_geometry(car):
    result = drive(-2, "chassis.frozen_speed=true", "driver.steering=2")
    expected = -2 * np.tan(2 / car.steering.ratio) / car.wheelbase
    assert last(result, "state/chassis.yaw_rate") == pytest.approx(expected, rel=0.02)


def kinetic_energy(car, result):
    vx, vy, yaw_rate = (values(result, f"state/chassis.{name}") for name in BODY[:3])
    spin = car.front.wheel_inertia * (wheels(result, "state/wheels.spin") ** 2).sum(0)
    return (car.mass * (vx**2 + vy**2) + car.yaw_inertia * yaw_rate**2 + spin) / 2


def test_reversing_at_full_lock_only_loses_energy(car):
    energy = kinetic_energy(car, drive(-8, "driver.steering=20", "duration=5"))
    assert np.diff(energy[::100]).max() < 0


def test_a_spin_only_loses_energy(car):
    result = drive(
        35,
        "driver.steering=[[0, 0], [0.3, 3]]",
        "vehicle.rear.tyre.sliding_friction=0.5",
        "vehicle.rear.tyre.static_friction=0.5",
    )
    assert values(result, "state/chassis.vx").min() < -3
    assert np.diff(kinetic_energy(car, result)[::100]).max() < 0


def test_with_a_wheel_lifted_three_carry_the_car(car):
    result = drive(
        20,
        "chassis.frozen_speed=true",
        "driver.steering=[[0, 0], [3, 4]]",
        "vehicle.front.anti_roll_bar=200000",
        "chassis.road.friction=1.3",
        "vehicle.aero.air_density=0",
    )
    load = wheels(result, "state/wheels.load")[:, -1]
    assert load[0] == 0 and last(result, "state/wheels.force_y[0]") == 0
    assert load.sum() == pytest.approx(car.mass * GRAVITY, rel=1e-4)


def test_loads_sum_to_weight_plus_downforce(car):
    result, aero = run("braking_step_240"), car.aero
    pressure = aero.air_density * 66.667**2 / 2
    down = -pressure * aero.frontal_area * (car.front.lift_coefficient + car.rear.lift_coefficient)
    for end, wing in enumerate((aero.front_wing, aero.rear_wing)):
        attack = last(result, f"state/actuators.wing_angle[{end}]") + last(
            result, "state/chassis.pitch"
        )
        down += pressure * wing.area * wing.lift_slope * attack
    assert wheels(result, "state/wheels.load")[:, -1].sum() == pytest.approx(
        car.mass * GRAVITY + down, 1e-6
    )


def test_load_transfer_balances_the_moments_on_the_whole_car(car):
    result = run(
        "braking_step_120",
        "chassis_lq.mode=passive",
        "vehicle.aero.air_density=0",
        "driver.steering=0.35",
    )
    load = wheels(result, "state/wheels.load")[:, -1]
    ax, ay, roll = (last(result, f"state/chassis.{name}") for name in ("ax", "ay", "roll"))
    rolling = (load[1] - load[0]) * car.front.track / 2 + (load[3] - load[2]) * car.rear.track / 2
    leaning = car.sprung_mass * GRAVITY * car.roll_arm * roll
    assert rolling == pytest.approx(car.mass * ay * car.cg_height + leaning, rel=0.01)
    pitching = load[:2].sum() * car.front.distance - load[2:].sum() * car.rear.distance
    assert pitching == pytest.approx(-car.mass * ax * car.cg_height, rel=1e-4)


@pytest.mark.parametrize("mode", ["passive", "xyza"])
def test_left_mirrors_right(mode):
    common = (f"chassis_lq.mode={mode}", "vehicle.front.toe=0.003", "vehicle.rear.camber=-0.02")
    left, right = (
        run("braking_step_120_falling", *common, f"driver.steering=[[0, 0], [1, {angle}]]")
        for angle in (0.6, -0.6)
    )
    for name in BODY:
        sign = -1 if name in ("vy", "yaw_rate", "ay", "roll") else 1
        signal = f"state/chassis.{name}"
        assert values(left, signal) == pytest.approx(sign * values(right, signal), abs=1e-9)


@pytest.mark.parametrize("scenario", ["braking_step_120_falling", "braking_step_240"])
@pytest.mark.parametrize("mode", ["passive", "xyza"])
def test_halving_the_step_changes_under_a_thousandth(scenario, mode):
    coarse = run(scenario, f"chassis_lq.mode={mode}")
    fine = run(scenario, f"chassis_lq.mode={mode}", "chassis.step=0.0005")
    for name in BODY:
        a, b = values(coarse, f"state/chassis.{name}"), values(fine, f"state/chassis.{name}")
        assert np.abs(a - b).max() < 1e-3 * np.abs(b).max(), name


def test_toe_in_and_negative_camber_push_inwards(car):
    for change, slip in (
        ("toe=0.001", 0.001),
        ("camber=-0.02", 0.02 * car.front.tyre.camber_ratio),
    ):
        result = drive(
            20, "chassis.frozen_speed=true", "vehicle.aero.air_density=0", f"vehicle.front.{change}"
        )
        ratio = last(result, "state/wheels.load[0]") / car.front.tyre.nominal_load
        expected = car.front.tyre.stiffness * (4 * ratio - ratio**2) / 3 * slip
        forces = wheels(result, "state/wheels.force_y")[:2, -1]
        assert forces == pytest.approx([-expected, expected], rel=0.05)


def test_hand_torque_is_side_force_times_trail(car):
    result = drive(20, "chassis.frozen_speed=true", "driver.steering=0.01")
    force = wheels(result, "state/wheels.force_y")[:2, -1].sum()
    trail = car.steering.caster_trail + car.front.tyre.pneumatic_trail
    expected = force * trail / car.steering.ratio / (1 + car.steering.assist)
    assert last(result, "state/steering.hand_torque") == pytest.approx(expected, rel=0.02)


def test_a_motor_keeps_to_its_rate_lag_and_range():
    motor = "vehicle.front.motor={lag: 0.05, rate: 1000, low: -300, high: 300}"
    result = drive(20, "driver.acceleration=9", motor, "duration=1")
    torque = result.run.signals["state/wheels.torque[0]"]
    assert torque.at(0.1) == pytest.approx(100)
    assert torque.at(0.3) == pytest.approx(300 - 50 / np.e, rel=1e-4)  # the lag rules from 250
    assert torque.value.max() <= 300


def test_odometry_agrees_with_the_state():
    result = run("braking_step_120", "chassis_lq.mode=passive")
    roll, pitch, yaw = quat2euler(
        [last(result, f"odom.pose.pose.orientation.{axis}") for axis in "wxyz"]
    )
    assert [roll, pitch] == pytest.approx(
        [last(result, f"state/chassis.{n}") for n in ("roll", "pitch")]
    )
    assert yaw == pytest.approx(values(result, "state/chassis.yaw_rate").sum() * 0.002, abs=1e-3)
    dx, dy = (np.diff(values(result, f"odom.pose.pose.position.{axis}"))[-1] for axis in "xy")
    course = yaw + last(result, "state/chassis.side_slip")
    assert np.arctan2(dy, dx) == pytest.approx(course, abs=radians(0.02))
