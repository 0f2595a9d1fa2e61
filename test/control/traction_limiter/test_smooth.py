"""The default law of slip, on estimated states from late sensors."""

import numpy as np
import pytest

from helpers import PASSIVE, ROAD_CARS, ROOT, figures, metrics, on_sensors
from vd_control.traction_limiter.parameters import LimiterParameters
from vd_studies.equipment import ESTIMATED

TIR = f"{{tyre: {{tir: {ROOT}/test/plant/tyres/own_mf61.tir}}}}"
SLOWLY = [f"{node}.period=0.01" for node in ("sensors", "estimator", "traction_limiter")]
STATED = [
    "estimator.latency=0.042",
    "sensors.wheel_speed.delay=0.04",
    "sensors.accelerometer.delay=0.04",
]


def stop(car, friction, *more):
    road = (f"chassis.road.friction={friction}", f"duration={round(3 + 3.8 / friction)}")
    return figures(on_sensors("full_stop", f"vehicle={car}", *road, *more))


@pytest.mark.parametrize("car", [*ROAD_CARS, f"{{extends: hatch, front: {TIR}, rear: {TIR}}}"])
@pytest.mark.parametrize("friction", [1, 0.3])
def test_a_full_stop_uses_the_peak_and_is_no_longer_than_on_locked_wheels(car, friction):
    found = stop(car, friction)
    assert found["stop_friction_use_pct"] >= 90 and found["slide_peak_deg"] < 3
    assert found["stopping_distance"] < 1.05 * stop(car, friction, *PASSIVE)["stopping_distance"]


@pytest.mark.parametrize("friction", [1, 0.3])
@pytest.mark.parametrize(
    "change",
    [SLOWLY, STATED, ["plant_vehicle.payload={mass: 400, x: -0.5}"], ["chassis.road.grade=0.08"]],
)
def test_it_stays_smooth_with_slow_hydraulics(friction, change):
    found = stop("hatch", friction, *change)
    assert found["stop_friction_use_pct"] >= 90 and found["tyre_chatter_pct"] < 30


@pytest.mark.parametrize("car", ["hatch", "rear_ev", "suv", "fs_ev"])
def test_a_full_launch_on_snow_uses_the_peak(car):
    road = "chassis.road={patches: [], friction: 0.2}"
    found = metrics(
        "traction_split",
        f"vehicle={car}",
        *ESTIMATED,
        road,
        "driver.torque=6000",
        "duration=6",
        "analyses.traction.start=2",
    )
    assert found["friction_use_pct"] > 88 and found["side_slip_peak_deg"] < 1


@pytest.mark.parametrize("estimated", [[], ESTIMATED])
def test_a_light_car_with_four_motors_launches_straight_on_split_friction(estimated):
    found = metrics("traction_split", "vehicle=fs_ev", *estimated)
    assert found["side_slip_peak_deg"] < 5 and found["speed_end"] > 0.2 * 1.6 * 9.81 * 4


def test_it_follows_a_change_of_road_in_the_middle_of_a_stop():
    snow = "chassis.road.patches=[{friction: 0.3, time: [1.8, 3.3]}]"
    result = on_sensors("full_stop", "vehicle=hatch", snow, "duration=6")
    ax = result.run.signals["state/chassis.ax"]
    assert np.mean(ax.between(2.4, 3.3).value) < -0.9 * 0.3 * 1.1 * 9.81
    assert np.mean(ax.between(3.9, 4.2).value) < -0.85 * 1.05 * 9.81


def test_a_key_of_the_papers_law_selects_it():
    assert (
        LimiterParameters().mode == "smooth" and LimiterParameters(guard_lag=0.02).mode == "limit"
    )
    assert LimiterParameters(slip_limit=0.05).mode == "smooth"


@pytest.mark.parametrize("car", ["compact", f"{{extends: hatch, front: {TIR}, rear: {TIR}}}"])
@pytest.mark.parametrize("road", ["patches=[{friction: 0.15, x: [45, 65]}]", "roughness=C"])
def test_ice_or_bumps_do_not_leave_the_brakes_held_back(car, road):
    found, locked = (
        stop(car, 1, f"chassis.road.{road}", "duration=9", *side) for side in ((), PASSIVE)
    )
    assert found["stopping_distance"] < 1.07 * locked["stopping_distance"]


@pytest.mark.parametrize("locked", ["differential", "rear.differential"])
def test_a_locked_differential_stops_straight_on_split_friction(locked):
    case = ("split_braking", "vehicle=suv", f"vehicle.{locked}.kind=locked", "duration=12")
    assert figures(on_sensors(*case))["slide_peak_deg"] < 6
