"""metrics.json, and report.html: one page that needs no network."""

import json
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader
from pydantic import TypeAdapter

from vd_analysis import digits
from vd_analysis.figures import Figure
from vd_analysis.report.about import about
from vd_analysis.report.checks import check_rows, meaning_of
from vd_analysis.report.comparison import (
    changed_settings,
    ghost_name,
    grouped_rows,
    overlay,
    with_ghost,
)
from vd_analysis.report.header import compared_with, header_of, shared_and_differing
from vd_analysis.report.limits import figures_of
from vd_analysis.report.playback.scene import scene_of
from vd_analysis.report.plots import plots_of
from vd_analysis.verdict import Result
from vd_core.files.output import write_whole
from vd_core.files.yaml_file import dump_yaml

LONGEST_LIST = 24  # items of a setting that the page shows
_ANY: TypeAdapter[Any] = TypeAdapter(Any, config={"ser_json_inf_nan": "constants"})


def _abridged(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _abridged(item) for key, item in value.items()}
    if isinstance(value, list) and len(value) > LONGEST_LIST:
        return f"{len(value)} items; see scenario.yaml"
    return value


def _as_text(data: Any) -> str:
    """pydantic writes a plot's numbers six times as fast, but no name that is not valid Unicode."""
    try:
        return _ANY.dump_json(data).decode()
    except ValueError:
        return json.dumps(data, separators=(",", ":"))


@cache
def _pages() -> Environment:
    pages = Environment(loader=PackageLoader("vd_analysis.report"), autoescape=True)
    pages.policies.update({"json.dumps_function": _as_text, "json.dumps_kwargs": {}})
    pages.filters["number"] = digits.number
    return pages


def write_page(
    folder: Path, template: str, data: Any, figures: list[Figure], **content: Any
) -> None:
    plotly = files("plotly").joinpath("package_data/plotly.min.js").read_text("utf-8")
    page = _pages().get_template(template).render(plots=plots_of(figures), plotly=plotly, **content)
    metrics = json.dumps(data, indent=2, allow_nan=False) + "\n"
    write_whole({folder / "metrics.json": metrics, folder / "report.html": page})


def _as_json(result: Result) -> dict[str, Any]:
    return result.as_json() | {"about": about(result.run)}


def write_report(result: Result, folder: Path, figures: list[Figure] | None = None) -> None:
    data, other = _as_json(result), result.baseline
    cars = {"this run": result} | ({ghost_name(other): other} if other else {})
    if figures is None:
        figures = list(figures_of(result))
        if other:
            figures = with_ghost(figures, list(figures_of(other)), ghost_name(other))
    write_page(
        folder,
        "run.html",
        data,
        figures,
        header=header_of(data["about"]),
        result=result,
        meaning=meaning_of(result),
        checks=check_rows(result),
        compared=other and compared_with(ghost_name(other), about(other.run), other.verdict),
        scene=scene_of(cars, ghosts=True),
        names=list(cars),
        rows=grouped_rows(list(cars.values())),
        settings=dump_yaml(_abridged(result.run.settings)) if result.run.settings else "",
    )


def write_comparison(
    results: list[Result], folder: Path, figures: list[Figure] | None = None
) -> None:
    """The runs' names must differ."""
    if figures is None:
        figures = overlay({result.run.name: list(figures_of(result)) for result in results})
    data = {"runs": [_as_json(result) for result in results]}
    header, differing = shared_and_differing([header_of(each["about"]) for each in data["runs"]])
    checks = [{row.key: row for row in check_rows(result)} for result in results]
    write_page(
        folder,
        "comparison.html",
        data,
        figures,
        header=header,
        differing=differing,
        results=results,
        checks={key: [each.get(key) for each in checks] for rows in checks for key in rows},
        scene=scene_of({result.run.name: result for result in results}),
        names=[result.run.name for result in results],
        rows=grouped_rows(results),
        changes=changed_settings(results),
    )
