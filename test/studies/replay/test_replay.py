import tracemalloc

import numpy as np
import pytest

import single_track
from helpers import figures, report_of, shared
from single_track import PLAIN, columns, write
from vd_analysis import load
from vd_bringup.cli import main
from vd_core.errors import InputError
from vd_core.files.yaml_file import dump_yaml
from vd_core.vehicle import load_vehicle, vehicle_tree
from vd_runner.direct import run_direct
from vd_runner.scenario import load_scenario, rebuild
from vd_studies.replay import Log, against_log, estimate, replay_scenario
from vd_studies.replay.driving import drive
from vd_studies.replay.recording import replay
from vd_studies.replay.scenario import outline

LOG = "race_car/handling_log.csv"
LOGGER = {
    "steering_offset": 0.004,
    "steering_gain": 1.15,
    "steering_delay": 0.06,
    "sensor_position": 0.8,
    "sensor_heading": -0.01,
    "yaw_rate_delay": 0.1,
    "yaw_rate_bias": 0.003,
}


@pytest.fixture
def replayed(tmp_path):
    def replayed(table, vehicle=PLAIN, restarts=()):
        run = load(write(tmp_path / "log.csv", table))
        run.restarts += restarts
        return replay(log := Log(run), outline(log, vehicle, []))

    return replayed


def agrees(result):
    """The signals themselves are about 2 deg/s and 0.1 deg."""
    found = figures(result)
    return found["yaw_rate_rms_dps"] < 0.04 and found["side_slip_rms_deg"] < 0.004


def bend(time):
    return 0.01 * np.minimum(time, 1)


def test_the_race_car_agrees_with_its_measured_laps():
    log = Log(load(shared(LOG)))
    found = figures(replay(log, outline(log, "race_car", [])))
    assert found["yaw_rate_rms_dps"] <= 1.1 and found["side_slip_rms_deg"] <= 0.33
    assert found["estimator_side_slip_rms_deg"] <= 0.3


def test_a_file_of_format_1_extends_the_race_car_of_its_day():
    old = load_vehicle({"format": 1, "extends": "race_car"})
    assert (old.yaw_inertia, old.front.tyre.peaked, old.calibration.steering_gain) == (
        1401,
        False,
        1,
    )


def test_the_plant_sees_only_steering_and_speed_and_the_estimator_no_vy_or_future(tmp_path):
    header = shared(LOG).read_text().partition("\n")[0]
    rows = np.loadtxt(shared(LOG), delimiter=",", skiprows=1, max_rows=1000)
    car = {"extends": "race_car", "calibration": LOGGER | {"steering_delay": -0.06}}

    def log(scale, count=1000):
        np.savetxt(
            tmp_path / "log.csv", (rows * scale)[:count], delimiter=",", header=header, comments=""
        )
        return Log(load(tmp_path / "log.csv"))

    def yaw_rate(given):
        return replay(given, outline(given, car, [])).run.signals["state/chassis.yaw_rate"].value

    def side_slip(given):
        return estimate(given, load_vehicle(car)).signals["state/chassis.side_slip"].value

    assert np.array_equal(yaw_rate(log([1, 1, 1, 0, 0, 0, 0])), yaw_rate(log(1)))
    assert np.array_equal(side_slip(log([1, 1, 1, -5, 1, 1, 1], 600)), side_slip(log(1))[:600])


def test_a_calibration_is_applied_and_named(replayed):
    table = columns(20, logger=LOGGER)
    result = replayed(table, PLAIN | {"calibration": LOGGER})
    assert agrees(result) and "steering_gain 1.15" in str(result)
    assert not agrees(plain := replayed(table)) and "calibration" not in str(plain)


def test_a_calibration_changes_no_simulation():
    def run(*overrides):
        nodes = {"driver": {"steering": 0.3}, "chassis": {"initial_speed": 20}}
        settings = {"duration": 1, "vehicle": vehicle_tree("compact"), "nodes": nodes}
        scenario = rebuild(settings, "turn", overrides)
        return run_direct(scenario).run.signals["state/chassis.vy"].value

    assert np.array_equal(run(), run(f"vehicle.calibration={LOGGER}"))


@pytest.mark.parametrize("missing", ["all", "vx", "road_wheel_angle"])
def test_a_hole_is_skipped_and_the_start_in_a_bend_after_it_is_not_scored(replayed, missing):
    before, after = columns(15, 22), columns(25, 22, bend)
    table = {name: np.where(before["time"] < 10, before[name], after[name]) for name in before}
    hole = (table["time"] > 5) & (table["time"] < 15)
    for name in list(table)[1:] if missing == "all" else [missing]:
        table[name][hole] = np.nan
    table["time"] -= 100
    result = replayed(table)
    assert agrees(result) and "from 5.00 to 15.00 s" in str(result)
    assert result.run.signals["log/chassis.yaw_rate"].holes() == pytest.approx(np.array([[5, 17]]))


def test_the_car_starts_again_where_the_clock_did(replayed):
    before, after = columns(15), columns(25, steer=bend)
    table = {name: np.where(before["time"] < 5, before[name], after[name]) for name in before}
    assert agrees(replayed(table, restarts=[5.0])) and not agrees(replayed(table))


def test_a_gap_in_a_measured_channel_is_not_scored(replayed):
    table = columns(20)
    table["vy"][300:700] = table["yaw_rate"][800:1100] = np.nan
    assert agrees(result := replayed(table)) and figures(result)["ay_rms"] < 0.03


def test_the_car_stops_reverses_and_goes_on(replayed):
    time = np.arange(0, 24.01, 0.05)
    speed = np.interp(time, [0, 1, 3, 5, 7, 9, 12, 16, 19, 21], [0, 0, 3, 3, 0, 0, -3, -3, 0, 2])
    rolling = speed * np.tan(0.1) / (single_track.FRONT + single_track.REAR)
    table = {"time": time, "vx": speed, "road_wheel_angle": 0.1 + 0 * time, "yaw_rate": rolling}
    result = replayed(table, "compact")
    assert figures(result)["distance"] == pytest.approx(12 + 21 + 8, rel=0.01)
    assert figures(result)["yaw_rate_rms_dps"] < 0.3 and figures(result)["speed_rms"] < 0.05
    forwards_only = {"extends": "compact"} | {e: {"motor": {"low": 0}} for e in ("front", "rear")}
    assert "reverse gear" in str(replayed(table, forwards_only))


def test_a_long_log_is_driven_in_memory_that_does_not_grow(tmp_path):
    time = np.arange(0, 14400.1, 0.5)
    table = {"time": time, "vx": 20 + 0 * time, "road_wheel_angle": 0.01 * np.sin(time / 30)}
    log = Log(load(write(tmp_path / "log.csv", table)))
    batches = drive(log, outline(log, "compact", []), log.stretches)
    next(batches)
    tracemalloc.start()
    stamps, angles = [next(batches) for _ in range(2)][-1]["command/steer"]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * 2**20 and stamps[0] == 100e9
    assert angles[:, 0] == pytest.approx(0.2 * np.sin(stamps / 30e9), abs=1e-4)
    with pytest.raises(InputError, match="vd replay has no such limit"):
        replay_scenario(log, "compact", [])


def test_the_folder_can_be_read_and_run_again(tmp_path, capsys):
    path, out = write(tmp_path / "log.csv", columns(20, 4)), tmp_path / "run"
    (car := tmp_path / "car.yaml").write_text(dump_yaml(PLAIN | {"calibration": LOGGER}))
    words = ["replay", str(path), "--vehicle", str(car), "--no-calibration", "--out", str(out)]
    assert main(words) == 0 and main(words) == 2
    found = report_of(out)["metrics"]["yaw_rate_rms_dps"]
    assert found < 0.04 and "calibration" not in capsys.readouterr().out
    assert load(out).signals["state/chassis.vx"].time[-1] == 4
    log = Log(load(path))
    for scenario in (load_scenario(out / "scenario.yaml"), replay_scenario(log, PLAIN, [])):
        again = against_log(run_direct(scenario), log)
        assert figures(again)["yaw_rate_rms_dps"] == pytest.approx(found, rel=1e-4)
