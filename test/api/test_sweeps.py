"""`vd.sweep` and `vd.open_sweep`."""

import csv
from itertools import count
from math import isnan
from multiprocessing import get_context

import numpy as np
import pytest

import vd

pytestmark = pytest.mark.processes
SCENARIO, SHORT = "braking_step_240", {"duration": 0.5}


def test_each_case_has_the_metrics_of_its_own_run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    vary = {"chassis.initial_speed": np.linspace(20, 30, 2), "chassis_lq.mode": ("passive", "xyz")}
    study = vd.sweep(SCENARIO, vary, SHORT)
    assert not list(tmp_path.iterdir()) and capfd.readouterr() == ("", "")
    assert study.table()["speed_end"] == [20, 20, 30, 30]
    for case in study.cases:
        assert case.metrics == vd.run(SCENARIO, SHORT | case.values).metrics
    assert study.run_case(np.int64(3)).signals["state/chassis.vx"].peak == 30


def test_values_are_not_read_as_the_commands_shorthand():
    texts = ["1:2:3", "uniform(0,1)", "a, b"]
    assert vd.sweep(SCENARIO, {"description": texts}, SHORT).table()["description"] == texts
    drawn = vd.sweep(SCENARIO, {"chassis.initial_speed": "uniform(20, 30)"}, SHORT, samples=3)
    assert len({case.metrics["speed_end"] for case in drawn.cases}) == 3


def test_a_saved_sweep_opens_as_it_stands_and_resumes(tmp_path):
    study = vd.sweep(
        SCENARIO, {"chassis.initial_speed": [20, 999, 30]}, SHORT, out=tmp_path, jobs=1
    )
    table = study.table()
    assert (study.status, table["verdict"][1]) == (1, "broken") and isnan(table["speed_end"][1])
    assert next(csv.reader((tmp_path / "cases.csv").read_text().splitlines())) == list(table)

    journal = tmp_path / "outcomes.jsonl"
    journal.write_text(cut := journal.read_text()[:-9])
    opened = vd.open_sweep(tmp_path)
    assert len(opened.cases) == 2 and "1 not run" in repr(opened) and journal.read_text() == cut
    assert opened.resume().cases == study.cases


def test_a_sweep_keeps_its_folder_when_the_program_moves_on(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = vd.sweep(SCENARIO, "duration=0.1,0.2", out="study")
    monkeypatch.chdir("study")
    assert study.resume().folder == tmp_path / "study"


def test_a_sweep_runs_inside_somebodys_own_pool():
    with get_context("fork").Pool(1) as pool:
        study = pool.apply_async(vd.sweep, (SCENARIO, "chassis.initial_speed=20,30", SHORT)).get(60)
    assert study.table()["speed_end"] == [20, 30]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"vary": {}}, "at least one key"),
        ({"vary": {"duration": []}}, "duration: should be a list"),
        ({"vary": {"duration": 1}}, "duration: should be a list"),
        ({"vary": {"duration": {1, 2}}}, "duration: should be a list"),
        ({"vary": {"duration": count()}}, "a sweep has from 1 to 100,000"),
        ({"vary": {"duration": [1, np.nan]}}, "finite"),
        ({"vary": {"durration": [1, 2]}}, "did you mean 'duration'"),
        ({"jobs": 0}, "from 1 to 1024"),
        ({"samples": 2.5}, "samples: should be a whole number"),
    ],
)
def test_bad_input_is_named_and_nothing_is_made(tmp_path, arguments, message):
    with pytest.raises(vd.InputError, match=message):
        vd.sweep(**{"scenario": SCENARIO, "vary": "duration=1,2", "out": tmp_path} | arguments)
    assert not list(tmp_path.iterdir())


@pytest.mark.processes
def test_a_sweep_does_not_resume_where_its_files_are_missing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "car.yaml").write_text("extends: compact\n")
    folder = vd.sweep(
        "step_steer", {"vehicle": ["car.yaml"]}, ["duration=0.01"], out="s", jobs=1
    ).folder
    (folder / "outcomes.jsonl").write_text("")
    monkeypatch.chdir(folder)
    with pytest.raises(vd.InputError, match="it was begun in"):
        vd.open_sweep(folder).resume()
    assert not (folder / "outcomes.jsonl").read_text()
