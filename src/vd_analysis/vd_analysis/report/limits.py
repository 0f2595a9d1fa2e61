"""A run's figures in the order of their weight, each with the limits that belong on it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from vd_analysis.analyses.contract import Analysis, Plot
from vd_analysis.figures import Figure, Limit
from vd_analysis.readings import describe
from vd_analysis.report.panels import PANELS, time_figures
from vd_analysis.signals import MissingSignalError
from vd_analysis.verdict import Check, Result

OWN = "own"  # the group of the manoeuvre's own figures and metrics


def _limit(result: Result, analysis: Analysis, check: Check, plot: Plot) -> Limit:
    bounds = [plot.scale * bound for bound in check.bounds]
    metric, span = describe(check.metric), None
    with suppress(MissingSignalError):
        span = analysis.judged_over(result.run, check.metric)
    return Limit(
        f"{metric.label}: " * (metric.label != plot.title) + check.limits_in(metric.unit),
        tuple(dict.fromkeys([*bounds, *(-bound for bound in bounds if plot.mirrored)])),
        check.status == "fail",
        plot.upright,
        span,
        check.max is None,
    )


def _limits(result: Result) -> Iterator[tuple[str, Limit]]:
    """Each with the title of its figure."""
    for check in result.checks:
        for analysis in result.criteria.analyses.chosen():
            if check.metric in analysis.metrics() and (plot := describe(check.metric).plot):
                yield plot.title, _limit(result, analysis, check, plot)


def _limits_own_figure(result: Result, analysis: Analysis) -> bool:
    """Such a figure may combine signals, and needs all their samples to show the peak."""
    plots = (describe(c.metric).plot for c in result.checks if c.metric in analysis.metrics())
    return any(plot and all(plot.title != title for title, *_ in PANELS) for plot in plots)


def _figures(result: Result) -> Iterator[Figure]:
    analyses, run, drawn = result.criteria.analyses, result.run, result.run.for_drawing()
    sources = [(OWN, each.figures(run)) for each in analyses.own()]
    sources += [("", time_figures(drawn.signals))]
    for each in analyses.general():
        sources += [("", each.figures(run if _limits_own_figure(result, each) else drawn))]
    for group, figures in sources:
        with suppress(MissingSignalError):
            yield from (replace(figure, group=group) for figure in figures)


def figures_of(result: Result) -> Iterator[Figure]:
    """Those with a limit come first, in the order of the checks."""
    limits, limited, plain = list(_limits(result)), {}, []
    for figure in _figures(result):
        if own := tuple(limit for title, limit in limits if title == figure.title):
            limited[figure.title] = replace(figure, limits=own, group=OWN)
        elif not figure.only_with_limit:
            plain.append(figure)
    yield from (limited[title] for title in dict(limits) if title in limited)
    yield from plain
