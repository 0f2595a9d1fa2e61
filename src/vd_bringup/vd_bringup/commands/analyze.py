from argparse import ArgumentParser, Namespace

from vd_analysis.loading import load
from vd_analysis.verdict import assess
from vd_bringup.commands.options import add_out, add_reading, add_set
from vd_core.errors import InputError
from vd_runner.reporting import report_result
from vd_runner.run_folder import check_unused, new_folder
from vd_runner.scenario import load_scenario, rebuild


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", help="a run's folder, a bag, an .mcap or .db3 file, or a CSV log")
    add_reading(parser)
    parser.add_argument("--scenario", help="judge by this scenario's analyses, checks and vehicle")
    add_set(parser)
    add_out(parser)


def main(arguments: Namespace) -> int:
    check_unused(arguments.out)
    scenario = load_scenario(arguments.scenario, arguments.set) if arguments.scenario else None
    run = load(arguments.source, arguments.map, arguments.namespace, show=True)
    if arguments.set and not (scenario or run.settings):
        raise InputError("--set changes a scenario, and this has none; give --scenario")
    if scenario or arguments.set:
        run.settings = (scenario or rebuild(run.settings, run.name, arguments.set)).settings
    result = assess(run)
    for name, topic in run.topics.items():
        print(f"{topic.count:>10} {name} ({topic.type_name})")
    return report_result(result, new_folder(arguments.out, f"{run.name}-analysis"))
