"""Several runs side by side."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from vd_analysis.figures import Figure
from vd_analysis.verdict import Result

STYLES = ("solid", "dash", "dot", "dashdot")


def overlay(runs: dict[str, list[Figure]]) -> list[Figure]:
    """Figures of the same title become one, with a colour for each run."""
    merged: dict[str, Figure] = {}
    for colour, (name, figures) in enumerate(runs.items()):
        for figure in figures:
            merged.setdefault(figure.title, replace(figure, lines=[])).lines.extend(
                replace(
                    line,
                    name=f"{name}: {line.name}" if len(figure.lines) > 1 else name,
                    style=line.style if line.style == "dots" else STYLES[index % len(STYLES)],
                    colour=colour,
                )
                for index, line in enumerate(figure.lines)
            )
    return list(merged.values())


def _flat(tree: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(tree, dict):
        for key, value in tree.items():
            yield from _flat(value, f"{prefix}.{key}".lstrip("."))
    else:
        yield prefix, tree


def changed_settings(results: list[Result]) -> dict[str, list[str]]:
    settings = [dict(_flat(result.run.settings)) for result in results]
    keys = dict.fromkeys(key for each in settings for key in each)
    rows = {key: [each.get(key, "–") for each in settings] for key in keys if key != "baseline"}
    return {
        key: [f"{v!s:.60}" for v in row]
        for key, row in rows.items()
        if any(v != row[0] for v in row)
    }


def metric_rows(results: list[Result]) -> list[tuple[str, str, list[tuple[str, str]]]]:
    """Each metric's name and meaning, and each run's value and distance from the first's."""
    known = {name: metric for result in results for name, metric in result.metrics.items()}
    rows = []
    for name, metric in known.items():
        first, *rest = (result.metrics.get(name) for result in results)
        cells = [(str(first or "–"), "")]
        cells += [
            (str(m or "–"), f"{m.value - first.value:+.3g}" if m and first else "") for m in rest
        ]
        rows.append((name, metric.description, cells))
    return rows


def as_text(results: list[Result]) -> str:
    rows = [["", *(r.run.name for r in results)], ["verdict", *(r.verdict for r in results)]]
    for name, _, cells in metric_rows(results):
        rows.append(
            [name, *(f"{value} ({change})" if change else value for value, change in cells)]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
