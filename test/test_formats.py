"""Files saved in format 1 must open whole in every later release. Never regenerate them."""

import csv
import shutil

import pytest

from helpers import ROOT, report_of, vd
from vd_analysis import assess, load
from vd_core.engine.definition import load_block
from vd_core.engine.graph import read_graph
from vd_core.files.yaml_file import read_yaml
from vd_core.vehicle import load_vehicle
from vd_runner.direct import run_direct
from vd_runner.scenario import load_scenario

SAVED = ROOT / "test/formats/1"


def assert_holds(tree, saved):
    for key, value in saved.items():
        if isinstance(value, dict):
            assert_holds(tree[key], value)
        else:
            assert tree[key] == value, key


def test_the_vehicle_keeps_every_value():
    saved = read_yaml(SAVED / "vehicle.yaml")
    assert_holds(load_vehicle(str(SAVED / "vehicle.yaml")).model_dump() | {"format": 1}, saved)


def test_the_scenario_keeps_every_value_and_runs_as_it_did():
    scenario = load_scenario(SAVED / "scenario.yaml")
    assert_holds(scenario.settings, read_yaml(SAVED / "scenario.yaml"))
    found, saved = run_direct(scenario).as_json()["metrics"], report_of(SAVED)["metrics"]
    assert {name: found[name] for name in saved} == pytest.approx(saved, rel=0.02, abs=1e-3)


def test_the_bag_gives_the_metrics_that_it_gave():
    result, saved = assess(load(SAVED)), report_of(SAVED)["metrics"]
    assert not result.run.notes
    assert {name: result.metrics[name].value for name in saved} == pytest.approx(saved)


@pytest.mark.processes
def test_a_sweep_that_was_stopped_resumes_to_the_table_that_it_would_have_given(tmp_path):
    for name in ("sweep.json", "outcomes.jsonl"):
        shutil.copy(SAVED / "sweep" / name, tmp_path)
    assert vd("sweep", tmp_path).returncode == 1
    found, saved = (
        list(csv.DictReader((folder / "cases.csv").read_text().splitlines()))
        for folder in (tmp_path, SAVED / "sweep")
    )
    for row, old in zip(found, saved, strict=True):
        for key in ("case", "chassis_lq.mode", "verdict", "failure"):
            assert row[key] == old.pop(key)
        numbers = {key: float(value) for key, value in old.items()}
        assert {key: float(row[key]) for key in old} == pytest.approx(numbers, rel=0.02, abs=1e-3)


def test_a_graph_still_finds_its_blocks():
    for name, node in read_graph(SAVED / "graph.json").nodes.items():
        block = load_block(node.block)
        assert block.name == name
        assert_holds(block.parameters(**node.parameters).model_dump(mode="json"), node.parameters)
