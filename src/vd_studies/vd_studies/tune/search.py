"""The search: SciPy's differential evolution, which needs no gradient and minds no cliffs."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from vd_core.records import Array
from vd_studies.tune.plan import Goal, Outcomes, Plan, Values
from vd_studies.tune.race import Race
from vd_studies.tune.runs import Runner
from vd_studies.tune.scoring import NOT_PASSED, Improving

OVERHANG = 0.04  # of a range, past each end; what falls there lands on the end itself


@dataclass(frozen=True)
class Found:
    plan: Plan
    values: Values
    before: Outcomes  # of every case, with the scenarios as they were given
    after: Outcomes
    tried: dict[Values, Outcomes]  # the cases that each set of values has run
    is_spent: bool  # the budget ended the search
    goal: Goal | None  # with only the scenarios that measure it


class _Over(Exception):  # noqa: N818
    """Ends SciPy's loop. Its callback would first hear of the second generation."""


def _evolve(race: Race, budget: int, random: np.random.Generator) -> None:
    """From the best values and an even spread of others, until the gains have stopped."""
    from scipy.optimize import differential_evolution  # here, since they are slow to import
    from scipy.stats import qmc

    ranges, costs = race.plan.ranges, [race.cost]
    spread = qmc.LatinHypercube(len(ranges), seed=random).random(min(5 + 2 * len(ranges), 31))
    first, best = race.shares(race.best), race.best

    def values_at(shares: list[float]) -> Values:
        if np.allclose(shares, first, 0, 1e-12):  # the start may have more digits than the search
            return best
        return tuple(each.value(share) for each, share in zip(ranges, shares, strict=True))

    def is_over() -> bool:
        waited = costs[-1 - race.aim.patience(race.cost) :]
        stalled = len(waited) < len(costs) and not race.aim.has_gained(waited[0], race.cost)
        return stalled or not race.cost or len(race.tried) >= budget

    def generation(shares: Array) -> Array:
        if is_over():
            raise _Over
        estimates = race.enter(list(map(values_at, shares.T.tolist())), budget)
        costs.append(race.cost)
        return np.array(estimates)

    with suppress(_Over):
        differential_evolution(
            generation,
            [(-OVERHANG, 1 + OVERHANG)] * len(ranges),
            init=np.vstack([first, spread]),
            maxiter=budget,
            atol=-np.inf,  # a population whose members all cost the same has not converged
            polish=False,
            seed=random,
            updating="deferred",
            vectorized=True,
        )


def _pursue(race: Race, budget: int, random: np.random.Generator) -> None:
    """While cases fail, start afresh, since what passes may lie far from the best so far."""
    for attempt in range(budget):
        before = race.cost
        _evolve(race, budget, random)
        if race.cost < NOT_PASSED or (attempt and not race.aim.has_gained(before, race.cost)):
            return


def _improve(race: Race, goal: Goal, budget: int, random: np.random.Generator) -> None:
    """A gain that is too small to matter is no reason to change values that pass."""
    race.aim = Improving.towards(race.plan, goal, race.outcomes)
    passing, before = race.best, race.cost
    _evolve(race, budget, random)
    if not race.aim.has_gained(before, race.cost):
        race.best = passing


def _measured(goal: Goal, race: Race) -> Goal:
    """An analysis may offer a metric that its scenario never gives, as a stop's in a crosswind."""
    having = {t.scenario for t, outcome in race.outcomes.items() if goal.metric in outcome.metrics}
    scenarios = [name for name in goal.scenarios if name in having]
    return goal.model_copy(update={"scenarios": scenarios or goal.scenarios})


def _undo_needless(race: Race) -> None:
    """A key goes back to its start value where that is no worse."""
    for index, start in enumerate(race.start):
        if race.best[index] != start:
            race.prefer((*race.best[:index], start, *race.best[index + 1 :]))


def search(plan: Plan, runner: Runner, tell: Callable[[Race], None]) -> Found:
    """`tell` hears of each step. The held-out cases are run only once the values are settled."""
    race, random = Race(plan, runner, tell), np.random.default_rng(plan.seed)
    budget = max(plan.budget - len(plan.ranges), plan.budget // 2 + 1)  # the rest is for undoing
    if not (plan.goal and race.cost < NOT_PASSED):
        _pursue(race, budget, random)
    goal = _measured(plan.goal, race) if plan.goal else None
    if goal and race.cost < NOT_PASSED:
        _improve(race, goal, budget, random)
    is_spent = bool(race.cost) and len(race.tried) >= budget
    _undo_needless(race)
    before, after = runner.on(plan.trials, None), runner.on(plan.trials, race.best)
    return Found(plan, race.best, before, after, dict(race.tried), is_spent, goal)
