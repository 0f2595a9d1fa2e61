"""The default design, on estimated states from late sensors, with no gain chosen for any car."""

import numpy as np
import pytest

from helpers import PASSIVE, ROAD_CARS, figures, metrics, on_sensors, run, values, wheels
from vd_control.chassis_lq.parameters import LqParameters
from vd_control.chassis_lq.robust.levers import LEVERS, Levers, share_out
from vd_control.chassis_lq.robust.tuning import tune
from vd_core import load_vehicle
from vd_core.records import pack

OPEN = ("driver.path.shape=none", "analyses.lane_change=null", "checks.cone_margin=null")
BEND = (*OPEN, "driver.hold_speed=22.2", "duration=6")
SLOWLY = [
    f"{node}.period=0.01" for node in ("sensors", "estimator", "chassis_lq", "traction_limiter")
]
STATED = [
    "estimator.latency=0.042",
    *(f"sensors.{s}.delay=0.04" for s in ("gyro", "accelerometer", "wheel_speed")),
]


def dwell(amplitude):
    return (
        *OPEN,
        f"driver.sine={{amplitude: {amplitude}, frequency: 0.7, dwell: 0.5, start: 1}}",
        "duration=5",
    )


@pytest.mark.parametrize("car", ROAD_CARS)
def test_a_slowly_tightening_bend_on_snow_does_not_become_a_slide(car):
    found, passive = (
        figures(on_sensors("snow_ramp", f"vehicle={car}", *side))["side_slip_peak_deg"]
        for side in ((), PASSIVE)
    )
    assert found < (5 if passive < 20 else 7)


@pytest.mark.parametrize("car", ROAD_CARS)
@pytest.mark.parametrize("timing", [[], SLOWLY, STATED], ids=["late", "100 Hz", "40 ms"])
def test_straight_running_is_quiet_and_a_hard_swerve_is_caught(car, timing):
    straight = on_sensors("straight_running", f"vehicle={car}", "duration=5", *timing)
    assert np.degrees(np.ptp(straight.run.signals["state/chassis.yaw_rate"].between(3).value)) < 0.2
    assert wheels(straight, "command/wheels.brake_torque").max() < 1e-9
    amplitude = 0.22 * load_vehicle(car).steering.ratio
    assert (
        figures(on_sensors("lane_change_1", f"vehicle={car}", *dwell(amplitude), *timing))[
            "slide_peak_deg"
        ]
        < 12
    )


@pytest.mark.parametrize("change", ["rear.tyre.grip=0.8", "payload={mass: 405, x: -0.9}"])
def test_the_hatch_passes_the_sine_with_dwell_though_it_is_not_as_described(change):
    assert (
        on_sensors("sine_with_dwell", "vehicle=hatch", f"plant_vehicle.{change}").verdict == "pass"
    )


def test_the_sine_with_dwell_ends_at_the_steerings_lock():
    result = run(
        "sine_with_dwell",
        "vehicle=hatch",
        "vehicle.steering.lock=0.1",
        "nodes.afs=null",
        "nodes.steering_rig=null",
    )
    assert figures(result)["dwell_completeness"] == pytest.approx(1, abs=0.01)
    assert np.abs(values(result, "command/steer.angle")).max() == pytest.approx(1.5)


def test_on_split_friction_it_steers_before_it_gives_up_braking():
    steered = on_sensors("split_braking")
    bare = on_sensors("split_braking", "vehicle.steering.active=false", "vehicle.rear_steer=null")
    assert steered.verdict == bare.verdict == "pass"
    assert figures(steered)["stopping_distance"] < min(56, figures(bare)["stopping_distance"] - 2)
    assert figures(on_sensors("split_braking", *PASSIVE))["slide_peak_deg"] > 90


@pytest.mark.parametrize(
    ("course", "friction", "speed"), [(1, 1, 90), (1, 0.3, 55), (2, 1, 63), (2, 0.3, 39)]
)
def test_it_clears_the_cones_at_a_speed_that_the_passive_car_does_not(course, friction, speed):
    case = (
        f"lane_change_{course}",
        f"chassis.road.friction={friction}",
        f"chassis.initial_speed={speed / 3.6}",
        "duration=12",
    )
    assert (
        figures(on_sensors(*case, *PASSIVE))["cone_margin"]
        < 0
        < figures(on_sensors(*case))["cone_margin"]
    )


@pytest.mark.parametrize(("car", "angle"), [("hatch", 0.4), ("van", 0.8), ("compact", 0.7)])
@pytest.mark.parametrize("load", [[], ["plant_vehicle.payload={mass: 250, x: -0.8}"]])
def test_no_brake_drags_in_an_ordinary_bend(car, angle, load):
    result = on_sensors(
        "lane_change_1", f"vehicle={car}", *BEND, f"driver.steering=[[1, 0], [1.5, {angle}]]", *load
    )
    assert figures(result)["ay_peak"] > 2.9
    assert not wheels(result, "command/wheels.brake_torque")[:, 50:].any()


def test_a_wheel_regenerates_before_its_brake_is_used():
    result = on_sensors(
        "lane_change_1", "vehicle=fs_ev", "plant_vehicle.rear.tyre.grip=0.8", *dwell(1)
    )
    drive, brake = (
        wheels(result, f"chassis_lq/command/wheels.{n}_torque") for n in ("drive", "brake")
    )
    assert brake.any() and drive[brake > 1].max() < -50


@pytest.mark.parametrize("change", ["vehicle.steering.active=false", "nodes.afs=null"])
def test_front_steering_that_the_car_lacks_is_not_counted_on(change):
    assert not values(run("lane_change_1", change), "reference/allocation.front_steer").any()
    assert values(run("lane_change_1"), "reference/allocation.front_steer").any()


def test_the_side_slip_target_suits_the_speed():
    def side_slip(speed, angle, *more):
        turn = (
            f"chassis.initial_speed={speed}",
            f"driver.hold_speed={speed}",
            f"driver.steering={angle}",
        )
        return values(run("lane_change_1", *BEND, *turn, *more), "state/chassis.side_slip")[-1]

    assert side_slip(9, 1.5) == pytest.approx(side_slip(9, 1.5, *PASSIVE), rel=0.15)
    assert abs(side_slip(45, 0.4)) < 0.75 * abs(side_slip(45, 0.4, *PASSIVE))


def test_gains_go_with_the_cars_inertia_and_fall_with_its_lags():
    def gain(car, **parameters):
        return (
            tune(load_vehicle(car), LqParameters(**parameters)).coarse[14]
            / load_vehicle(car).yaw_inertia
        )

    assert gain("suv") == pytest.approx(gain("hatch"), rel=0.1)
    assert gain("hatch", latency=0.04) < 0.7 * gain("hatch")
    assert gain({"extends": "hatch", "front": {"brake": {"lag": 0.3}}}) < 0.7 * gain("hatch")
    assert gain("hatch", input_weights=[200, 4e-8, *[1e-8] * 4]) == pytest.approx(gain("hatch") / 2)


def test_the_levers_give_the_moment_or_all_that_they_can():
    random = np.random.default_rng(0)
    for _ in range(200):
        effect, low, high = (
            random.normal(size=LEVERS),
            -random.random(LEVERS),
            random.random(LEVERS),
        )
        levers = pack(Levers(effect=effect, reach=random.random(LEVERS), low=low, high=high))[0]
        wanted = random.normal(scale=2)
        share_out(levers, wanted, LEVERS)
        ends = np.sort([effect * low, effect * high], axis=0).sum(1)
        assert np.all((low <= levers.position) & (levers.position <= high))
        assert effect @ levers.position == pytest.approx(np.clip(wanted, *ends), abs=1e-6)


def test_moris_law_brings_his_settings_and_keeps_its_results():
    assert LqParameters(design="paper").target_gain == 0.87 != LqParameters().target_gain
    assert metrics("braking_step_240")["yaw_overshoot_pct"] == pytest.approx(3.15, abs=0.01)
