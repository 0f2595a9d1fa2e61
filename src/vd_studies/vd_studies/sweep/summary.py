"""A sweep's table, its worst cases and its page."""

import csv
import json
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from vd_analysis.export import as_cell
from vd_analysis.figures import Figure, Limit, Line
from vd_analysis.readings import describe
from vd_analysis.report.about import about
from vd_analysis.report.header import header_of, setting_text
from vd_analysis.report.page import write_page
from vd_analysis.run import Origin, Run
from vd_analysis.signals import Signals
from vd_analysis.verdict import Check, Metric
from vd_core.files.output import whole_file
from vd_runner.overrides import overrides_of
from vd_runner.scenario import rebuild
from vd_studies.sweep.folder import Outcome, Plan

MOST_PLOTS, MOST_ROWS = 24, 1000  # on the page
ORDER = ["broken", "fail", "incomplete", "unchecked", "pass"]


def _worst(plan: Plan, outcomes: list[Outcome]) -> Iterator[dict[str, Any]]:
    """For each limit of each check, the case that comes nearest to it or goes furthest past it."""
    for name, limits in plan.settings["checks"].items():
        measured = [(o.metrics[name], o.case) for o in outcomes if name in o.metrics]
        for side, extreme in (("min", min), ("max", max)):
            if measured and side in limits:
                value, case = extreme(measured)
                limit, keys = f"{side} {limits[side]:g}", " ".join(overrides_of(plan.cases[case]))
                yield {"metric": name, "limit": limit, "value": value, "case": case, "keys": keys}


def _check(plan: Plan, name: str, value: float | None) -> Check:
    limits = plan.settings["checks"].get(name, {})
    return Check(name, value, limits.get("min"), limits.get("max"))


def _figures(plan: Plan, outcomes: list[Outcome], metrics: dict[str, Metric]) -> Iterator[Figure]:
    """A metric over each key. Where the values are not numbers, each gets its own colour."""
    for name, metric in metrics.items():
        check = _check(plan, name, None)
        limits = (Limit(check.limits_in(metric.unit), check.bounds),) if check.bounds else ()
        measured = [outcome for outcome in outcomes if name in outcome.metrics]
        y, cases = np.array([o.metrics[name] for o in measured]), [o.case for o in measured]
        for key in plan.cases[0]:
            values = [plan.cases[case][key] for case in cases]
            if all(type(value) in (int, float) for value in values):
                lines, label = [Line("cases", np.array(values, float), y, "dots")], key
            else:
                texts, x, label = np.array(list(map(str, values))), np.array(cases, float), "case"
                lines = [
                    Line(text, x[texts == text], y[texts == text], "dots")
                    for text in dict.fromkeys(texts.tolist())
                ]
            yield Figure(f"{metric.label} over {key}", metric.unit, lines, label, limits=limits)


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return as_cell(value)
    return value if type(value) in (int, float) else json.dumps(value)


def _measured(outcomes: list[Outcome]) -> list[str]:
    return list(dict.fromkeys(name for outcome in outcomes for name in outcome.metrics))


def columns_of(plan: Plan, outcomes: list[Outcome], missing: object) -> dict[str, list[Any]]:
    """Each case's values, verdict and metrics. `missing` stands for a metric that it lacks."""
    return {
        "case": [o.case for o in outcomes],
        **{key: [plan.cases[o.case][key] for o in outcomes] for key in plan.cases[0]},
        "verdict": [o.verdict for o in outcomes],
        **{name: [o.metrics.get(name, missing) for o in outcomes] for name in _measured(outcomes)},
        "failure": [o.failure for o in outcomes],
        "reason": [o.reason for o in outcomes],
    }


def _case_row(
    plan: Plan, outcome: Outcome, metrics: dict[str, Metric]
) -> tuple[Outcome, list[str], list[str]]:
    checks = (_check(plan, name, outcome.metrics.get(name)) for name in metrics)
    values = [setting_text(value) for value in plan.cases[outcome.case].values()]
    return outcome, values, [check.reading(metrics[check.metric].unit) for check in checks]


def summarise(plan: Plan, outcomes: list[Outcome], folder: Path) -> str:
    """Write cases.csv, metrics.json and report.html. Gives the lines for the terminal."""
    with (
        whole_file(folder / "cases.csv") as draft,
        draft.open("w", -1, "utf-8", newline="") as file,
    ):
        columns = columns_of(plan, outcomes, "")
        rows = (columns, *zip(*columns.values(), strict=True))
        csv.writer(file).writerows(map(_cell, row) for row in rows)
    measured = _measured(outcomes)
    names = [name for name in plan.settings["checks"] if name in measured] or measured
    metrics = {name: describe(name) for name in names}
    worst = [(row, _check(plan, row["metric"], row["value"])) for row in _worst(plan, outcomes)]
    verdicts = Counter(outcome.verdict for outcome in outcomes)
    facts = about(
        Run(
            plan.name,
            Signals(),
            rebuild(plan.settings, plan.name).settings,
            origin=Origin("direct"),
        )
    )
    shown = sorted(outcomes, key=lambda outcome: ORDER.index(outcome.verdict))[:MOST_ROWS]
    write_page(
        folder,
        "sweep.html",
        {"name": plan.name, "verdicts": verdicts, "worst": [w for w, _ in worst], "about": facts},
        list(islice(_figures(plan, outcomes, metrics), MOST_PLOTS)),
        header=header_of(facts),
        name=plan.name,
        plan=plan,
        verdicts=verdicts,
        worst=worst,
        metrics=metrics,
        shown=[_case_row(plan, outcome, metrics) for outcome in shown],
    )
    lines = [f"{plan.name}: " + ", ".join(f"{count} {word}" for word, count in verdicts.items())]
    for row, check in worst:
        metric = metrics[check.metric]
        lines.append(
            f"  {metric.label} ({check.metric}) at worst: {check.reading(metric.unit)} "
            f"({row['limit']}) in case {row['case']}, {row['keys']}"
        )
    lines += [f"  case {o.case} broke: {o.failure}" for o in shown[:5] if o.failure]
    lacking = [o for o in shown if o.verdict == "incomplete"]
    lines += [f"  case {o.case} is incomplete: {o.reason}" for o in lacking[:5]]
    return "\n".join(lines)
