from argparse import ArgumentParser, Namespace

from vd_analysis.loading import load
from vd_bringup.commands.options import add_out, add_reading, add_set
from vd_core.errors import InputError
from vd_runner.reporting import report_comparison
from vd_runner.run_folder import check_unused, result_folder
from vd_runner.scenario import load_scenario, rebuild
from vd_studies.rerun import rerun, side_by_side


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", help="a run's folder or a bag")
    parser.add_argument("node", help="the controller to run again, such as chassis_lq")
    add_set(parser)
    parser.add_argument(
        "--scenario", help="the scenario that made the bag, if no scenario.yaml lies beside it"
    )
    add_reading(parser)
    add_out(parser)


def main(arguments: Namespace) -> int:
    check_unused(arguments.out)
    recorded = load(arguments.source, arguments.map, arguments.namespace, show=True)
    if arguments.scenario:
        recorded.settings = load_scenario(arguments.scenario).settings
    if not recorded.settings:
        raise InputError(f"{arguments.source}: no scenario.yaml is beside the bag; give --scenario")
    again = rerun(
        recorded, rebuild(recorded.settings, recorded.name, arguments.set), arguments.node
    )
    name, recorded.name = f"{recorded.name}-rerun", "recorded"
    results, figures = side_by_side(recorded, again)
    with result_folder(arguments.out, name) as folder:
        return report_comparison(results, folder, figures)
