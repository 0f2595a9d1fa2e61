"""How a search is getting on, on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from vd_analysis.digits import exact, number
from vd_core.errors import counted
from vd_studies.tune.findings import passed
from vd_studies.tune.plan import Plan, Values
from vd_studies.tune.race import Race
from vd_studies.tune.scoring import worst_of


def _standing(race: Race) -> str:
    plan, outcomes = race.plan, race.outcomes
    words = f"{passed(plan.tuned_on, outcomes)} of {len(outcomes)} cases pass"
    if plan.goal and (worst := worst_of(plan.goal, outcomes)) is not None:
        words += f", {plan.goal.metric} {number(worst, 4)}"
    values = " ".join(f"{key}={exact(value)}" for key, value in plan.named(race.best).items())
    return f"  after {counted(len(race.tried), 'set')}: {words}, with {values}"


@contextmanager
def showing(plan: Plan, shown: bool) -> Iterator[Callable[[Race], None]]:
    """A line for each new best, and on a terminal a bar of the budget."""
    if not shown:
        yield lambda race: None
        return
    print(
        f"Tuning {counted(len(plan.ranges), 'key')} on {counted(len(plan.tuned_on), 'case')}, "
        f"with {len(plan.held_out)} more held out, in up to {plan.budget} sets of values.",
        file=sys.stderr,
    )
    told: list[Values] = []

    def tell(race: Race) -> None:
        bar.update(len(race.tried) - bar.n)
        if [race.best] != told[-1:]:
            told.append(race.best)
            bar.write(_standing(race), sys.stderr)

    with tqdm(total=plan.budget, unit="set", disable=None, leave=False) as bar:
        yield tell
