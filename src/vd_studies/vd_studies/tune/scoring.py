"""How good a set of values is, as one cost that can only grow as more of its cases are run."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from math import atan, inf, pi

from vd_analysis.verdict import Check
from vd_studies.sweep.folder import Outcome
from vd_studies.tune.plan import Goal, Outcomes, Plan, Trial

# A case that does not pass outweighs any number of missed checks, and those outweigh thin margins.
NOT_PASSED, MISSED, THIN = 1e7, 1e3, 1.0
ALIKE = 0.05  # of a check's margin, by which it may differ between cars that do not affect it
UNKNOWN = 3.0  # misses, for a check with no value; the worst measured miss counts as 2


def margin_of(check: Check) -> float:
    """The room to the nearer limit, over that limit's size or half the gap between two limits.

    A limit of zero has no size, so the metric's unit stands in.
    """
    if check.value is None:
        return -inf
    high, low = check.bounds[0], check.bounds[-1]
    size = (high - low) / 2 or abs(high) or 1.0
    below = inf if check.max is None else check.max - check.value
    above = inf if check.min is None else check.value - check.min
    return min(below, above) / size


def worst_of(goal: Goal, outcomes: Outcomes) -> float | None:
    """Of the goal's metric; None if one of its cases lacks it."""
    own = [outcome for trial, outcome in outcomes.items() if trial.scenario in goal.scenarios]
    if not own or any(o.failure or o.reason or goal.metric not in o.metrics for o in own):
        return None
    return (max if goal.sense == "minimise" else min)(o.metrics[goal.metric] for o in own)


def _margins(plan: Plan, outcomes: Outcomes) -> dict[tuple[str, str], list[float]]:
    """Of each scenario's checks, in all its cases."""
    margins = defaultdict(list)
    for trial, outcome in outcomes.items():
        for check in plan.checks(trial.scenario, outcome):
            margins[trial.scenario, check.metric].append(margin_of(check))
    return margins


@dataclass(frozen=True)
class Passing:
    """The aim of passing every check by a margin. It is met at a cost of 0."""

    plan: Plan
    wanted: Mapping[tuple[str, str], float]  # by scenario and metric, where it is not the plan's

    @classmethod
    def starting_at(cls, plan: Plan, outcomes: Outcomes) -> "Passing":
        """A margin is there for other cars, so a check that is alike on all needs no more of it.

        Some have no more to give, such as a share of at least 0.98.
        """
        alike = {
            key: min(plan.margin, (1 - ALIKE) * min(own))
            for key, own in _margins(plan, outcomes).items()
            if len(own) > 1 and min(own) > 0 and max(own) - min(own) <= ALIKE * min(own)
        }
        return cls(plan, alike)

    def _of_check(self, trial: Trial, check: Check) -> float:
        margin, wanted = (
            margin_of(check),
            self.wanted.get((trial.scenario, check.metric), self.plan.margin),
        )
        if check.status != "pass":
            return MISSED * (UNKNOWN if check.value is None else 1 - atan(margin) * 2 / pi)
        return THIN * (1 - margin / wanted) ** 2 if margin < wanted else 0.0

    def penalty(self, trial: Trial, outcome: Outcome) -> float:
        checks = self.plan.checks(trial.scenario, outcome)
        own = sum(self._of_check(trial, check) for check in checks)
        return own + NOT_PASSED * (outcome.verdict != "pass")

    def cost(self, outcomes: Outcomes) -> float:
        known = (trial for trial in self.plan.trials if trial in outcomes)  # in one order
        return sum(self.penalty(trial, outcomes[trial]) for trial in known)

    def least_margin(self, outcomes: Outcomes) -> float:
        checks = (c for trial, o in outcomes.items() for c in self.plan.checks(trial.scenario, o))
        return min(map(margin_of, checks), default=inf)

    def hardness(self, trial: Trial, outcome: Outcome) -> tuple[float, float]:
        return self.cost({trial: outcome}), -self.least_margin({trial: outcome})

    def has_gained(self, before: float, after: float) -> bool:
        """By enough to go on searching."""
        if before // NOT_PASSED > after // NOT_PASSED:
            return True
        return before - after > max(0.02 * (before % NOT_PASSED), 0.05 * THIN)

    def patience(self, cost: float) -> int:
        """Generations without a gain, after which a search ends."""
        return 3 if cost >= NOT_PASSED else 2


@dataclass(frozen=True)
class Improving(Passing):
    """The aim of a better worst case of a metric, from values that pass. It costs less than 1 for
    as long as the checks keep their margins.
    """

    goal: Goal
    size: float  # of the metric

    @classmethod
    def towards(cls, plan: Plan, goal: Goal, outcomes: Outcomes) -> "Improving":
        """A check with little room may give up half of it, or it would hold the search still."""
        margins = _margins(plan, outcomes).items()
        wanted = {key: min(plan.margin, min(own) / 2) for key, own in margins}
        return cls(plan, wanted, goal, abs(worst_of(goal, outcomes) or 1.0))

    def cost(self, outcomes: Outcomes) -> float:
        if penalty := super().cost(outcomes):
            return 2 + penalty
        if not any(trial.scenario in self.goal.scenarios for trial in outcomes):
            return 0.0
        if (worst := worst_of(self.goal, outcomes)) is None:
            return 2.0
        return 0.5 + atan((worst if self.goal.sense == "minimise" else -worst) / self.size) / pi

    def has_gained(self, before: float, after: float) -> bool:
        return before - after > 2e-4  # about 0.1 % of the metric

    def patience(self, cost: float) -> int:
        return 4
