"""The end of a run, in any mode: its baseline, its report and its exit status."""

import sys
from dataclasses import replace
from pathlib import Path

from vd_analysis.figures import Figure
from vd_analysis.report.comparison import as_text
from vd_analysis.report.page import write_comparison, write_report
from vd_analysis.verdict import Result
from vd_runner.direct import run_direct
from vd_runner.scenario import Scenario


def report_result(result: Result, folder: Path) -> int:
    """Write the report, tell the user, and give the exit status."""
    if result.run.failure:
        print(f"vd: {result.run.failure}", file=sys.stderr)
    write_report(result, folder)
    print(f"{result}\nreport: {folder / 'report.html'}", flush=True)
    return result.status


def report_comparison(
    results: list[Result], folder: Path, figures: list[Figure] | None = None
) -> int:
    """A run that fails its checks is still worth comparing; only a broken one gives status 1."""
    write_comparison(results, folder, figures)
    print(f"{as_text(results)}\nreport: {folder / 'report.html'}")
    return int(any(result.run.failure for result in results))


def report_run(scenario: Scenario, result: Result, folder: Path) -> int:
    if (name := scenario.settings["baseline"]) and not (
        result.run.failure or scenario.graph.realtime
    ):
        baseline = run_direct(scenario.variant(name))
        if baseline.run.failure:
            result.run.notes.append(f"The baseline '{name}' is left out: {baseline.run.failure}")
        else:
            result = replace(result, baseline=baseline)
    return report_result(result, folder)
