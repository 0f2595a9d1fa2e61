"""The search on formulas in place of simulations, where the answer is known."""

import pytest

from vd_studies.sweep.folder import Outcome
from vd_studies.tune.findings import failures_of, remarks_of, verdict_of
from vd_studies.tune.plan import NOMINAL, Goal, Plan, Trial
from vd_studies.tune.ranges import Range
from vd_studies.tune.runs import Runner
from vd_studies.tune.search import search

START = {"x": 1.0, "y": 1.0}


def tuned(formula, loads=(1, 1.2), held=(1.1,), goal=None, low=0.01, high=100.0, budget=200):
    """`formula(x, y, load)` gives the metrics, of which `error` must be at most 1."""

    class Formula(Runner):
        def _outcomes(self, batch):
            for number, case in enumerate(batch.cases):
                x, y = (case.get(f"law.{key}", start) for key, start in START.items())
                metrics = formula(x, y, case["load"])
                verdict = metrics.pop("verdict", "pass" if metrics["error"] <= 1 else "fail")
                cause = {"broken": {"failure": "diverged"}, "incomplete": {"reason": "It stood."}}
                yield Outcome(
                    case=number, verdict=verdict, metrics=metrics, **cause.get(verdict, {})
                )

    trials = [
        Trial(
            scenario="s",
            variation=f"load {n}" if n != 1 else NOMINAL,
            changes={"load": n},
            held_out=n in held,
        )
        for n in (*loads, *held)
    ]
    plan = Plan(
        scenarios={"s": {"nodes": {"law": START}, "checks": {"error": {"max": 1.0}}}},
        ranges=[
            Range(route=["law", key], low=low, high=high, start=start, unit="", whole=False)
            for key, start in START.items()
        ],
        trials=trials,
        goal=goal and Goal(metric="effort", sense=goal, scenarios=["s"]),
        margin=0.1,
        budget=budget,
        seed=0,
        fixed={},
        sources={},
    )
    return search(plan, Formula(plan, {}, None, 1, None), lambda race: None)


def test_it_finds_a_small_window_in_a_wide_range_and_leaves_an_idle_key():
    found = tuned(lambda x, y, load: {"error": abs(x - 0.05 * load) / 0.01})
    assert 0.051 <= found.values[0] <= 0.059  # within 90 % of the limit for both loads
    assert found.values[1] == START["y"]
    assert verdict_of(found) == "pass"
    assert not any(trial.held_out for runs in found.tried.values() for trial in runs)


def test_values_that_pass_with_room_are_kept():
    found = tuned(lambda x, y, load: {"error": 0.5 * load / x})
    assert list(found.tried) == [found.values] == [(1, 1)]


@pytest.mark.parametrize(("sense", "sign"), [("minimise", 1), ("maximise", -1)])
def test_it_reaches_a_constrained_optimum(sense, sign):
    def formula(x, y, load):
        return {"error": 3 * load / (x * y), "effort": sign * (x + 4 * y)}

    found = tuned(formula, goal=sense, low=0.5, high=20.0, budget=400)
    x, y = found.values
    assert x * y >= 4 - 1e-9  # 3.6 / 0.9
    assert x + 4 * y == pytest.approx(8, rel=0.02)  # at x = 4 y


@pytest.mark.parametrize("verdict", ["broken", "incomplete"])
def test_a_run_that_did_not_happen_wins_nothing(verdict):
    def formula(x, y, load):
        return (
            {"error": 0, "effort": 0, "verdict": verdict}
            if x > 3
            else {"error": 2 / x, "effort": 1 / x}
        )

    found = tuned(formula, goal="minimise", high=10.0)
    assert 2.8 < found.values[0] <= 3


def test_nor_does_one_that_lacks_the_metric():
    found = tuned(
        lambda x, y, load: {"error": 0} | ({"effort": -x} if x < 5 else {}), goal="minimise"
    )
    assert 4.5 < found.values[0] < 5
    found = tuned(lambda x, y, load: {"error": 0}, goal="minimise")
    assert verdict_of(found) == "fail"


def test_an_impossible_variation_is_named_and_does_not_spoil_the_others():
    def formula(x, y, load):
        return {"error": 5 + x if load == 9 else 4 * load / x}

    found = tuned(formula, loads=(1, 1.2, 9))
    assert [outcome.verdict for outcome in found.after.values()] == ["pass", "pass", "fail", "pass"]
    (failure,) = failures_of(found)
    assert "error fails in 'load 9'" in failure
    assert "this variation may make it impossible" in failure


def test_a_held_out_failure_fails_the_tuning():
    found = tuned(lambda x, y, load: {"error": load / 2}, held=(3,))
    assert verdict_of(found) == "fail"
    assert "The cases that were tuned on meet it" in next(failures_of(found))


def test_the_budget_holds_and_a_bound_is_remarked_on():
    found = tuned(lambda x, y, load: {"error": 500 / x}, budget=40)
    assert len(found.tried) <= 40
    assert found.values[0] == 100
    assert any("law.x ends at the high bound" in remark for remark in remarks_of(found))
