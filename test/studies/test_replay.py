import numpy as np
import pytest

from helpers import report_of, run, shared, vd
from vd_analysis import load
from vd_analysis.export import export
from vd_core.vehicle import load_vehicle
from vd_studies.replay import Log, estimate, replay_scenario

LOG = "race_car/handling_log.csv"


def test_the_race_car_agrees_with_its_measured_laps(tmp_path):
    assert vd("replay", shared(LOG), "--vehicle", "race_car", "--out", tmp_path).returncode == 0
    found = report_of(tmp_path)["metrics"]
    assert found["yaw_rate_rms_dps"] <= 1.4 and found["side_slip_rms_deg"] <= 0.4
    assert found["estimator_side_slip_rms_deg"] <= 0.3
    assert (tmp_path / "bag/metadata.yaml").exists()


def test_the_plant_sees_only_steering_and_speed_and_the_estimator_no_vy_or_future(tmp_path):
    header, rows = (
        shared(LOG).read_text().partition("\n")[0],
        np.loadtxt(shared(LOG), delimiter=",", skiprows=1)[:1000],
    )

    def log(scale, count=1000):
        np.savetxt(
            tmp_path / "log.csv", (rows * scale)[:count], delimiter=",", header=header, comments=""
        )
        return Log(load(tmp_path / "log.csv"))

    def side_slip(given):
        return estimate(given, load_vehicle("race_car")).signals["state/chassis.side_slip"].value

    blind = log([1, 1, 1, 0, 0, 0, 0])
    assert (
        replay_scenario(blind, "race_car", []).settings
        == replay_scenario(log(1), "race_car", []).settings
    )
    assert np.array_equal(side_slip(log([1, 1, 1, -5, 1, 1, 1], 600)), side_slip(log(1))[:600])


def test_a_fit_recovers_the_car_that_made_the_log(tmp_path):
    sweep = "driver.sine={amplitude: 0.4, frequency: 0.3, end_frequency: 2, cycles: 12}"
    truth = ("vehicle.yaw_inertia=2200", "vehicle.rear.tyre.stiffness=55000")
    source = run(
        "braking_step_120_falling",
        *truth,
        sweep,
        "nodes.chassis_lq=null",
        "driver.steering=0",
        "driver.acceleration=0",
        "driver.period=0.002",
    )
    export(source.run, tmp_path / "log.csv", ["state/chassis", "state/steering"], rate=100)
    fit = ["--fit", "yaw_inertia", "--fit", "rear.tyre.stiffness"]
    done = vd(
        "fit", tmp_path / "log.csv", "--vehicle", "compact", *fit, "--out", tmp_path / "car.yaml"
    )
    car = load_vehicle(str(tmp_path / "car.yaml"))
    assert (car.yaw_inertia, car.rear.tyre.stiffness) == pytest.approx((2200, 55000), rel=0.02)
    assert "held out" in done.stdout
