"""What a search has shown: each check before and after, the verdict, and what to look out for."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vd_analysis.digits import exact, number, with_unit
from vd_analysis.readings import Check, describe
from vd_core.errors import listed
from vd_runner.overrides import overrides_of
from vd_studies.sweep.folder import Outcome
from vd_studies.tune.plan import NOMINAL, Outcomes, Plan, Trial
from vd_studies.tune.ranges import Range
from vd_studies.tune.scoring import Passing, margin_of, worst_of
from vd_studies.tune.search import Found

AT_THE_END = 0.01  # of a range


class Change(NamedTuple):
    """The worst of some cases, before and after."""

    before: Check
    after: Check


class Row(NamedTuple):
    scenario: str
    metric: str
    tuned_on: Change
    held_out: Change | None


def passed(trials: Sequence[Trial], outcomes: Outcomes) -> int:
    return sum(outcomes[trial].verdict == "pass" for trial in trials)


def verdict_of(found: Found) -> str:
    """A goal that could not be measured was not pursued, which is no success either."""
    trials, goal = found.plan.trials, found.goal
    measured = not goal or worst_of(goal, found.after) is not None
    return "pass" if passed(trials, found.after) == len(trials) and measured else "fail"


def _check(plan: Plan, trial: Trial, outcome: Outcome, metric: str) -> Check:
    return next(check for check in plan.checks(trial.scenario, outcome) if check.metric == metric)


def _change(found: Found, trials: list[Trial], metric: str) -> Change:
    before, after = (
        min((_check(found.plan, trial, outcomes[trial], metric) for trial in trials), key=margin_of)
        for outcomes in (found.before, found.after)
    )
    return Change(before, after)


def rows_of(found: Found) -> Iterator[Row]:
    plan = found.plan
    for name, settings in plan.scenarios.items():
        own, held = ([t for t in ts if t.scenario == name] for ts in (plan.tuned_on, plan.held_out))
        for metric in settings["checks"]:
            unseen = _change(found, held, metric) if held else None
            yield Row(name, metric, _change(found, own, metric), unseen)


def _cause(found: Found, trial: Trial, metric: str) -> str:
    """Why a check still fails in a case that was tuned on."""
    plan, unit = found.plan, describe(metric).unit
    seen = [_check(plan, trial, own[trial], metric) for own in found.tried.values() if trial in own]
    if (best := max(seen, key=margin_of)).status == "pass":
        return "Other values meet it, but do worse elsewhere, so the checks may conflict."
    if len(seen) == 1:
        return "Raise --budget to try other values."
    words = f"None of the {len(seen)} sets of values that were tried in this case meets it"
    if len({check.value for check in seen}) == 1:
        words += ", or even changes it"
    else:
        words += f", and the nearest gives {best.reading(unit)}"
    nominal = next(t for t in plan.trials if (t.scenario, t.variation) == (trial.scenario, NOMINAL))
    if _check(plan, nominal, found.after[nominal], metric).status == "pass":
        return (
            f"{words}. The nominal car meets it, so this variation may make it impossible; vary "
            "other keys, or choose the cars with --across or --no-variations."
        )
    return f"{words}. Vary other keys, or widen the ranges."


def _missed(found: Found, scenario: str, metric: str) -> Iterator[str]:
    own = (trial for trial in found.plan.trials if trial.scenario == scenario)
    checks = {trial: _check(found.plan, trial, found.after[trial], metric) for trial in own}
    if not (failing := [trial for trial, check in checks.items() if check.status == "fail"]):
        return
    worst = min(failing, key=lambda trial: (trial.held_out, margin_of(checks[trial])))
    unit, cases = describe(metric).unit, listed([f"'{trial.variation}'" for trial in failing])
    cause = "The cases that were tuned on meet it; raise --margin, or add such a case to --across."
    where = " ".join(overrides_of(worst.changes)) or "the nominal car"
    yield (
        f"{scenario}: {metric} fails in {cases}. With {where} it is "
        f"{checks[worst].reading(unit)}, and should be {checks[worst].limits_in(unit)}. "
        + (cause if worst.held_out else _cause(found, worst, metric))
    )


def failures_of(found: Found) -> Iterator[str]:
    """All that keeps the verdict from being a pass."""
    for name, settings in found.plan.scenarios.items():
        for metric in settings["checks"]:
            yield from _missed(found, name, metric)
        unsound = [(t, o) for t, o in found.after.items() if o.failure or o.reason]
        if own := [(trial, outcome) for trial, outcome in unsound if trial.scenario == name]:
            cases, first = listed([f"'{trial.variation}'" for trial, _ in own]), own[0][1]
            how = "breaks" if first.failure else "is incomplete"
            yield f"{name} {how} in {cases}: {first.failure or first.reason}"
    if (goal := found.goal) and worst_of(goal, found.after) is None:
        yield f"{goal.metric} cannot be {goal.sense}d, since not every case measures it."


def value_text(each: Range, value: float) -> str:
    return with_unit(exact(value), each.unit)


def _of_a_key(each: Range, value: float, starts: dict[str, float]) -> Iterator[str]:
    share = each.share(value)
    if len(set(starts.values())) > 1:
        own = [f"{value_text(each, start)} in {name}" for name, start in starts.items()]
        yield f"{each.name} now has one value, and began at {listed(own)}."
    if each.held(each.start) != each.start:
        yield f"{each.name} began at {value_text(each, each.start)}, which is outside its range."
    if value != each.start and not AT_THE_END < share < 1 - AT_THE_END:
        end = "low" if share < 0.5 else "high"
        yield f"{each.name} ends at the {end} bound of its range, so a wider one may do better."


def remarks_of(found: Found) -> Iterator[str]:
    plan, kept = found.plan, []
    for each, value in zip(plan.ranges, found.values, strict=True):
        yield from _of_a_key(each, value, starts := plan.starts(each))
        kept += [each.name] * (set(starts.values()) == {value})
    if kept:
        yield f"Left as it was, since no change was needed or none helped: {listed(kept, 20)}."
    before, after = ({t: o[t] for t in plan.tuned_on} for o in (found.before, found.after))
    if passed(plan.tuned_on, after) < passed(plan.tuned_on, before):
        yield "The scenarios do better with their own values than with any that were found."
    alike = Passing.starting_at(plan, after).wanted
    thin = [
        f"{row.metric} in {row.scenario} ({number(100 * margin, 2)} %)"
        for row in rows_of(found)
        if 0 <= (margin := margin_of(row.tuned_on.after)) < plan.margin
        and (row.scenario, row.metric) not in alike
    ]
    if thin:
        yield f"Met with a margin of less than {100 * plan.margin:g} %: {listed(thin)}."
    if found.goal and passed(plan.tuned_on, after) < len(after):
        yield f"{found.goal.metric} is {found.goal.sense}d only once every case passes."
    if found.is_spent:
        yield (
            "The budget ended the search; its last sets are kept for undoing needless changes. "
            f"To go on, resume with a --budget above {plan.budget}."
        )
    if not plan.held_out:
        yield "No case was held out, so nothing shows how the values do on other cars."
