"""A tuning's page, and the rest of what its folder holds once it is done."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from vd_analysis.figures import Figure, Limit, Line
from vd_analysis.readings import Check, describe
from vd_analysis.report.about import about
from vd_analysis.report.checks import gauge_of
from vd_analysis.report.header import header_of, setting_text, shared_and_differing
from vd_analysis.report.page import write_page
from vd_analysis.run import Origin, Run
from vd_analysis.signals import Signals
from vd_core.files.output import write_whole
from vd_studies.sweep.summary import MOST_PLOTS
from vd_studies.tune.files import commands_of, texts_of, tuned_scenario
from vd_studies.tune.findings import rows_of
from vd_studies.tune.scoring import margin_of
from vd_studies.tune.search import Found
from vd_studies.tune.summary import as_json, headlines, reading, value_rows


def _plotted(found: Found) -> dict[tuple[str, str], Check | None]:
    """By scenario and metric: the goal, and the checks that were or are short of their margin."""
    goal = found.goal
    aimed: dict[tuple[str, str], Check | None] = (
        {(name, goal.metric): None for name in goal.scenarios} if goal else {}
    )
    return aimed | {
        (row.scenario, row.metric): row.tuned_on.after
        for row in rows_of(found)
        if min(map(margin_of, row.tuned_on)) < found.plan.margin
    }


def _figures(found: Found, scenario: str, name: str, check: Check | None) -> Iterator[Figure]:
    """A metric over each key, in the case that was run with the most sets of values."""
    own = (trial for trial in found.plan.tuned_on if trial.scenario == scenario)
    trial = max(own, key=lambda trial: sum(trial in runs for runs in found.tried.values()))
    metric = describe(name)
    measured = {
        values: runs[trial].metrics[name]
        for values, runs in found.tried.items()
        if trial in runs and name in runs[trial].metrics and not runs[trial].failure
    }
    limits = (Limit(check.limits_in(metric.unit), check.bounds),) if check else ()
    groups = {
        "tried": [values for values in measured if values != found.values],
        "chosen": [values for values in measured if values == found.values],
    }
    for index, each in enumerate(found.plan.ranges if measured else ()):
        lines = [
            Line(
                word,
                np.array([v[index] for v in sets], float),
                np.array([measured[v] for v in sets]),
                "dots",
            )
            for word, sets in groups.items()
        ]
        title = f"{metric.label} in {scenario}, {trial.variation}"
        yield Figure(title, metric.unit, lines, each.name, log_x=each.is_wide, limits=limits)


def write_results(found: Found, folder: Path) -> list[str]:
    """Gives the commands that use them."""
    write_whole({folder / name: text for name, text in texts_of(found).items()})
    commands, plan = commands_of(found, folder), found.plan
    runs = (
        Run(name, Signals(), tuned_scenario(found, name).settings, origin=Origin("direct"))
        for name in plan.scenarios
    )
    plotted = _plotted(found).items()
    figures = (figure for key, check in plotted for figure in _figures(found, *key, check))
    write_page(
        folder,
        "tune.html",
        data := as_json(found),
        list(islice(figures, MOST_PLOTS)),
        header=shared_and_differing([header_of(about(run)) for run in runs])[0],
        result=data,
        headlines=list(headlines(found)),
        values=value_rows(found),
        checks=list(rows_of(found)),
        commands=commands,
        describe=describe,
        gauge_of=gauge_of,
        reading=reading,
        setting_text=setting_text,
    )
    return commands
