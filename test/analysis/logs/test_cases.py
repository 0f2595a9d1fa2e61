"""The small logs on which the first release went wrong."""

import pytest

from drives import complaints, figures
from helpers import ROOT
from vd_analysis import load
from vd_runner.scenario import load_scenario

CASES = ROOT / "test/analysis/logs/cases"


@pytest.mark.parametrize(
    ("name", "expected", "note"),
    [
        ("spaced_units.txt", {"speed_peak": 20, "ay_peak": 2}, ""),
        ("aligned_gaps.txt", {"distance": 20, "yaw_rate_peak_dps": 5.73}, ""),
        ("cut_last_cell.csv", {"speed_end": 24.2, "ax_peak": 0}, "cut off"),
        ("ms_no_unit.csv", {"distance": 15 * 1.49}, "time unit, and is taken to be in ms"),
        ("yaw_rate_in_dps.csv", {"yaw_rate_peak_dps": 14.31, "ay_peak": 3.75}, "deg/s"),
        ("one_bad_channel.csv", {"distance": 120}, "roll is left out"),
        ("hms_time.csv", {"distance": 20.5 * 0.1}, ""),
        ("iso_time.csv", {"distance": 20.5 / 3.6 * 0.1}, ""),
        ("lap_marks.csv", {"distance": 100}, ""),
        ("mixed_units_row.csv", {"distance": 100}, ""),
        ("source_row.csv", {"distance": 360}, ""),
        ("title_numbers.csv", {"speed_peak": 73 / 3.6}, ""),
        ("clock_time.vbo", {"distance": 200}, ""),
        ("speed.mf4", {"speed_peak": 10}, ""),
        ("speed.mat", {"speed_peak": 10}, ""),
        ("dropout.csv", {"distance": 179.7}, "hole of 18 s"),
        ("signs_ok.csv", {"ay_peak": 3.75}, ""),
        ("ay_flipped.csv", {}, "sign of ay"),
        ("steer_flipped.csv", {}, "sign of hand_angle"),
        ("imu_on_side", {}, "mounting"),
        ("world_twist", {}, "twist and the pose disagree"),
    ],
)
def test_a_case_gives_its_right_result_and_only_its_own_note(name, expected, note):
    run = load(CASES / name)
    found = figures(run)
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-3, abs=1e-9)
    assert [note in each for each in complaints(run)[:1]] == [True] * bool(note)
    assert len(complaints(run)) <= 1 + (name == "imu_on_side")  # whose roll is left out too


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("imu_on_side", {"yaw_rate_peak_dps": 14.32, "ay_peak": 3.75, "roll_peak_deg": 0}),
        ("world_twist", {"distance": 120, "side_slip_peak_deg": 0}),
    ],
)
def test_the_line_in_a_bags_note_mends_it(tmp_path, name, expected):
    (tmp_path / "map.yaml").write_text(complaints(load(CASES / name))[0].split("`")[1])
    run = load(CASES / name, tmp_path / "map.yaml")
    found = figures(run)
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=0.01)
    assert not complaints(run)


@pytest.mark.parametrize("name", ["agency_cycle.txt", "agency_cycle_space.txt"])
def test_a_schedule_as_the_epa_publishes_them(name):
    settings = load_scenario("drive_cycle", [f"driver.cycle={CASES / name}"]).settings
    speeds = [speed for _, speed in settings["nodes"]["driver"]["cycle"]]
    assert (settings["duration"], max(speeds)) == pytest.approx((20, 20 * 0.44704))


def test_a_vbo_file_without_its_data_mark_still_has_times_of_day(tmp_path):
    text = (CASES / "clock_time.vbo").read_text()
    (tmp_path / "a.vbo").write_text(text.replace("[data]", ""))
    (tmp_path / "b.txt").write_text(text.replace("[data]", "").replace("[column names]", ""))
    assert figures(load(tmp_path / "a.vbo"))["distance"] == 200
    assert figures(load(tmp_path / "b.txt", CASES / "vbo_map.yaml"))["distance"] == 200
