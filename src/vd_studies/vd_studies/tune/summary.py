"""A tuning's result for the terminal and for other programs."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from vd_analysis.digits import exact, in_columns, number, with_unit
from vd_analysis.readings import Check, describe
from vd_core.errors import counted
from vd_studies.sweep.folder import Outcome
from vd_studies.tune.files import parameters_of
from vd_studies.tune.findings import (
    Change,
    failures_of,
    passed,
    remarks_of,
    rows_of,
    value_text,
    verdict_of,
)
from vd_studies.tune.plan import Trial
from vd_studies.tune.scoring import worst_of
from vd_studies.tune.search import Found

LABELS = {"tuned_on": "Cases tuned on", "held_out": "Held-out cases"}


def _groups(found: Found) -> dict[str, list[Trial]]:
    return {"tuned_on": found.plan.tuned_on, "held_out": found.plan.held_out}


def _counts(found: Found, trials: list[Trial]) -> dict[str, int]:
    before, after = (passed(trials, outcomes) for outcomes in (found.before, found.after))
    return {"cases": len(trials), "passed_before": before, "passed_after": after}


def _goal(found: Found, trials: list[Trial]) -> list[float | None]:
    """Its worst value in these cases, before and after."""
    return [
        worst_of(found.goal, {trial: outcomes[trial] for trial in trials}) if found.goal else None
        for outcomes in (found.before, found.after)
    ]


def headlines(found: Found) -> Iterator[str]:
    """A sentence or two on each group of cases."""
    for key, trials in _groups(found).items():
        if not trials:
            continue
        count, before, after = _counts(found, trials).values()
        words = f"{LABELS[key]}: {after} of {count} pass, and {before} did before."
        if goal := found.goal:
            unit = describe(goal.metric).unit
            was, now = (
                "unmeasured" if value is None else with_unit(number(value, 4), unit)
                for value in _goal(found, trials)
            )
            words += f" The worst {goal.metric} is {now}, and was {was}."
        yield words


def value_rows(found: Found) -> list[tuple[str, ...]]:
    return [
        (
            each.name,
            " or ".join(
                dict.fromkeys(value_text(each, v) for v in found.plan.starts(each).values())
            ),
            value_text(each, value),
            f"{exact(each.low)} to {value_text(each, each.high)}" + ", log scale" * each.is_wide,
        )
        for each, value in zip(found.plan.ranges, found.values, strict=True)
    ]


def reading(check: Check) -> str:
    if check.value is None:
        return "unmeasured"
    return check.reading(describe(check.metric).unit) + ", fails" * (check.status == "fail")


def _cells(change: Change | None) -> list[str]:
    return list(map(reading, change)) if change else ["", ""]


def _check_rows(found: Found) -> Iterator[list[str]]:
    held = ["Held out, before", "Held out, after"] if found.plan.held_out else ["", ""]
    last = None
    for row in rows_of(found):
        if row.scenario != last:
            yield [last := row.scenario, "Limit", "Before", "After", *held]
        limits = row.tuned_on.after.limits_in(describe(row.metric).unit)
        yield [f"  {row.metric}", limits, *_cells(row.tuned_on), *_cells(row.held_out)]


def as_text(found: Found) -> str:
    tried = counted(len(found.tried), "set")
    parts = [
        [f"{found.plan.name}: {verdict_of(found)}, after {tried} of values", *headlines(found)],
        in_columns([("Key", "Before", "After", "Range"), *value_rows(found)]),
        ["Each check in its worst case:", *in_columns(list(_check_rows(found)))],
        [*failures_of(found), *remarks_of(found)],
    ]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _outcome(outcome: Outcome) -> dict[str, Any]:
    return outcome.model_dump(exclude={"case"})


def _worst(change: Change | None) -> dict[str, Any] | None:
    if not change:
        return None
    return {when: asdict(c) | {"status": c.status} for when, c in change._asdict().items()}


def as_json(found: Found) -> dict[str, Any]:
    plan, goal = found.plan, found.goal
    groups = {
        key: _counts(found, trials)
        | dict(zip(("goal_before", "goal_after"), _goal(found, trials), strict=True))
        for key, trials in _groups(found).items()
    }
    return {
        "name": plan.name,
        "verdict": verdict_of(found),
        "values": plan.named(found.values),
        "start": {each.name: each.start for each in plan.ranges},
        "ranges": {each.name: [each.low, each.high] for each in plan.ranges},
        "parameters": parameters_of(found),
        "goal": goal and goal.model_dump(),
        "seed": plan.seed,
        "sets_tried": len(found.tried),
        **groups,
        "failures": list(failures_of(found)),
        "notes": list(remarks_of(found)),
        "checks": [
            row._asdict() | {"tuned_on": _worst(row.tuned_on), "held_out": _worst(row.held_out)}
            for row in rows_of(found)
        ],
        "cases": [
            trial.model_dump()
            | {"before": _outcome(found.before[trial]), "after": _outcome(found.after[trial])}
            for trial in plan.trials
        ],
    }
