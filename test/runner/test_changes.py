"""A report says how its test differs from the description that it shows."""

from helpers import report_of
from vd_bringup.cli import main
from vd_runner.catalogue import SCENARIOS
from vd_runner.scenario import load_scenario


def test_no_built_in_scenario_differs_from_its_description():
    assert not any(load_scenario(name).settings["changed"] for name in SCENARIOS.names())


def test_a_file_and_overrides_add_up_until_there_is_a_new_description(tmp_path):
    text = "extends: snow_ramp\nnodes: {chassis: {road: {friction: 1}}, afs: {road_feel: 0}}\n"
    (path := tmp_path / "dry.yaml").write_text(text)
    overrides = ["chassis.initial_speed=30 km/h", "duration=16", "checks.yaw_chatter_dps=null"]
    own = {"chassis.initial_speed": "8.33333 m/s (30 km/h)", "checks.yaw_chatter_dps": "none"}
    assert (
        load_scenario(path, overrides).settings["changed"] == {"chassis.road.friction": "1"} | own
    )
    path.write_text(f"{text}description: A dry bend.")
    assert load_scenario(path, overrides).settings["changed"] == own


def test_the_page_and_a_warning_give_a_bare_speed_in_both_units(tmp_path, caplog):
    words = ["run", "snow_ramp", "--direct", "--vehicle", "hatch", "--out", str(tmp_path / "run")]
    main([*words, "--set", "chassis.initial_speed=80", "--set", "duration=1"])
    assert "is 80 m/s (288 km/h); for km/h, write 80km/h" in caplog.text
    assert "initial_speed = 80 m/s (288 km/h)" in (tmp_path / "run" / "report.html").read_text()
    main(["analyze", str(tmp_path / "run"), "--out", str(tmp_path / "again")])
    about = report_of(tmp_path / "again")["about"]
    assert (about["vehicle"]["name"], about["changed"]["duration"]) == ("hatch", "1 s")
