import pytest

from vd_bringup.cli import main
from vd_runner.overrides import overrides_of
from vd_runner.scenario import load_scenario, rebuild
from vd_studies.tune.planning import Request, plan_tuning
from vd_studies.tune.trials import Variations

SLIP = "traction_limiter.slip_limit"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"{SLIP}=0.4:0.1", "must be below HIGH"),
        (f"{SLIP}=0.1:4", "cannot reach 4"),
        (f"{SLIP}=0.1:0.4:5", "write KEY=LOW:HIGH"),
        (f"{SLIP}t=0.1:0.4", "did you mean 'slip_limit'"),
        ("plant_vehicle.mass=900:1200", "only controllers are tuned"),
        ("driver.acceleration=1:2", "only controllers are tuned"),
        ("chassis_lq.state_weights=1:2", "name one entry"),
        ("chassis_lq.state_weights[1]=0:2", "cannot reach 0"),
        ("chassis_lq.off_speed=9:12", "full_speed must be above"),
        ("afs.pattern=1.5:3", "whole numbers"),
        (f"{SLIP}=0.1:0.4 --minimise stoping_distance", "did you mean 'stopping_distance'"),
        (f"{SLIP}=0.1:0.4 --set checks=null", "has no checks"),
        (f"{SLIP}=0.1:0.4 --across plant_vehicle.mas=1,2", "--across plant_vehicle.mas"),
    ],
)
def test_bad_input_is_refused_before_any_work(words, message, tmp_path, capsys):
    assert (
        main(["tune", "full_stop", "--out", str(tmp_path / "out"), "--vary", *words.split()]) == 2
    )
    assert message in capsys.readouterr().err
    assert not any(tmp_path.iterdir())


def test_ranges_take_units_lists_whole_numbers_and_nodes_of_some_scenarios():
    vary = ["chassis_lq.period=2ms:10ms", "chassis_lq.state_weights[1]=1:1e4", "afs.pattern=1:6"]
    overrides = ["chassis_lq.target_lag=0.1"]
    plan = plan_tuning(Request(["full_stop", "afs_hold"], vary, overrides))
    values = tuple(each.value(0.5) for each in plan.ranges)
    assert plan.changes("afs_hold", values) == {"afs.pattern": 4}
    assert plan.changes("full_stop", values) == {
        "chassis_lq.period": 0.006,
        "chassis_lq.state_weights": [700, 100, 1, 1, 1, 1, 1, 1],
        "afs.pattern": 4,
    }
    assert plan.fixed["chassis_lq.target_lag"] == 0.1
    assert "afs.source" not in plan.fixed  # the scenarios differ in it


@pytest.mark.parametrize(
    ("vary", "overrides", "warning"),
    [
        ("traction_limiter.guard_lag=4ms:30ms", [], "add --set traction_limiter.mode=limit"),
        ("chassis_lq.off_speed=1:4", ["chassis_lq.design=paper", "chassis_lq.target_gain=1"], ""),
    ],
)
def test_the_parameter_file_alone_gives_the_law_that_was_tuned(vary, overrides, warning, caplog):
    plan = plan_tuning(Request(["full_stop"], [vary], overrides))
    (node, _), value = plan.ranges[0].route, plan.changes("full_stop", (plan.ranges[0].low,))
    tuned = rebuild(plan.scenarios["full_stop"], "tuned", overrides_of(value))
    again = load_scenario("full_stop", overrides_of(plan.fixed | value))
    assert again.stages[node].parameters == tuned.stages[node].parameters
    assert warning in caplog.text and bool(warning) == bool(caplog.text)


def test_the_usual_variations_build_on_the_simulated_car_and_leave_the_described_one():
    overrides = ["vehicle=hatch", "plant_vehicle={payload: {mass: 100}, rear: {tyre: {grip: 0.8}}}"]
    plan = plan_tuning(Request(["full_stop"], [f"{SLIP}=0.1:0.4"], overrides))
    graphs = {
        trial.variation: rebuild(plan.scenarios["full_stop"], "", overrides_of(trial.changes)).graph
        for trial in plan.trials
    }
    assert {graph.vehicle.mass for graph in graphs.values()} == {1350}
    assert graphs["laden"].plant_vehicle.mass == 1350 + 100 + 135
    assert graphs["low grip"].plant_vehicle.rear.tyre.grip == 0.72
    assert len({graph.plant_vehicle.model_dump_json() for graph in graphs.values()}) == 9


def test_held_out_cases_lie_between_ones_own_variations():
    own = Variations(across=["plant_vehicle.mass=1t,1.4t"])
    plan = plan_tuning(Request(["full_stop"], [f"{SLIP}=0.1:0.4"], variations=own))
    assert [list(trial.changes.values()) for trial in plan.tuned_on] == [[], [1000], [1400]]
    assert [1000 < t.changes["plant_vehicle.mass"] < 1400 for t in plan.held_out] == [True] * 4


@pytest.mark.parametrize(
    "held_out", ["plant_vehicle.payload.mass=0,400", "chassis.initial_speed=54km/h,72km/h"]
)
def test_a_case_that_is_tuned_on_is_not_held_out_under_another_name(held_out, caplog):
    own, overrides = Variations(held_out=[held_out]), ["chassis.initial_speed=15"]
    plan = plan_tuning(Request(["full_stop"], [f"{SLIP}=0.1:0.4"], overrides, variations=own))
    assert [trial.variation for trial in plan.held_out] == ["held out 2"]
    assert "is the case 'nominal' of full_stop" in caplog.text


def test_a_law_that_stays_out_of_the_parameter_file_is_named(tmp_path, caplog):
    (path := tmp_path / "stop.yaml").write_text(
        "extends: full_stop\nnodes: {traction_limiter: {mode: peak_seeking}}"
    )
    plan_tuning(Request([str(path)], ["chassis_lq.target_gain=0.5:2"]))
    assert "stop runs with traction_limiter.mode=peak_seeking" in caplog.text
