"""Metrics, checks, and the verdict that they add up to."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cache
from math import inf, isfinite
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from vd_analysis.analyses import Analyses
from vd_analysis.analyses.contract import UnfinishedError
from vd_analysis.analyses.manoeuvre import Manoeuvre
from vd_analysis.criteria import Criteria, read_criteria
from vd_analysis.dead_signals import dead_signals
from vd_analysis.digits import in_columns
from vd_analysis.needs import Shortfall, cause_of
from vd_analysis.readings import Check as Check
from vd_analysis.readings import Metric as Metric
from vd_analysis.readings import describe, metric_of
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signals
from vd_core.errors import listed

_libraries = cache(ThreadpoolController)


@dataclass(frozen=True)
class Result:
    run: Run
    criteria: Criteria
    metrics: dict[str, Metric]
    checks: list[Check]
    baseline: "Result | None" = None
    reasons: tuple[str, ...] = ()  # why the run cannot pass, whatever its checks say

    @property
    def verdict(self) -> str:
        statuses = {check.status for check in self.checks}
        if self.run.failure:
            return "broken"
        if "fail" in statuses:
            return "fail"
        if "unmeasured" in statuses or self.reasons:
            return "incomplete"
        return "pass" if statuses else "unchecked"

    @property
    def status(self) -> int:
        """The exit status."""
        return int(self.verdict in ("broken", "fail"))

    def reading(self, name: str) -> str:
        """A metric with its unit, to as many digits as its check needs."""
        if not (metric := self.metrics.get(name)):
            return "–"
        checks = (replace(c, value=metric.value) for c in self.checks if c.metric == name)
        return next((check.reading(metric.unit) for check in checks), str(metric))

    def as_json(self) -> dict[str, Any]:
        return {
            "name": self.run.name,
            "verdict": self.verdict,
            "failure": self.run.failure or None,
            "reasons": list(self.reasons),
            "notes": self.run.notes,
            "checks": [asdict(check) | {"status": check.status} for check in self.checks],
            "metrics": {name: metric.value for name, metric in self.metrics.items()},
            "topics": {name: asdict(topic) for name, topic in self.run.topics.items()},
            "baseline": self.baseline and self.baseline.as_json(),
            "units": {name: metric.unit for name, metric in self.metrics.items()},
        }

    def __str__(self) -> str:
        lines = [f"{self.run.name}: {self.verdict}", *self.reasons, *self.run.notes]
        if self.verdict == "pass" and (changed := self.run.settings.get("changed")):
            own = [f"{key} = {words}" for key, words in changed.items()]
            lines.append(f"The test differs from its description: {listed(own)}.")
        rows = []
        for check in self.checks:
            metric = describe(check.metric)
            value, limits = check.reading(metric.unit), check.limits_in(metric.unit)
            rows.append((check.status, metric.label, value, limits, check.metric))
        return "\n".join([*lines, *(f"  {line}" for line in in_columns(rows))])


def from_json(saved: dict[str, Any], settings: dict[str, Any]) -> Result:
    """What `as_json` holds of a run of these settings: all but its signals and its baseline."""
    run = Run(saved["name"], Signals(), settings, saved["failure"] or "", saved["notes"])
    criteria = read_criteria(settings, run.name)
    methods = {n: m for each in criteria.analyses.chosen() for n, m in each.metrics().items()}
    metrics = {name: metric_of(methods[name], value) for name, value in saved["metrics"].items()}
    checks = [Check(c["metric"], c["value"], c["min"], c["max"]) for c in saved["checks"]]
    return Result(run, criteria, metrics, checks, reasons=tuple(saved.get("reasons", ())))


class _Measured(NamedTuple):
    metrics: dict[str, Metric]
    causes: dict[str, str]  # for each that the run cannot give, why not
    so_far: dict[str, Metric]  # of those, the ones that were still growing when it ended


def _measure(run: Run, analyses: Analyses) -> _Measured:
    metrics, causes, so_far = found = _Measured({}, {}, {})
    for analysis in analyses.chosen():
        for name, method in analysis.metrics().items():
            try:
                if isfinite(value := float(method(analysis, run))):
                    metrics[name] = metric_of(method, value)
                else:
                    causes[name] = "what it describes does not happen in this run"
            except MissingSignalError as error:
                causes[name] = cause_of(error)
                if isinstance(error, UnfinishedError) and error.so_far:
                    so_far[name] = metric_of(method, float(error.so_far))
    return found


def _overruns(so_far: dict[str, Metric], criteria: Criteria, void: set[str]) -> dict[str, Metric]:
    """Those that are past their limits before they end, and so fail however the run might go on."""
    most = {name: limits.max for name, limits in criteria.checks.items() if limits.max is not None}
    return {n: m for n, m in so_far.items() if n not in void and m.value > most.get(n, inf)}


def _measured_on_dead(run: Run, criteria: Criteria, metrics: Collection[str]) -> dict[str, str]:
    """The checked metrics that rest on a signal that has died, each with that cause."""
    checked = [name for name in criteria.checks if name in metrics]
    if not (checked and (dead := dead_signals(run))):
        return {}
    hidden = run.signals.renamed(lambda name: f"dead/{name}" if name in dead else name)
    sound = _measure(replace(run, signals=hidden, kept={}), criteria.analyses).metrics
    cause = f"the car is steered, and nothing but noise changes in {listed(dead)}"
    return {name: cause for name in checked if name not in sound}


def _notes(run: Run, analyses: Analyses) -> list[str]:
    notes = list(run.settings.get("notes") or ())
    for analysis in analyses.chosen():
        with suppress(MissingSignalError):
            notes += analysis.notes(run)
    return [*run.notes, *(note for note in dict.fromkeys(notes) if note not in run.notes)]


def _in_force(criteria: Criteria) -> Analyses:
    """A scenario that holds the whole way to less than a metre means the car to stand."""
    way = criteria.checks.get("distance")
    if way and way.max is not None and way.max < 1:
        return criteria.analyses.model_copy(update={"manoeuvre": Manoeuvre(least_speed=0.0)})
    return criteria.analyses


def judge(run: Run, criteria: Criteria) -> Result:
    run, analyses = replace(run.truth_first(), kept={}), _in_force(criteria)
    # On one thread, or a long sum's last digit would follow the core count.
    with _libraries().limit(limits=1), np.errstate(all="ignore"):
        metrics, causes, so_far = _measure(run, analyses)
        causes |= _measured_on_dead(run, criteria, metrics)
        metrics = {name: metric for name, metric in metrics.items() if name not in causes}
        lost = {name: causes[name] for name in criteria.checks if name in causes}
        stall = analyses.manoeuvre.stall(run, bool(criteria.checks))
        shortfall = Shortfall(run, analyses, criteria.checks, lost)
        run.notes = _notes(run, analyses)
    trusted = {n: each.value for n, each in metrics.items() if n not in shortfall.untrusted}
    for name, metric in (overruns := _overruns(so_far, criteria, shortfall.void)).items():
        metrics[name], trusted[name] = metric, metric.value
        note = f"{name} is only the figure at the run's end, since {lost[name]}."
        run.notes += [note] * (note not in run.notes)
    checks = [Check(n, trusted.get(n), each.min, each.max) for n, each in criteria.checks.items()]
    if stall and not any(check.status == "fail" for check in checks):
        run.failure = run.failure or stall
    elif stall:  # as after a spin, which is the result
        run.notes.append(f"After that failure, {stall}.")
    return Result(run, criteria, metrics, checks, reasons=shortfall.reasons(overruns))


def assess(run: Run) -> Result:
    """Judge a run by its own scenario, or with the general summary if it has none."""
    return judge(run, read_criteria(run.settings, run.name))
