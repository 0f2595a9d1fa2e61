"""FMUs, as FMPy sees them."""

import subprocess
import sys
import zipfile
from pathlib import Path

import fmpy
import numpy as np
import pytest
from exports import HOST, RUNNABLE, each_target, exported, recorded, run_on
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu

from helpers import ROOT
from vd_export.chain import cut
from vd_export.fmu import write_fmu
from vd_export.model_description import variable_name
from vd_export.selection import select
from vd_runner.scenario import load_scenario

pytestmark = pytest.mark.xdist_group("fmu")
SCENARIO, NODES = "braking_step_240", ("driver", "chassis_lq", "chassis")


@pytest.fixture(scope="module")
def exports():
    return {node: exported(node, overrides=(), scenario=SCENARIO, name=node) for node in NODES}


@pytest.fixture(scope="module")
def fmus(exports, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fmus")
    for node, export in exports.items():
        write_fmu(export, RUNNABLE if node == "chassis_lq" else [HOST], folder / f"{node}.fmu")
    return {node: str(folder / f"{node}.fmu") for node in NODES}


class Started:
    def __init__(self, path, folder, start=0.0):
        description, self.log, self.time = fmpy.read_model_description(path), [], start
        self.variables = {each.name: each.valueReference for each in description.modelVariables}
        self.outputs = [
            v.valueReference
            for v in description.modelVariables
            if (v.causality, v.type) == ("output", "Real")
        ]
        self.fmu = fmpy.instantiate_fmu(
            str(folder), description, logger=lambda *words: self.log.append(words[-1].decode())
        )
        self.fmu.setupExperiment(startTime=start)
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()

    def step(self, length, values=None):
        for name, value in (values or {}).items():
            self.fmu.setReal([self.variables[name]], [value])
        self.fmu.doStep(self.time, length)
        self.time += length
        return self.fmu.getReal(self.outputs)


@pytest.fixture
def start(fmus, tmp_path):
    """Instances of one FMU come from one copy of its library."""

    def started(node, **options):
        if not (tmp_path / node).exists():
            fmpy.extract(fmus[node], tmp_path / node)
        return Started(fmus[node], tmp_path / node, **options)

    return started


@pytest.mark.parametrize("node", NODES)
def test_it_is_valid_and_every_field_has_a_unit(fmus, node):
    assert validate_fmu(fmus[node]) == []
    description = fmpy.read_model_description(fmus[node])
    bases = {unit.name: unit.baseUnit for unit in description.unitDefinitions}
    assert all(bases[each.unit] for each in description.modelVariables if each.type == "Real")
    assert (bases["N m"].kg, bases["N m"].m, bases["N m"].s) == (1, 2, -2)


def test_the_closed_loop_is_the_scenario_to_the_bit(exports, fmus, tmp_path):
    script, result = ROOT / "examples/fmu_loop/close_the_loop.py", tmp_path / "result.csv"
    subprocess.run([sys.executable, "-I", script, "10", result, *fmus.values()], check=True)
    names, table = (
        result.read_text().partition("\n")[0].split(","),
        np.loadtxt(result, delimiter=",", skiprows=1),
    )
    run = recorded(load_scenario(SCENARIO))
    messages = [message for export in exports.values() for message in export.ports.outputs]
    assert {message.topic for message in messages} == set(run)
    for message in messages:
        stamps, rows = run[message.topic]
        columns = [names.index(variable_name(message, each)) for each in message.layout.columns]
        assert table[stamps // 2_000_000][:, columns].tobytes() == rows.tobytes(), message.topic


TURNING = {"command_steer.angle": 0.2}


def test_two_instances_do_not_disturb_each_other(start):
    alone = start("chassis")
    expected = [alone.step(0.002, TURNING) for _ in range(100)]
    one, other = start("chassis"), start("chassis")
    for row in expected:
        assert other.step(0.002, {"command_steer.angle": -0.1}) != row
        assert one.step(0.002, TURNING) == row


@pytest.mark.parametrize(("length", "count"), [(0.01, 30), (0.3, 1), (0.0005, 600), (0.003, 100)])
def test_a_communication_step_may_have_any_length(start, length, count):
    short, other = start("chassis"), start("chassis", start=1234.5)
    expected = [short.step(0.002, TURNING) for _ in range(150)]
    assert [other.step(length, TURNING) for _ in range(count)][-1] == expected[-1]


def test_a_saved_state_goes_on_as_it_would_have(start):
    one, other = start("chassis"), start("chassis")
    one.step(0.1, TURNING)
    saved = one.fmu.serializeFMUstate(one.fmu.getFMUstate())
    other.fmu.setFMUstate(other.fmu.deSerializeFMUstate(saved))
    other.time = one.time
    assert other.step(0.1) == one.step(0.1)


def test_a_bad_value_is_named_once_and_time_cannot_run_backwards(start):
    controller = start("chassis_lq")
    controller.step(0.01, {"state_chassis.vx": 20.0})
    assert np.isfinite(controller.step(0.05, {"state_chassis.vx": 400.0})).all()
    forgotten, rejected = controller.log
    assert "state_steering is needed but has not been set" in forgotten
    assert "state_chassis.vx is 400, outside -300 to 300" in rejected
    assert controller.fmu.getInteger([controller.variables["status"]]) == [1]
    with pytest.raises(FMICallException):
        controller.fmu.doStep(0.0, 0.002)


def test_when_an_optional_input_counts_as_connected(tmp_path):
    path = tmp_path / "listener.fmu"
    write_fmu(exported(Path(__file__).with_name("listener.py")), [HOST], path)
    listener = Started(str(path), fmpy.extract(path, tmp_path / "unpacked"))
    assert listener.step(1.0)[:3] == [0, 0, 0]
    zeros = {"status_estimate.ready": 0.0, "command_steer.angle": 0.0}
    assert listener.step(0.002, zeros)[:3] == [0, 1, 0]
    assert listener.step(0.002, {"command_steer.angle": 0.5})[:3] == [0, 1, 0.5]  # with no fade
    assert listener.step(0.002, {"status_estimate.speed_error": 10.0})[:3] == [1, 1, 0.5]
    assert listener.log == []
    listener.fmu.setInteger([listener.variables["connected.status_estimate"]], [0])
    assert listener.step(0.2)[:3] == [0, 1, 0.5]
    assert "status_estimate has timed out" in listener.log[0]


def test_an_estimator_that_is_not_ready_does_not_look_unconnected():
    (estimator,) = cut(*select(["estimator"], ["vehicle=compact"])).nodes
    estimator.instance.step(0.0)
    ready, *others = estimator.instance.outputs.rows["status"]
    assert not ready and any(others)


def test_feedback_from_a_later_fmu_is_not_delayed_twice():
    scenario, _ = select(["estimator"], source="braking_step_240_estimated")
    alone, together = cut(scenario, ["estimator"]), cut(scenario, ["estimator", "chassis_lq"])
    assert not alone.nodes[0].inlets["actuators"].delayed
    assert together.nodes[0].inlets["actuators"].delayed


@each_target
def test_the_self_test_passes_on_its_target(fmus, target, tmp_path):
    zipfile.ZipFile(fmus["chassis_lq"]).extractall(tmp_path)
    (program := tmp_path / "binaries" / target.fmu_folder / target.self_test).chmod(0o755)
    assert "passed: 1000 steps agree" in run_on(target, program).stdout


def test_the_same_export_is_the_same_file(exports, fmus, tmp_path):
    write_fmu(exports["chassis_lq"], RUNNABLE, again := tmp_path / "again.fmu")
    assert again.read_bytes() == Path(fmus["chassis_lq"]).read_bytes()
