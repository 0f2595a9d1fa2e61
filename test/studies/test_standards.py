from math import log, nan

import pytest

from helpers import report_of
from vd_bringup.cli import main
from vd_studies import standards
from vd_studies.driver_search import Driver, best_driver
from vd_studies.equipment import equipped
from vd_studies.standards import LESS, Row, Spun


def test_a_car_gets_late_sensors_and_only_its_own_actuators():
    hatch, compact = (equipped("step_steer", [f"vehicle={car}"]) for car in ("hatch", "compact"))
    assert compact.stages.keys() - hatch.stages.keys() == {"afs", "steering_rig"}
    sensors = hatch.settings["nodes"]["sensors"]
    assert sensors["gyro"]["delay"] == 0.02 and not sensors["suspension"]
    assert "afs" in equipped("step_steer", ["vehicle=hatch", "afs.source=yaw_rate"]).stages
    labels = " ".join(test.label for test in standards._tests(["vehicle=hatch"], True))
    assert "brake dead" in labels and not any(
        w in labels for w in ("rudder", "rear_steer", "drives")
    )


@pytest.mark.parametrize(
    ("passive", "controlled", "winner"),
    [(Spun(46), 54, "controlled"), (46, 54, "passive"), (46, nan, "passive"), (46, 46.1, "–")],
)
def test_a_figure_from_a_spin_wins_nothing(passive, controlled, winner):
    assert Row("", "", passive, controlled, LESS).winner == winner


def test_the_search_finds_the_best_driver():
    def score(driver):
        return (
            -(log(driver.gain / 2) ** 2) - log(driver.preview / 0.6) ** 2 - (driver.lead - 0.2) ** 2
        )

    assert best_driver(score, Driver(1.3, 0.75, 0.12)) == pytest.approx((2, 0.6, 0.2), rel=0.06)


def test_the_limit_of_grip_is_the_cars_and_not_the_scenarios():
    scenario = equipped("steady_circle", ["vehicle=race_car"]).variant("passive")
    assert 0.85 * 1.233 < standards._limit_of_grip(scenario)["ay_peak"] / 9.81 < 1.35


def test_the_table_and_the_page_give_limits_and_mark_a_spin(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(standards, "TESTS", [("split_braking", [], standards.BRAKING)])
    monkeypatch.setattr(standards, "best_driver", lambda _, driver: driver)
    monkeypatch.setattr(standards, "COURSE_LENGTHS", {})
    monkeypatch.setattr(standards, "_faults", lambda _: {})
    monkeypatch.setattr(standards, "_limit_of_grip", lambda _: {})
    monkeypatch.chdir(tmp_path)
    assert main(["standards", "--vehicle", "hatch", "--jobs", "1"]) == 0
    printed, (folder,) = capsys.readouterr().out, tmp_path.glob("runs/*")
    assert "estimated states, from motion sensors 20 ms late" in printed
    drift = next(line for line in printed.splitlines() if "Drift from the line" in line)
    assert drift.count("(spins), fails") == 1 and "| at most 0.9 m |" in drift
    saved, page = report_of(folder), (folder / "report.html").read_text()
    row = next(row for row in saved["rows"] if row["metric"] == "drift")
    assert [row[car]["status"] for car in standards.CARS] == ["fail", "pass"]
    assert (saved["about"]["vehicle"]["name"], saved["about"]["states"]) == ("hatch", "estimated")
    assert "<canvas" in page and "Drift from the line: at most 0.9 m" in page
    for bad in (["--set", "chassis_lq.nothing=1"], ["--out", str(folder)]):
        assert main(["standards", *bad]) == 2 and not capsys.readouterr().out
    assert list(tmp_path.glob("runs/*")) == [folder]
