"""Programs written against the first release keep working. Never edit the files beside this one."""

import importlib
import importlib.util
import inspect
import os
import subprocess
import sys
from configparser import ConfigParser
from operator import attrgetter
from pathlib import Path
from pkgutil import resolve_name

import pytest

from helpers import ROOT, direct_messages, messages, metrics, report_of, vd
from vd_core.records import pack
from vd_runner.scenario import load_scenario

HERE = Path(__file__).parent


def rows(name):
    return [line.split() for line in (HERE / name).read_text().splitlines()[1:]]


NAMES = {module: names for module, *names in rows("names.txt")}
BLOCKS = [module for module, names in NAMES.items() if "BLOCK" in names]


@pytest.mark.parametrize("path", NAMES)
def test_every_name_imports_from_its_old_path_and_takes_its_old_arguments(path):
    assert importlib.util.find_spec(path)
    if path == "vd_bringup.launching":
        pytest.importorskip("launch_ros", reason="launch_ros is not installed")
    module, starred = importlib.import_module(path), {}
    exec(f"from {path} import *", starred)
    for entry in NAMES[path]:
        name, _, arguments = entry.rstrip(")").partition("(")
        found = attrgetter(name)(module)
        assert name.partition(".")[0] in starred
        if arguments:
            taken = [
                each.name
                for each in inspect.signature(found).parameters.values()
                if each.name != "self" and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
            ]
            assert taken[: arguments.count(",") + 1] == arguments.split(","), name


@pytest.mark.parametrize(
    "program",
    [
        "import vd_bringup.sweep.cases; c = vd_bringup.sweep.cases; c.make_cases, c.overrides_of",
        "from vd_bringup.sweep import folder, cases; cases.overrides_of, cases.__file__",
        "import vd_bringup.direct; vd_bringup.scenario.load_scenario",
        "from vd_plant import road, chassis; road.Road, chassis.step",
    ],
)
def test_an_old_path_works_as_the_first_import_of_a_program(program):
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("module", BLOCKS)
def test_a_scenario_can_name_a_block_by_its_old_module(module):
    name = module.rpartition(".")[2]
    scenario = {"steering_robot": "step_steer", "wheel_slip": "speed_step"}.get(
        name, "full_vehicle"
    )
    estimated = ["nodes.sensors={}", "nodes.estimator={}"]
    named = load_scenario(scenario, [*estimated, f"{name}.block={module}"])
    assert named.stage(name).block is load_scenario(scenario, estimated).stage(name).block


@pytest.mark.parametrize(("package", "executable", "target"), rows("executables.txt"))
def test_every_executable_is_still_installed_and_starts_the_same(package, executable, target):
    setup = ConfigParser()
    setup.read(ROOT / "src" / package / "setup.cfg")
    scripts = setup["options.entry_points"]["console_scripts"].strip().splitlines()
    assert resolve_name(dict(s.split(" = ") for s in scripts)[executable]) == resolve_name(target)


@pytest.mark.usefixtures("domain")
@pytest.mark.parametrize(
    ("module", "words"),
    [
        ("vd_bringup.recorder", "recorder: give a folder"),
        ("vd_bringup.viewer", "viewer: give the graph.json"),
        ("vd_core.ros.node", "node: name a block or a run"),
    ],
)
def test_a_node_starts_as_its_old_module(module, words):
    done = subprocess.run(
        [sys.executable, "-m", module], capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 2 and done.stderr.startswith(words)


@pytest.mark.processes
def test_the_example_as_released_runs_and_compares(tmp_path, example):
    scenario = example(HERE / "yaw_damper")
    options = {"env": os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}}
    done = vd("run", scenario, "--out", tmp_path / "ros", **options)
    assert done.returncode == 0, done.stderr
    assert messages(tmp_path / "ros") == direct_messages(scenario)
    vd("compare", tmp_path / "ros", "braking_step_240", "--out", tmp_path / "both")
    theirs, ours = (r["metrics"]["yaw_overshoot_pct"] for r in report_of(tmp_path / "both")["runs"])
    passive = metrics("braking_step_240", "chassis_lq.mode=passive")["yaw_overshoot_pct"]
    assert ours < theirs < passive


def test_one_variable_of_a_step_can_still_hold_a_motor_or_a_brake(car):
    record = pack(car)[0]
    assert record.front.motor.dtype == record.front.brake.dtype == record.rear_steer.dtype


def test_a_plain_motors_keys_still_make_an_actuator(car):
    assert type(car.front.brake)(**car.front.motor.model_dump()).high == 1000
