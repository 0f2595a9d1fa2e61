from argparse import ArgumentParser, Namespace
from pathlib import Path

from vd_analysis.loading import load
from vd_analysis.verdict import Result, assess
from vd_bringup.commands.options import add_out, add_reading, add_set
from vd_core.errors import InputError
from vd_runner.catalogue import SCENARIOS
from vd_runner.direct import run_direct
from vd_runner.reporting import report_comparison
from vd_runner.run_folder import check_unused, result_folder
from vd_runner.scenario import load_scenario


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "runs",
        nargs="+",
        metavar="RUN",
        help="a run's folder, a bag, a log, or a scenario to run; if you give only one scenario, "
        "all its variants are run and compared",
    )
    add_set(parser)
    add_reading(parser)
    add_out(parser)


def _is_scenario(source: str) -> bool:
    path = Path(source)
    named = source in SCENARIOS.names() and not path.is_dir()
    return named or (path.suffix in (".yaml", ".yml") and path.name != "metadata.yaml")


def _results(source: str, arguments: Namespace) -> list[Result]:
    if not _is_scenario(source):
        return [assess(load(source, arguments.map, arguments.namespace, show=True))]
    scenario = load_scenario(source, arguments.set)
    scenario.check_vehicles()
    names = (scenario.settings["variants"] or ()) if len(arguments.runs) == 1 else ()
    return [run_direct(each, show=True) for each in [*map(scenario.variant, names)] or [scenario]]


def main(arguments: Namespace) -> int:
    check_unused(arguments.out)
    if arguments.set and not any(map(_is_scenario, arguments.runs)):
        raise InputError("--set changes a scenario, but only recordings were given")
    results = [result for source in arguments.runs for result in _results(source, arguments)]
    if len(results) < 2:
        raise InputError("give two or more runs, or one scenario that has variants")
    names = [result.run.name for result in results]
    for number, result in enumerate(results, 1):
        result.run.name += f" ({number})" * (names.count(result.run.name) > 1)
    with result_folder(arguments.out, "comparison") as folder:
        return report_comparison(results, folder)
