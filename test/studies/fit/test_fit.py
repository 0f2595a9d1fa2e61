import numpy as np
import pytest
from scipy.signal import lfilter

from helpers import report_of, run
from single_track import PLAIN, RATIO, columns, write
from vd_analysis import load
from vd_analysis.export import export
from vd_bringup.cli import main
from vd_core.files.yaml_file import dump_yaml
from vd_core.vehicle import load_vehicle
from vd_studies.fit import Fit, unknown
from vd_studies.fit.evidence import peak_grip, plainly_hidden
from vd_studies.fit.problem import Problem
from vd_studies.fit.trial import Trial
from vd_studies.fit.uncertainty import deviations, noise_of
from vd_studies.replay import Log, replay_scenario
from vd_studies.replay.scenario import outline

LOGGER = {
    "steering_offset": 0.003,
    "steering_gain": 1.1,
    "steering_delay": 0.05,
    "sensor_position": 0.7,
    "sensor_heading": -0.01,
    "yaw_rate_delay": 0.08,
}


@pytest.fixture
def fit(tmp_path):
    """Runs `vd fit` on tables or files, and gives the report, with its values by key."""
    (tmp_path / "start.yaml").write_text(dump_yaml(PLAIN))

    def fit(logs, *words, vehicle=tmp_path / "start.yaml", out="car"):
        paths = [
            write(tmp_path / f"{number}.csv", log) if isinstance(log, dict) else log
            for number, log in enumerate(logs)
        ]
        given = [*paths, "--vehicle", vehicle, "--out", tmp_path / f"{out}.yaml", "--jobs", 1]
        assert main(["fit", *map(str, given), *words]) == 0
        report = report_of(tmp_path / f"{out}-report")
        return report | {"values": {value["key"]: value for value in report["values"]}}

    return fit


def noisy(table, seed=0):
    noise = np.random.default_rng(seed).normal(size=(2, len(table["time"])))
    return table | {
        "yaw_rate": table["yaw_rate"] + 2e-3 * noise[0],
        "vy": table["vy"] + 5e-3 * noise[1],
    }


def left_alone(report):
    return {
        key: value["left_alone"] for key, value in report["values"].items() if value["left_alone"]
    }


def test_two_logs_give_the_car_and_its_logger_within_the_stated_uncertainty(fit, tmp_path):
    car = {"inertia": 2200, "front": 38000, "rear": 55000}
    logs = [noisy(columns(speed, 10, logger=LOGGER, **car), speed) for speed in (10, 28)]
    report = fit(logs, "--hold-out", "0.2")
    truth = {f"calibration.{key}": value for key, value in LOGGER.items()}
    truth |= {"yaw_inertia": 2200, "front.tyre.stiffness": 38000, "rear.tyre.stiffness": 55000}
    for key, true in truth.items():
        found = report["values"][key]
        assert found["after"] == pytest.approx(
            true, abs=3 * found["uncertainty"] + 0.01 * abs(true)
        )
        assert found["uncertainty"] < 0.15 * abs(true), key
    assert "far from that axle's limit" in left_alone(report)["front.tyre.static_friction"]
    held_out = next(score for score in report["rms"] if score["part"] == "held out")
    assert held_out["after"] == pytest.approx(np.degrees(2e-3), rel=0.2)  # the noise alone
    saved = load_vehicle(tmp_path / "car.yaml")
    assert saved.calibration.steering_gain == report["values"]["calibration.steering_gain"]["after"]
    assert saved.front.tyre.static_friction == 3


def test_named_keys_alone_move_and_recover_the_car_that_made_the_log(fit, tmp_path):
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
    export(source.run, path := tmp_path / "log.csv", ["state/chassis", "state/steering"], rate=100)
    report = fit([path], "--fit", "yaw_inertia", "--fit", "rear.tyre.stiffness", vehicle="compact")
    car = load_vehicle(tmp_path / "car.yaml")
    assert (car.yaw_inertia, car.rear.tyre.stiffness) == pytest.approx((2200, 55000), rel=0.02)
    assert car.calibration == load_vehicle("compact").calibration
    assert {score["part"] for score in report["rms"]} == {"held out", "fitted", "refitted"}


def test_the_first_releases_class_still_fits(tmp_path):
    log = Log(load(write(tmp_path / "log.csv", columns(20, 5, inertia=2200))))
    scenario = replay_scenario(log, PLAIN, [])
    fit = Fit(log, scenario, [unknown("yaw_inertia", scenario.graph.vehicle)], 3.5)
    shares = fit.solve(10, lambda: None)
    assert fit.values(shares) == pytest.approx({"yaw_inertia": 2200}, rel=0.02)
    assert fit.rms(fit.vehicle(shares))["held out"]["yaw_rate"] < 0.04
    assert np.abs(fit.residuals(shares)).max() < np.abs(fit.residuals(fit.start)).max()


def test_a_slalom_is_not_averaged_away(tmp_path):
    table = columns(20, 5, steer=lambda time: 0.02 * np.sin(2 * np.pi * time))
    log = Log(load(write(tmp_path / "log.csv", table)))
    trial = Trial(log, outline(log, PLAIN, []))
    car = trial.scenario.graph.vehicle
    assert peak_grip([trial]) == pytest.approx(20 * table["yaw_rate"].max() / 9.81, rel=0.15)
    assert not plainly_hidden(Problem([trial], car, [unknown("yaw_inertia", car)]))


def test_a_side_slip_that_no_fit_can_follow_is_named(fit):
    table = columns(28, 4, steer=lambda time: 0.015 * np.sin(2 * time))
    report = fit([table | {"vy": -table["vy"]}], "--fit", "yaw_inertia", "--hold-out", "0")
    assert "misses the side slip" in " ".join(report["notes"])


def test_a_straight_run_changes_nothing(fit, tmp_path):
    table = noisy(columns(20, 5, steer=np.zeros_like))
    table["road_wheel_angle"] += np.random.default_rng(1).normal(0, 1e-3, len(table["time"]))
    report = fit([table])
    assert left_alone(report) == dict.fromkeys(report["values"], "the car never turns")
    assert load_vehicle(tmp_path / "car.yaml") == load_vehicle(PLAIN)


def test_a_slow_log_of_hand_angle_and_yaw_rate_leaves_the_sensors_place_alone(fit):
    full = noisy(columns(20, 10, logger={"steering_offset": 0.003}))
    table = {name: full[name][::10] for name in ("time", "vx", "yaw_rate")}
    table["hand_angle"] = RATIO * full["road_wheel_angle"][::10]
    report = fit([table], "--fit", "calibration", "--hold-out", "0")
    assert left_alone(report)["calibration.sensor_position"] == "no side slip is logged"
    assert "stand in" in left_alone(report)["calibration.yaw_rate_bias"]  # at one speed
    assert report["values"]["calibration.steering_offset"]["after"] == pytest.approx(3e-3, rel=0.1)


@pytest.mark.processes
def test_neither_the_held_out_end_nor_a_hole_nor_the_number_of_jobs_changes_a_value(fit):
    words = [
        "--fit=yaw_inertia",
        "--fit=front.tyre.stiffness",
        "--fit=rear.tyre.stiffness",
        "--hold-out=0.2",
    ]
    table = columns(20, 9, inertia=2200)
    table["road_wheel_angle"][300:400] = np.nan
    spoilt = table | {"yaw_rate": table["yaw_rate"].copy()}
    spoilt["yaw_rate"][300:400] = spoilt["yaw_rate"][730:] = 0.1
    found = fit([table], *words, "--rounds=2")["values"]
    assert fit([spoilt], *words, "--rounds=2", "--jobs=2", out="other")["values"] == found
    assert found["yaw_inertia"]["after"] == pytest.approx(2200, rel=0.05)


def test_the_uncertainty_of_a_line_through_alike_errors_is_its_scatter():
    """Each error keeps 0.9 of the one before, so a naive figure is over four times too small."""
    random, time = np.random.default_rng(0), np.linspace(-1, 1, 2000)
    slopes, kinds, answers, stated = np.column_stack([time**0, time]), np.zeros(2000, int), [], []
    for _ in range(150):
        data = 0.05 * lfilter([1], [1, -0.9], random.normal(size=2000))
        answers.append(np.linalg.lstsq(slopes, data)[0])
        noise = noise_of(errors := slopes @ answers[-1] - data, kinds)
        given = errors / noise, slopes / noise[:, None], answers[-1]
        stated.append(deviations(*given, np.ones(2, bool), np.arange(2000)))
    assert np.mean(stated, axis=0) == pytest.approx(np.std(answers, axis=0), rel=0.2)


def test_notes_and_names_stay_text_and_a_flipped_steering_is_not_passed_off(fit, tmp_path, capsys):
    table = columns(20, 4)
    table["road_wheel_angle"] *= -1
    path = write(tmp_path / "<b>\nmass: 1\x07.csv", table)
    report = fit([path], "--fit=yaw_inertia", "--rounds=1", "--hold-out=0")
    printed, page = capsys.readouterr().out, (tmp_path / "car-report/report.html").read_text()
    for note in [*load(path).notes, "Check the log's signs"]:
        assert note in printed and any(note in each for each in report["notes"])
    assert "<b>\nmass" not in page and "&lt;b&gt;\nmass" in page
    assert load_vehicle(tmp_path / "car.yaml").mass == 1093


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        (["--out", "log.csv"], "exists"),
        (["--out", "nowhere/car.yaml"], "folder"),
        (["--fit", "mass", "--fit", "mass"], "named twice"),
        (["--fit", "calibration", "--no-calibration"], "one or the other"),
        (["--fit", "front.tyre.static_friction=1:4"], "static_friction"),
        (["--hold-out", "nan"], "--hold-out"),
    ],
)
def test_bad_input_is_refused_and_leaves_nothing(tmp_path, monkeypatch, capsys, words, problem):
    monkeypatch.chdir(tmp_path)
    text = write(tmp_path / "log.csv", columns(20, 2)).read_text()
    assert main(["fit", "log.csv", "--vehicle", "compact", "--out", "car.yaml", *words]) == 2
    assert problem in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == [text]
