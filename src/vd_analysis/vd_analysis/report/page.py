"""metrics.json, and report.html: one page that needs no network."""

import json
from collections.abc import Iterator
from contextlib import suppress
from html import escape
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader

from vd_analysis.figures import Figure, Line, thinned
from vd_analysis.report.comparison import changed_settings, metric_rows, overlay
from vd_analysis.report.panels import time_figures
from vd_analysis.signals import MissingSignalError
from vd_analysis.verdict import Result
from vd_core.files.output import write_whole
from vd_core.files.yaml_file import dump_yaml
from vd_core.records import Array

LONGEST_LIST = 24  # items of a setting that the page shows
PAGE_POINTS = 200_000  # in all its lines together, which keeps a page under 10 MB


def figures_of(result: Result) -> Iterator[Figure]:
    *chosen, summary = (
        analysis.figures(result.run) for analysis in result.criteria.analyses.chosen()
    )
    for figures in (*chosen, time_figures(result.run.signals), summary):
        with suppress(MissingSignalError):
            yield from figures


def _rounded(values: Array, digits: int) -> list[float]:
    """To so many digits of the values' spread, which keeps the page small."""
    values = np.clip(np.nan_to_num(values), -1e30, 1e30)
    spread = (
        max(float(np.ptp(values)), 1e-3 * float(np.abs(values).max()), 1e-12) if len(values) else 1
    )
    return list(np.round(values, digits - int(np.log10(spread))).tolist())


def _trace(line: Line, points: int) -> dict[str, Any]:
    line = thinned(line, points)
    # Plotly reads tags in a name, so a name is escaped although the page holds it as JSON.
    return vars(line) | {
        "name": escape(line.name, quote=False),
        "x": _rounded(line.x, 6),
        "y": _rounded(line.y, 5),
    }


def _plots(figures: list[Figure]) -> list[dict[str, Any]]:
    points = max(100, PAGE_POINTS // max(1, sum(len(figure.lines) for figure in figures)))
    return [
        vars(figure)
        | {
            "y_label": escape(figure.y_label),
            "lines": [_trace(line, points) for line in figure.lines],
        }
        for figure in figures
    ]


def _abridged(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _abridged(item) for key, item in value.items()}
    if isinstance(value, list) and len(value) > LONGEST_LIST:
        return f"{len(value)} items; see scenario.yaml"
    return value


def write_page(
    folder: Path, template: str, data: Any, figures: list[Figure], **content: Any
) -> None:
    pages = Environment(loader=PackageLoader("vd_analysis.report"), autoescape=True)
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    plotly = files("plotly").joinpath("package_data/plotly.min.js").read_text("utf-8")
    page = pages.get_template(template).render(plots=_plots(figures), plotly=plotly, **content)
    metrics = json.dumps(data, indent=2, allow_nan=False) + "\n"
    write_whole({folder / "metrics.json": metrics, folder / "report.html": page})


def write_report(result: Result, folder: Path, figures: list[Figure] | None = None) -> None:
    results = [result, *filter(None, [result.baseline])]
    settings = dump_yaml(_abridged(result.run.settings)) if result.run.settings else ""
    figures = list(figures_of(result)) if figures is None else figures
    write_page(
        folder,
        "run.html",
        result.as_json(),
        figures,
        result=result,
        results=results,
        rows=metric_rows(results),
        settings=settings,
    )


def write_comparison(
    results: list[Result], folder: Path, figures: list[Figure] | None = None
) -> None:
    """The runs' names must differ."""
    if figures is None:
        figures = overlay({result.run.name: list(figures_of(result)) for result in results})
    data = {"runs": [result.as_json() for result in results]}
    write_page(
        folder,
        "comparison.html",
        data,
        figures,
        results=results,
        rows=metric_rows(results),
        changes=changed_settings(results),
    )
