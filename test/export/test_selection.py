"""Which blocks, car and parameters an export gets."""

import shutil
import sys

import pytest
from exports import exported

from helpers import ROOT
from vd_core.errors import InputError
from vd_export.selection import select

DAMPER = ROOT / "examples/yaw_damper/yaw_damper.py"


@pytest.fixture(autouse=True)
def _own_path(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.chdir(tmp_path)


def test_set_outranks_a_parameter_file_which_may_name_the_car(tmp_path):
    (file := tmp_path / "tuned.yaml").write_text(
        "/**:\n  ros__parameters: {vehicle: compact, input_timeout: 0.2, period: 0.004}\n"
    )
    scenario, _ = select(["afs"], ["afs.input_timeout=0.3"], file)
    parameters = scenario.stages["afs"].parameters
    assert (parameters.input_timeout, parameters.period) == (0.3, 0.004)


def test_the_scenario_in_an_export_builds_it_again(tmp_path):
    first = exported("afs", overrides=["vehicle=tail_heavy", "afs.period=0.004"])
    (tmp_path / "scenario.yaml").write_text(first.settings)
    again = exported("afs", overrides=(), scenario=str(tmp_path / "scenario.yaml"))
    assert (again.tables, again.steps, again.title) == (first.tables, first.steps, first.title)


def test_a_file_from_a_car_with_a_namespace(tmp_path):
    (file := tmp_path / "dump.yaml").write_text("/car1/afs: {ros__parameters: {period: 0.004}}")
    scenario, _ = select(["afs"], ["vehicle=compact"], file, namespace="/car1")
    assert scenario.stages["afs"].parameters.period == 0.004


def test_afs_does_not_play_its_test_pattern_unless_it_is_asked_to():
    for overrides, source in (([], "allocation"), (["afs.source=pattern"], "pattern")):
        scenario, _ = select(["afs"], ["vehicle=compact", *overrides])
        assert scenario.stages["afs"].parameters.source == source


@pytest.mark.parametrize("word", ["team_a/control/damper.py", "team_b.control.damper"])
def test_a_block_in_a_package_joins_a_scenario(tmp_path, word):
    (folder := tmp_path / word[:6] / "control").mkdir(parents=True)
    for file in ("../__init__.py", "__init__.py", "maps.py"):
        (folder / file).touch()
    (folder / "damper.py").write_text(f"from . import maps\n{DAMPER.read_text()}")
    scenario, names = select([word], ["damper.gain=0.2"], source="step_steer")
    assert names == ["damper"]
    stage = scenario.stages["damper"]
    assert (stage.module, stage.parameters.gain) == (f"{word[:6]}.control.damper", 0.2)


def test_a_file_is_never_taken_for_the_built_in_node_of_its_name():
    shutil.copy(DAMPER, "afs.py")
    with pytest.raises(InputError, match=r"is another block, .* a name of its own"):
        select(["afs.py"], source="full_vehicle")
