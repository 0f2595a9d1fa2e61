"""What a study's results rest on: the keys that follow from others, files, and blocks' code."""

import shutil

import pytest

import vd
from helpers import ROOT, metrics
from vd_core.errors import InputError
from vd_runner.overrides import overrides_of

pytestmark = pytest.mark.processes


@pytest.mark.parametrize(
    ("scenario", "key", "values"),
    [
        ("full_stop", "traction_limiter.guard_lag", [0.004, 0.03]),
        ("step_steer", "chassis_lq.design", ["robust", "refined"]),
        ("drive_cycle", "driver.cycle", ["long.csv", "short.csv"]),
    ],
)
def test_a_case_is_what_set_gives(scenario, key, values, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, end in (("long", 30), ("short", 20)):
        (tmp_path / f"{name}.csv").write_text(f"time (s),speed (m/s)\n0,0\n10,8\n{end},0\n")
    for case in vd.sweep(scenario, {key: values}, out="study").cases:
        assert dict(case.metrics) == metrics(scenario, *overrides_of(case.values))
    assert len(vd.sweep(scenario, {key: values}, out="study").cases) == 2


def test_outcomes_do_not_outlive_an_edit_of_a_file_that_a_case_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "car.yaml").write_text("{format: 2, extends: base.yaml}")
    (base := tmp_path / "base.yaml").write_text("{format: 2, extends: hatch}")
    study = ("step_steer", {"vehicle": ["car.yaml"]})
    vd.sweep(*study, out="study")
    base.write_text("{format: 2, extends: hatch}  # with a comment")
    vd.sweep(*study, out="study")
    base.write_text("{format: 2, extends: hatch, mass: 1400}")
    with pytest.raises(InputError, match=r"car\.yaml for vehicle has changed"):
        vd.sweep(*study, out="study")


def test_nor_of_a_block(tmp_path, example):
    folder = shutil.copytree(ROOT / "examples" / "yaw_damper", tmp_path / "mine")
    scenario = example(folder)
    vd.tune(
        scenario, {"yaw_damper.gain": (1, 9000)}, budget=2, variations=False, out=tmp_path / "a"
    )
    vd.sweep(scenario, {"yaw_damper.gain": [1, 2]}, out=tmp_path / "b")
    (journal := tmp_path / "b" / "outcomes.jsonl").write_text(journal.read_text().split("\n")[0])
    with (folder / "yaw_damper.py").open("a") as file:
        file.write("EDITED = True\n")
    for resume in (lambda: vd.resume_tuning(tmp_path / "a"), vd.open_sweep(tmp_path / "b").resume):
        with pytest.raises(InputError, match="the code of yaw_damper has changed"):
            resume()
