from math import log, nan

import pytest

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


def test_the_table_says_what_the_controllers_know_and_marks_a_spin(monkeypatch, capsys):
    monkeypatch.setattr(
        standards, "TESTS", [("split_braking", ["driver.path.shape=none"], standards.BRAKING)]
    )
    monkeypatch.setattr(standards, "COURSE_LENGTHS", {})
    monkeypatch.setattr(standards, "_faults", lambda _: {})
    monkeypatch.setattr(standards, "_limit_of_grip", lambda _: {})
    assert main(["standards", "--vehicle", "hatch", "--jobs", "1"]) == 0
    printed = capsys.readouterr().out
    assert "estimated states, from motion sensors 20 ms late" in printed
    assert next(line for line in printed.splitlines() if "stopping" in line).count("(spins)") == 1
    assert main(["standards", "--set", "chassis_lq.nothing=1"]) == 2 and not capsys.readouterr().out
