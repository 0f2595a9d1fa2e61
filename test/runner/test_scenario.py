import pytest

from helpers import run
from vd_analysis.report.page import figures_of
from vd_core.errors import InputError
from vd_core.files.yaml_file import dump_yaml
from vd_runner.catalogue import SCENARIOS
from vd_runner.scenario import load_scenario


@pytest.mark.parametrize("name", SCENARIOS.names())
def test_each_built_in_passes_its_checks(name):
    assert run(name).verdict == "pass", run(name)


@pytest.mark.parametrize("name", SCENARIOS.names())
def test_a_resolved_scenario_resolves_to_itself(tmp_path, name):
    first = load_scenario(name)
    (tmp_path / "again.yaml").write_text(dump_yaml(first.settings))
    second = load_scenario(tmp_path / "again.yaml")
    assert (second.settings, second.graph) == (first.settings, first.graph)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("chassis_lq.mod=xyz", "chassis_lq.mod: unknown key; did you mean 'mode'"),
        ("chasis.step=1", "did you mean 'chassis'"),
        ("chassis_lq.mode=fast", "'passive', 'xyz' or 'xyza', not 'fast'"),
        ("vehicle.mass=-5", "vehicle.mass: should be greater than 0, not -5"),
        ("vehicle.mass=100", "must exceed the four unsprung masses"),
        ("vehicle.mass=nan", "finite"),
        ("vehicle.mass=true", "valid number"),
        ("vehicle.front.tyre.stifness=1", "did you mean 'stiffness'"),
        ("vehicle=compakt", "did you mean 'compact'"),
        ("vehicle=5", "a name or a file"),
        ("driver.steering=[[0, .inf]]", "finite"),
        ("driver.steering=[[1, 0], [0, 0]]", "time runs backwards"),
        ("chassis.period=0.00125", "multiple of the clock step"),
        ("chassis.period=1e-9", "greater than or equal"),
        ("duration=1e12", "less than or equal"),
        ("nodes.chassis=null", "chassis_lq needs state/chassis"),
        ("nodes.chasis={}", "did you mean 'chassis'"),
        ("nodes.mine={block: no.such}", "cannot load a block from 'no.such'"),
        ("nodes=3", "key: value"),
        ("chassis.after=chassis", "no place in the order"),
        ("checks.yaw_overshot_pct.max=1", "did you mean 'yaw_overshoot_pct'"),
        ("checks.speed_end={}", "give min, max or both"),
        ("duration", "KEY=VALUE"),
    ],
)
def test_a_bad_override_is_named(override, message):
    with pytest.raises(InputError, match=message):
        load_scenario("braking_step_240", [override])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "extends: braking_step_240\nnodes:\n  chassis:\n    stepp: 1",
            "mine.yaml:4: chassis.stepp",
        ),
        ("extends: braking_step_240\nvehicle: car.yaml", "car.yaml:2: vehicle.mass"),
        ("extends: mine.yaml", "runs in a circle"),
        ("format: 2", "reads format 1, not 2"),
        ("nodes: {chassis: {}}", "duration: is missing"),
        ("duration: 86400\nnodes: {chassis: {period: 0.0001}}", "limit of 50,000,000"),
    ],
)
def test_a_bad_file_is_named_with_its_line(tmp_path, text, message):
    (tmp_path / "car.yaml").write_text("extends: compact\nmass: -1")
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_scenario(tmp_path / "mine.yaml")


def test_vehicle_keys_survive_a_change_of_vehicle_in_either_order():
    for overrides in (
        ["vehicle=compact", "vehicle.mass=1200"],
        ["vehicle.mass=1200", "vehicle=compact"],
    ):
        assert load_scenario("braking_step_240", overrides).graph.vehicle.mass == 1200


def test_a_stage_that_is_left_out_is_bypassed_by_wiring():
    full = load_scenario("braking_step_240").graph
    assert full.nodes["chassis_lq"].inputs["wheels"].topic == "driver/command/wheels"
    assert full.topics["command/wheels"].publisher == "chassis_lq"
    short = load_scenario("braking_step_240", ["nodes.chassis_lq=null"]).graph
    assert short.topics["command/wheels"].publisher == "driver"
    assert short.nodes["chassis"].inputs["wheels"] == full.nodes["chassis"].inputs["wheels"]


@pytest.mark.parametrize("name", SCENARIOS.names())
def test_a_run_of_one_sample_is_judged_and_drawn_without_an_error(name):
    result = run(name, "duration=0.0001")
    assert result.verdict in ("pass", "fail", "incomplete")
    assert all(figure.lines for figure in figures_of(result))
