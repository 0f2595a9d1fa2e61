"""The end of a run, in any mode: its baseline, its report and its exit status."""

import json
import sys
from dataclasses import replace
from pathlib import Path

from vd_analysis.figures import Figure
from vd_analysis.report.about import about
from vd_analysis.report.comparison import UNCOMPARED, as_text
from vd_analysis.report.page import write_comparison, write_report
from vd_analysis.run import Origin
from vd_analysis.verdict import Result, from_json
from vd_core.engine.stopping import Stop
from vd_core.errors import InputError
from vd_runner.direct import run_direct
from vd_runner.lean import run_for_report
from vd_runner.scenario import Scenario, rebuild

PASSIVE = ("passive", "no_limiter", "no_afs")  # the names of variants that switch control off
BRIEF = 120.0  # s


def _noted(result: Result, note: str) -> Result:
    notes = list(dict.fromkeys([*result.run.notes, note]))
    return replace(result, run=replace(result.run, notes=notes))


def _shown(result: Result, variant: Scenario, stop: Stop | None, lean: bool) -> Result:
    """One that breaks is still shown, as far as it got."""
    other = (run_for_report if lean else run_direct)(variant, stop=stop)
    if other.run.failure and stop:
        return _noted(result, f"The variant '{variant.name}' was stopped, and is not shown.")
    if other.run.failure:
        result = _noted(result, f"The variant '{variant.name}' ends early: {other.run.failure}")
    return replace(result, baseline=other)


def _differs(variant: Scenario, scenario: Scenario) -> bool:
    same = dict.fromkeys(UNCOMPARED)
    return variant.settings | same != scenario.settings | same


def with_baseline(
    scenario: Scenario, result: Result, stop: Stop | None = None, lean: bool = False
) -> Result:
    """With the run of the variant that the scenario names as its baseline, if it names one."""
    name = scenario.settings["baseline"]
    if not name or result.run.failure or scenario.graph.realtime:
        return result
    variant = scenario.variant(name)
    return _shown(result, variant, stop, lean) if _differs(variant, scenario) else result


def with_passive(
    scenario: Scenario, result: Result, stop: Stop | None = None, lean: bool = False
) -> Result:
    """For a report: with its baseline, or else with the passive variant if there is one."""
    if result.baseline:
        return result
    if scenario.settings["baseline"]:
        return with_baseline(scenario, result, stop, lean)
    name = next((name for name in PASSIVE if name in (scenario.settings["variants"] or ())), None)
    simulated = not any(stage.external for stage in scenario.stages.values())
    if not (name and simulated) or result.run.failure or scenario.graph.realtime:
        return result
    if not about(result.run)["controllers"]:
        return result
    try:
        (variant := scenario.variant(name)).check_setup()
    except InputError as error:
        return _noted(result, f"The variant '{name}' does not fit, and is not shown: {error}")
    return _shown(result, variant, stop, lean) if _differs(variant, scenario) else result


def is_brief(result: Result) -> bool:
    """A long run without a bag is made for speed, which the passive car beside it would halve."""
    length = result.metrics.get("run_length")
    return not length or length.value <= BRIEF


def with_own_passive(result: Result) -> Result:
    """The same for a report that is written afterwards. A recording's scenario is never run."""
    run = result.run
    if run.origin.settings is not None or run.origin.mode not in ("direct", "lockstep"):
        return result
    return with_passive(rebuild(run.settings, run.name), result)


def report_result(result: Result, folder: Path | None) -> int:
    """Write the report if there is a folder, tell the user, and give the exit status."""
    if result.run.failure:  # first, since a full disk may take the report too
        print(f"vd: {result.run.failure}", file=sys.stderr)
    if folder:
        write_report(result, folder)
    print(f"{result}\nreport: {folder / 'report.html'}" if folder else result, flush=True)
    return result.status


def report_run(scenario: Scenario, result: Result, folder: Path, passive: bool = True) -> int:
    """The same for a scenario's run, with its baseline or its passive variant."""
    return report_result((with_passive if passive else with_baseline)(scenario, result), folder)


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
    result.run.origin = Origin(saved["about"]["mode"])
    if not saved["baseline"]:
        return result
    variant = scenario.variant(saved["baseline"]["name"])
    return replace(result, baseline=from_json(saved["baseline"], variant.settings))
