"""The end of a run, in any mode: its baseline, its report and its exit status."""

import json
import sys
from dataclasses import replace
from pathlib import Path

from vd_analysis.figures import Figure
from vd_analysis.report.comparison import as_text
from vd_analysis.report.page import write_comparison, write_report
from vd_analysis.verdict import Result, from_json
from vd_core.engine.stopping import Stop
from vd_runner.direct import run_direct
from vd_runner.scenario import Scenario


def with_baseline(scenario: Scenario, result: Result, stop: Stop | None = None) -> Result:
    """With the run of the variant that the scenario names as its baseline, if it names one."""
    name = scenario.settings["baseline"]
    if not name or result.run.failure or scenario.graph.realtime:
        return result
    baseline = run_direct(scenario.variant(name), stop=stop)
    if baseline.run.failure:
        result.run.notes.append(f"The baseline '{name}' is left out: {baseline.run.failure}")
        return result
    return replace(result, baseline=baseline)


def report_result(result: Result, folder: Path | None) -> int:
    """Write the report if there is a folder, tell the user, and give the exit status."""
    if result.run.failure:  # first, since a full disk may take the report too
        print(f"vd: {result.run.failure}", file=sys.stderr)
    if folder:
        write_report(result, folder)
    print(f"{result}\nreport: {folder / 'report.html'}" if folder else result, flush=True)
    return result.status


def report_run(scenario: Scenario, result: Result, folder: Path) -> int:
    """The same for a scenario's run, with its baseline."""
    return report_result(with_baseline(scenario, result), folder)


def report_comparison(
    results: list[Result], folder: Path, figures: list[Figure] | None = None
) -> int:
    """A run that fails its checks is still worth comparing; only a broken one gives status 1."""
    write_comparison(results, folder, figures)
    print(f"{as_text(results)}\nreport: {folder / 'report.html'}")
    return int(any(result.run.failure for result in results))


def read_result(scenario: Scenario, folder: Path) -> Result:
    """What the recorder reported in a run's folder. It has no signals."""
    saved = json.loads((folder / "metrics.json").read_text())
    result = from_json(saved, scenario.settings)
    if not saved["baseline"]:
        return result
    variant = scenario.variant(scenario.settings["baseline"])
    return replace(result, baseline=from_json(saved["baseline"], variant.settings))
