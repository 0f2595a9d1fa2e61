"""Slides, banks, unknown friction and failed sensors, with sensors that are 20 ms late."""

import numpy as np
import pytest

from helpers import PASSIVE, figures, metrics, on_sensors, values, wheels
from vd_studies.equipment import ESTIMATED

JUDGED = ("analyses.estimation={}", "analyses.lane_change=null", "checks=null")
FLAGS = (
    "gyro_failed",
    "accelerometer_failed",
    "steering_failed",
    "wheel_failed[0]",
    "wheel_failed[3]",
)


def flagged(result):
    return {flag for flag in FLAGS if values(result, f"status/estimate.{flag}").any()}


@pytest.mark.parametrize("car", ["van", "rear_ev", "tail_heavy"])
def test_a_slow_slide_on_snow_is_not_taken_for_a_bank(car):
    result = on_sensors("snow_ramp", f"vehicle={car}", *JUDGED)
    assert figures(result)["estimated_side_slip_rms_deg"] < 1
    assert np.abs(values(result, "status/estimate.bank")[-2000:]).max() < 0.3
    for name in ("friction[0]", "friction[3]"):
        true, found = (
            values(result, f"{kind}/wheels.{name}")[-1] for kind in ("state", "estimate")
        )
        assert found == pytest.approx(true, rel=0.3)
    assert not flagged(result)


@pytest.mark.parametrize("bank", [-0.15, 0.08])
def test_a_bend_that_banks_as_it_tightens_is_not_taken_for_a_slide(tmp_path, bank):
    bend = np.clip((np.arange(0, 400, 4) - 60) / 50, 0, 1)
    place = np.cumsum(4 * np.exp(1j * np.cumsum(4 * bend / 160)))
    rows = np.c_[place.real, place.imag, bank * bend]
    np.savetxt(path := tmp_path / "road.csv", rows, delimiter=",", header="x,y,bank", comments="")
    road = (f"chassis.road.centre_line={path}", "driver.path.shape=road", "driver.hold_speed=22.2")
    result = on_sensors("lane_change_1", "vehicle=hatch", *JUDGED, *road, "duration=14")
    assert values(result, "status/estimate.bank")[-1] == pytest.approx(9.81 * bank, abs=0.15)
    assert figures(result)["estimated_side_slip_rms_deg"] < 0.3
    assert not values(result, "reference/allocation.by_brakes").any()


def test_each_side_has_its_friction_and_a_guess_is_marked_as_one():
    signals = on_sensors("split_braking").run.signals
    found, known = (
        np.array([wheel.at([0.9, 2.5]) for wheel in signals.wheels(name)])
        for name in ("estimate/wheels.friction", "status/estimate.friction_known")
    )
    assert found[::2, 1] == pytest.approx(0.25 * 0.9, abs=0.04) and np.all(found[1::2, 1] > 0.65)
    assert np.all(known[:, 0] < 0.01) and np.all(known[::2, 1] > 0.9)


@pytest.mark.parametrize(
    "change", ["rear.tyre.stiffness=52000", "front.tyre.stiffness=36000", "payload={mass: 330}"]
)
def test_worn_tyres_and_payload_are_not_taken_for_a_slippery_road(change):
    result = on_sensors("lane_change_1", "analyses.estimation={}", f"plant_vehicle.{change}")
    assert wheels(result, "estimate/wheels.friction")[:, 100:].min() > 0.6
    assert figures(result)["estimated_side_slip_rms_deg"] < 0.4 and not flagged(result)


@pytest.mark.parametrize(
    ("sensor", "kind", "flag"),
    [
        ("gyro_z", "kind: stuck", "gyro_failed"),
        ("gyro_z", "kind: dropout", "gyro_failed"),
        ("gyro_z", "offset: -0.2", "gyro_failed"),
        ("accelerometer_y", "kind: dropout", "accelerometer_failed"),
        ("steering", "offset: -1.5", "steering_failed"),
        ("wheel_speed_fl", "kind: dropout", "wheel_failed[0]"),
        ("wheel_speed_rr", "offset: 10", "wheel_failed[3]"),
    ],
)
def test_a_failed_sensor_is_named_and_the_car_keeps_its_lane(sensor, kind, flag):
    case = ("lane_change_1", "vehicle=rear_ev", "chassis.initial_speed=19", "duration=9")
    result = on_sensors(*case, f"sensors.fault={{sensor: {sensor}, {kind}, time: 2.3}}")
    assert flag in flagged(result) and not flagged(on_sensors(*case))
    assert (
        figures(result)["cone_margin"] > figures(on_sensors(*case, *PASSIVE))["cone_margin"] - 0.15
    )
    assert figures(result)["slide_peak_deg"] < 2


@pytest.mark.parametrize(
    "fault",
    [
        "wheel_speed_fl, kind: stuck, time: 1.5",
        "wheel_speed_fl, kind: dropout, time: 0.5",
        "wheel_speed_fl, offset: -10, time: 0.5",
        "accelerometer_x, kind: stuck, time: 0.5",
    ],
)
def test_a_stop_with_a_failed_sensor_is_no_longer_than_on_locked_wheels(fault):
    case = ("full_stop", "vehicle=hatch", "duration=6")
    found = figures(on_sensors(*case, f"sensors.fault={{sensor: {fault}}}"))
    assert found["stopping_distance"] < figures(on_sensors(*case, *PASSIVE))["stopping_distance"]
    assert found["slide_peak_deg"] < 3


def test_a_stated_latency_is_taken_out_of_the_yaw_rate():
    def error(latency):
        signals = on_sensors(
            "lane_change_1", "sensors.gyro.delay=0.04", f"estimator.latency={latency}"
        ).run.signals
        return (signals["estimate/chassis.yaw_rate"] - signals["state/chassis.yaw_rate"]).rms

    assert error(0.042) < 0.3 * error(0)


def test_the_estimate_rests_when_the_car_does():
    result = on_sensors("full_stop", "vehicle=suv", "duration=20")
    assert result.run.signals["estimate/chassis.vy"].between(10).peak < 0.02 and not flagged(result)


def test_speed_control_waits_for_the_first_estimate():
    assert metrics("full_vehicle", *ESTIMATED)["entry_speed_kmh"] == pytest.approx(
        metrics("full_vehicle")["entry_speed_kmh"], abs=0.5
    )


@pytest.mark.parametrize(
    "fault", ["kind: stuck, time: 1.2", "kind: stuck, time: 2", "offset: -0.1, time: 2"]
)
def test_a_gyro_that_fails_in_a_bend_on_snow_does_not_spin_the_car(fault):
    bend = ("driver.steering=[[0.5, 0], [1.5, 0.416], [4, 0.416], [5, 0]]", "duration=8")
    result = on_sensors(
        "snow_ramp", "vehicle=rear_ev", *bend, f"sensors.fault={{sensor: gyro_z, {fault}}}"
    )
    assert figures(result)["slide_peak_deg"] < 3 and "gyro_failed" in flagged(result)


def test_an_offset_of_the_accelerometer_does_not_turn_a_stopping_car():
    case = (
        "full_stop",
        "duration=6",
        "sensors.fault={sensor: accelerometer_y, offset: 3, time: 1.5}",
    )
    found = figures(on_sensors(*case))
    assert found["drift"] < 0.5 and found["stop_friction_use_pct"] > 95
