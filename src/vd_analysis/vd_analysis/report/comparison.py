"""Several runs side by side."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vd_analysis.digits import difference, in_columns
from vd_analysis.figures import Figure, Line
from vd_analysis.report.about import flat
from vd_analysis.report.header import setting_text
from vd_analysis.report.limits import OWN
from vd_analysis.verdict import Result

UNCOMPARED = ("baseline", "tuning", "changed")  # keys of a scenario that change no run
STYLES = ("solid", "dash", "dot", "dashdot")
Cells = list[tuple[str, str]]  # each run's value, and its distance from the first's


class MetricRow(NamedTuple):
    key: str
    label: str
    meaning: str
    cells: Cells


def overlay(runs: dict[str, list[Figure]]) -> list[Figure]:
    """Figures of the same title become one, with a colour for each run."""
    merged: dict[str, Figure] = {}
    for colour, (name, figures) in enumerate(runs.items()):
        for figure in figures:
            one = merged.setdefault(figure.title, replace(figure, lines=[], limits=()))
            one.lines.extend(
                replace(
                    line,
                    name=f"{name}: {line.name}" if len(figure.lines) > 1 else name,
                    style=line.style if line.style == "dots" else STYLES[index % len(STYLES)],
                    colour=colour,
                )
                for index, line in enumerate(figure.lines)
            )
            limits = [*one.limits, *(replace(limit, failed=False) for limit in figure.limits)]
            merged[figure.title] = replace(one, limits=tuple({x.label: x for x in limits}.values()))
    return list(merged.values())


def ghost_name(other: Result) -> str:
    return other.run.name.replace("_", " ").replace("afs", "AFS")


def _is_scenery(line: Line, own: list[Line]) -> bool:
    """A target, or something such as a road that both runs share."""
    same = (np.array_equal(line.x, n.x) and np.array_equal(line.y, n.y) for n in own)
    return line.style == "dash" or (len(own) > 1 and any(same))


def with_ghost(figures: list[Figure], others: list[Figure], name: str) -> list[Figure]:
    """With another run's lines behind their own: grey, or where there are several, faint."""
    theirs, merged = {figure.title: figure.lines for figure in others}, []
    for figure in figures:
        lines = list(enumerate(theirs.get(figure.title, ())))
        lines = [(index, line) for index, line in lines if not _is_scenery(line, figure.lines)]
        ghosts = [
            replace(line, name=name, ghost=True)
            if len(lines) == 1
            else replace(line, name=name, ghost=True, colour=index, style=_faint(line.style))
            for index, line in lines
        ]
        merged.append(replace(figure, lines=[*figure.lines, *ghosts]))
    return merged


def _faint(style: str) -> str:
    return style if style == "dots" else "dot"


def changed_settings(results: list[Result]) -> dict[str, list[str]]:
    settings = [dict(flat(result.run.settings)) for result in results]
    keys = dict.fromkeys(key for each in settings for key in each)
    rows = {
        key: [each.get(key, "–") for each in settings]
        for key in keys
        if key.partition(".")[0] not in UNCOMPARED
    }
    return {
        key: [setting_text(value) for value in row]
        for key, row in rows.items()
        if any(value != row[0] for value in row)
    }


def _rows(results: list[Result]) -> list[MetricRow]:
    known = {name: metric for result in results for name, metric in result.metrics.items()}
    rows = []
    for name, metric in known.items():
        first, *rest = (result.metrics.get(name) for result in results)
        changes = ["", *(difference(m.value, first.value) if m and first else "" for m in rest)]
        cells = [(r.reading(name), change) for r, change in zip(results, changes, strict=True)]
        rows.append(MetricRow(name, metric.label or name, metric.description, cells))
    return rows


def metric_rows(results: list[Result]) -> list[tuple[str, str, Cells]]:
    """Each metric's name and meaning, and each run's value and distance from the first's."""
    return [(row.key, row.meaning, row.cells) for row in _rows(results)]


def grouped_rows(results: list[Result]) -> dict[str, list[MetricRow]]:
    """The manoeuvre's own metrics, and the general ones."""
    own = {name for r in results for each in r.criteria.analyses.own() for name in each.metrics()}
    groups: dict[str, list[MetricRow]] = {OWN: [], "": []}
    for row in _rows(results):
        groups[OWN if row.key in own else ""].append(row)
    return groups


def as_text(results: list[Result]) -> str:
    rows = [
        ["", *(r.run.name for r in results), ""],
        ["Verdict", *(r.verdict for r in results), ""],
    ]
    for key, label, _, cells in _rows(results):
        values = (f"{value} ({change})" if change else value for value, change in cells)
        rows.append([label, *values, key * (key != label)])
    return "\n".join(in_columns(rows))
