"""Files saved in each format must open whole in every later release. Never regenerate them."""

import csv
import shutil

import pytest

from helpers import ROOT, metrics, report_of, vd
from vd_analysis import assess, load
from vd_core.engine.definition import load_block
from vd_core.engine.graph import read_graph
from vd_core.files.yaml_file import read_yaml
from vd_core.vehicle import Vehicle, load_vehicle, vehicle_tree
from vd_runner.direct import run_direct
from vd_runner.scenario import load_scenario, rebuild
from vd_studies.sweep.folder import folder_for, read_plan
from vd_studies.sweep.planning import plan_sweep

FIRST = ROOT / "test/formats/1"
RELEASED_LAWS = [
    "chassis_lq.design=refined",
    "afs.source=yaw_rate",
    "traction_limiter={mode: limit, slip_limit: 0.2}",
]


@pytest.fixture(params=[1, 2])
def folder(request):
    return ROOT / "test/formats" / str(request.param)


def assert_holds(tree, saved):
    for key, value in saved.items():
        if isinstance(value, dict):
            assert_holds(tree[key], value)
        else:
            assert tree[key] == value, key


def test_the_vehicle_keeps_every_value(folder):
    saved = read_yaml(folder / "vehicle.yaml")
    car = Vehicle(**vehicle_tree(folder / "vehicle.yaml"))
    assert_holds(car.model_dump() | {"format": int(folder.name)}, saved)
    assert load_vehicle(folder / "vehicle.yaml") == car.laden()


def test_the_scenario_keeps_every_value_and_runs_as_it_did(folder):
    scenario = load_scenario(folder / "scenario.yaml")
    assert_holds(scenario.settings, read_yaml(folder / "scenario.yaml"))
    found, saved = run_direct(scenario).as_json()["metrics"], report_of(folder)["metrics"]
    assert {name: found[name] for name in saved} == pytest.approx(saved, rel=0.02, abs=1e-3)


def test_a_scenario_saved_with_all_its_controllers_keeps_their_laws():
    scenario = load_scenario(FIRST / "estimated.yaml")
    assert_holds(scenario.settings, read_yaml(FIRST / "estimated.yaml"))
    result = run_direct(scenario)
    assert result.verdict == "pass"
    assert result.metrics["cone_margin"].value == pytest.approx(0.1389, abs=0.01)


def test_the_bag_gives_the_metrics_that_it_gave(folder):
    result, saved = assess(load(folder)), report_of(folder)["metrics"]
    assert not result.run.notes
    assert {name: result.metrics[name].value for name in saved} == pytest.approx(saved)


@pytest.mark.processes
def test_a_sweep_that_was_stopped_resumes_to_the_table_that_it_would_have_given(tmp_path):
    for name in ("sweep.json", "outcomes.jsonl"):
        shutil.copy(FIRST / "sweep" / name, tmp_path)
    assert vd("sweep", tmp_path).returncode == 1
    found, saved = (
        list(csv.DictReader((folder / "cases.csv").read_text().splitlines()))
        for folder in (tmp_path, FIRST / "sweep")
    )
    for row, old in zip(found, saved, strict=True):
        for key in ("case", "chassis_lq.mode", "verdict", "failure"):
            assert row[key] == old.pop(key)
        numbers = {key: float(value) for key, value in old.items()}
        assert {key: float(row[key]) for key in old} == pytest.approx(numbers, rel=0.02, abs=1e-3)


def test_a_graph_still_finds_its_blocks(folder):
    for name, node in read_graph(folder / "graph.json").nodes.items():
        block = load_block(node.block)
        assert block.name == name
        assert_holds(block.parameters(**node.parameters).model_dump(mode="json"), node.parameters)


@pytest.mark.parametrize(
    ("keys", "scenario", "released"),
    [
        (
            "extends: van",
            ["traction_split", "traction_limiter.mode=limit"],
            {"speed_end": 5.417522554331705, "slip_end": 0.26906228911802366},
        ),
        (
            "extends: rear_ev\nmass: 1900",
            ["full_vehicle", *RELEASED_LAWS],
            {"cone_margin": 0.14922676764272746, "side_slip_peak_deg": 0.8330215905624202},
        ),
    ],
)
def test_a_format_1_car_gives_the_first_releases_figures(
    tmp_path, caplog, keys, scenario, released
):
    (path := tmp_path / "car.yaml").write_text(f"format: 1\n{keys}\n")
    found = metrics(*scenario, f"vehicle={path}")
    assert {name: found[name] for name in released} == pytest.approx(released, rel=1e-3)
    assert "write 'format: 2'" in caplog.text


def test_format_2_anywhere_in_a_chain_brings_its_defaults(tmp_path):
    (path := tmp_path / "car.yaml").write_text("format: 2\nextends: compact\n")
    peaked = {"compact": False, path: True, "van": True}
    for base, expected in peaked.items():
        assert load_vehicle({"extends": str(base)}).rear.tyre.peaked == expected
    assert not load_vehicle({"format": 1, "extends": "van"}).rear.tyre.peaked


def test_the_command_that_began_an_older_sweep_still_finds_it(tmp_path):
    shutil.copy(FIRST / "sweep" / "sweep.json", tmp_path)
    begun = read_plan(tmp_path)
    today = begun.model_copy(update={"settings": rebuild(begun.settings, begun.name).settings})
    assert today != begun and folder_for(today, tmp_path) == tmp_path


def test_an_older_sweep_over_vehicles_means_the_cars_of_its_day():
    plan = read_plan(FIRST / "sweep").model_copy(update={"cases": [{"vehicle": "van"}]})
    assert not plan.scenario(0).graph.vehicle.has_driveline
    assert (
        plan_sweep("step_steer", ["vehicle=van"], [], None, 0)
        .scenario(0)
        .graph.vehicle.has_driveline
    )


def test_a_scenario_that_extends_a_car_that_has_changed_is_told_so(tmp_path, caplog):
    (path := tmp_path / "s.yaml").write_text("extends: step_steer\nvehicle: {extends: van}\n")
    assert load_scenario(path).graph.vehicle.has_driveline and "today's van" in caplog.text
