from argparse import ArgumentParser, Namespace
from pathlib import Path

from vd_bringup.commands.options import (
    add_jobs,
    add_out,
    add_params_file,
    add_vehicle,
    vehicle_overrides,
)
from vd_bringup.tables import print_header, print_row
from vd_runner.ros_parameters import over_sections, sections_for
from vd_runner.run_folder import check_unused, result_folder
from vd_studies.equipment import described, equipped
from vd_studies.standard_rows import Row
from vd_studies.standards import Outcome, outcomes
from vd_studies.standards_page import write_standards
from vd_studies.sweep.workers import job_count


def add_arguments(parser: ArgumentParser) -> None:
    add_vehicle(parser)
    add_params_file(parser)
    parser.add_argument(
        "--true-states",
        action="store_true",
        help="give the controllers the car's exact states, not estimates from late sensors",
    )
    add_jobs(parser)
    add_out(parser)


def _cell(row: Row, value: float) -> str:
    return row.reading(value) + ", fails" * (row.status(value) == "fail")


def _printed(outcome: Outcome) -> Outcome:
    for row in outcome.rows():
        cells = (_cell(row, value) for value in (row.passive, row.controlled))
        print_row(row.title, row.described.label, row.limits or "–", *cells, row.winner)
    return outcome


def main(arguments: Namespace) -> int:
    check_unused(out := getattr(arguments, "out", None))
    overrides, estimated = (
        vehicle_overrides(arguments),
        not getattr(arguments, "true_states", False),
    )
    if path := getattr(arguments, "params_file", None):
        plain = equipped("lane_change_1", overrides, estimated)
        sections = sections_for(Path(path).expanduser(), plain.stages)
        overrides = over_sections(sections, plain, overrides)
    coming = outcomes(overrides, estimated, job_count(getattr(arguments, "jobs", None)))
    scenario = equipped("lane_change_1", overrides, estimated)
    with result_folder(out, "standards") as folder:
        print(described(scenario), end="\n\n")
        print_header("Test", "Metric", "Limit", "Passive", "Controlled", "Better")
        verdict = write_standards(list(map(_printed, coming)), scenario, folder)
    print(f"\n{verdict}\nreport: {folder / 'report.html'}")
    return 0
