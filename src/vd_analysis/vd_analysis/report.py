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

from vd_analysis.figures import Figure
from vd_analysis.panels import time_figures
from vd_analysis.signals import MissingSignalError
from vd_analysis.verdict import Result
from vd_core.files.yaml_file import dump_yaml
from vd_core.records import Array

LONGEST_LIST = 24  # items of a setting that the page shows


def figures_of(result: Result) -> Iterator[Figure]:
    for analysis in result.criteria.analyses.chosen():
        with suppress(MissingSignalError):
            yield from analysis.figures(result.run)
    yield from time_figures(result.run.signals)


def _rounded(values: Array, digits: int) -> list[float]:
    """To so many digits of the largest value, which keeps the page small."""
    largest = float(np.abs(values).max(initial=1e-12))
    return list(np.round(values, digits - int(np.log10(largest))).tolist())


def _plot(figure: Figure) -> dict[str, Any]:
    lines = [
        # Plotly reads tags in a name, so a name is escaped although the page holds it as JSON.
        {
            "name": escape(line.name, quote=False),
            "style": line.style,
            "x": _rounded(line.x, 7),
            "y": _rounded(line.y, 5),
        }
        for line in figure.lines
    ]
    return vars(figure) | {"lines": lines}


def _abridged(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _abridged(item) for key, item in value.items()}
    if isinstance(value, list) and len(value) > LONGEST_LIST:
        return f"{len(value)} items; see scenario.yaml"
    return value


def write_report(result: Result, folder: Path) -> None:
    metrics = json.dumps(result.as_json(), indent=2, allow_nan=False)
    (folder / "metrics.json").write_text(metrics + "\n")
    pages = Environment(loader=PackageLoader("vd_analysis"), autoescape=True)
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    page = pages.get_template("report.html").render(
        result=result,
        plots=[_plot(figure) for figure in figures_of(result)],
        settings=dump_yaml(_abridged(result.run.settings)) if result.run.settings else "",
        plotly=files("plotly").joinpath("package_data/plotly.min.js").read_text("utf-8"),
    )
    (folder / "report.html").write_text(page, encoding="utf-8", errors="replace")
