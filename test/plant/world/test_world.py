import numpy as np
import pytest
from scipy.signal import welch

from helpers import run, values, wheels
from vd_core.numerics import GRAVITY


def drive(speed, *overrides):
    plain = ("nodes.chassis_lq=null", "driver.steering=0", "driver.acceleration=[]")
    return run("braking_step_240_falling", *plain, f"chassis.initial_speed={speed}", *overrides)


@pytest.mark.parametrize("slope", ["grade=0.2", "grade=-0.2", "bank=0.2"])
def test_the_brakes_hold_the_car_on_a_slope(car, slope):
    result = drive(0, f"chassis.road.{slope}", "driver.torque=-3000", "duration=60")
    for axis in "xy":
        place = result.run.signals[f"odom.pose.pose.position.{axis}"]
        assert place.peak < 0.03  # treads and springs give a little
        assert np.ptp(place.between(5).value) < 1e-5
    weight = wheels(result, "state/wheels.load")[:, -1].sum()
    assert weight == pytest.approx(car.mass * GRAVITY * np.cos(np.arctan(0.2)))
    felt = np.hypot(*(values(result, f"state/chassis.{name}")[-1] for name in ("ax", "ay")))
    assert felt == pytest.approx(GRAVITY * np.sin(np.arctan(0.2)), rel=1e-4)


@pytest.mark.parametrize(("name", "level"), [("A", 16e-6), ("C", 256e-6)])
def test_the_road_that_the_tyres_meet_has_its_classs_spectrum(name, level):
    result = drive(
        20, "chassis.frozen_speed=true", f"chassis.road.roughness={name}", "duration=150"
    )
    for track in wheels(result, "state/wheels.road_height")[:2]:
        frequency, density = welch(track, 1 / 0.04, nperseg=8192, detrend="linear")
        for low, high in ((0.03, 0.1), (0.1, 0.5), (0.5, 2.0)):
            band = (frequency > low) & (frequency < high)
            assert np.mean(density[band] * (frequency[band] / 0.1) ** 2) == pytest.approx(
                level, rel=0.15
            )


def test_a_seed_repeats_a_road_and_the_rear_follows_the_front(car):
    first, again, other = (
        wheels(
            drive(
                car.wheelbase * 10,
                "chassis.frozen_speed=true",
                f"chassis.road={{roughness: B, seed: {seed}}}",
                name,
            ),
            "state/wheels.road_height",
        )
        for seed, name in ((1, "description=a"), (1, "description=b"), (2, "description=a"))
    )
    assert np.array_equal(first, again) and not np.allclose(first, other)
    assert first[2, 100:] == pytest.approx(first[0, 50:-50], abs=1e-9)


def test_a_bump_lifts_only_the_wheels_that_cross_it():
    result = drive(
        2,
        "chassis.frozen_speed=true",
        "chassis.road.bumps=[{x: 5, length: 1, height: 0.05, y: [0, 9]}]",
    )
    assert wheels(result, "state/wheels.road_height").max(axis=1) == pytest.approx(
        [0.05, 0, 0.05, 0], abs=1e-4
    )


def test_friction_follows_each_wheels_place():
    result = drive(
        10, "chassis.road.patches=[{friction: 0.5, x: [20, 99], y: [-9, 0]}]", "duration=4"
    )
    friction = wheels(result, "state/wheels.friction")
    assert friction[:, -1] == pytest.approx([0.9, 0.45, 0.9, 0.45])
    assert values(result, "odom.pose.pose.position.x")[np.argmin(friction[1])] == pytest.approx(
        20 - 1.156, abs=0.05
    )


def test_a_gust_pushes_with_the_force_of_its_flow(car):
    gust = "chassis.wind={head: 5, gusts: [{cross: 10, time: [1, 2], rise: 0.001}]}"
    ay = drive(25, "chassis.frozen_speed=true", gust).run.signals["state/chassis.ay"]
    force = 0.5 * 1.225 * np.hypot(30, 10) * 10 * car.aero.frontal_area * car.aero.side_force_slope
    assert ay.at(1.0) == 0 and ay.at(1.002) == pytest.approx(force / car.mass, rel=0.05)


@pytest.mark.parametrize("vehicle", ["rear_ev", "van", "race_car"])
def test_every_vehicle_drives_with_every_kind_of_control(vehicle):
    assert run("drive_cycle", f"vehicle={vehicle}").verdict == "pass"
    turn = run(
        "braking_step_120_falling", f"vehicle={vehicle}", "driver.steering=[[0, 0], [1, 0.3]]"
    )
    assert turn.metrics["side_slip_peak_deg"].value < 2.5
