from argparse import ArgumentParser, Namespace
from math import isnan

from vd_bringup.commands.options import add_jobs, add_vehicle, vehicle_overrides
from vd_bringup.tables import print_header, print_row
from vd_studies.equipment import described, equipped
from vd_studies.standards import Spun, rows
from vd_studies.sweep.workers import job_count


def add_arguments(parser: ArgumentParser) -> None:
    add_vehicle(parser)
    parser.add_argument(
        "--true-states", action="store_true", help="give the controllers the plant's own states"
    )
    add_jobs(parser)


def _cell(value: float) -> str:
    figure = "–" if isnan(value) else f"{round(value, 3):.3g}"
    return f"{figure} (spins)" if isinstance(value, Spun) else figure


def main(arguments: Namespace) -> int:
    overrides, estimated = (
        vehicle_overrides(arguments),
        not getattr(arguments, "true_states", False),
    )
    table = rows(overrides, estimated, job_count(getattr(arguments, "jobs", None)))
    print(described(equipped("lane_change_1", overrides, estimated)), end="\n\n")
    print_header("Test", "Metric", "Passive", "Controlled", "Better")
    for row in table:
        print_row(row.test, row.metric, _cell(row.passive), _cell(row.controlled), row.winner)
    return 0
