from argparse import ArgumentParser, Namespace
from dataclasses import replace

from tqdm import tqdm

from vd_analysis.loading import load
from vd_bringup.commands.options import NO_CALIBRATION, add_jobs, add_log
from vd_core.errors import InputError
from vd_core.files.output import out_file
from vd_studies.fit.report import check_places, save, summary
from vd_studies.fit.study import Plan, study
from vd_studies.fit.trial import UNITS as UNITS
from vd_studies.fit.trial import Trial
from vd_studies.fit.unknowns import CALIBRATION, choose
from vd_studies.replay.log import Log
from vd_studies.replay.scenario import outline
from vd_studies.replay.scoring import break_notes
from vd_studies.replay.sensing import calibration_notes
from vd_studies.sweep.workers import job_count

HOLD_OUT = 0.3


def add_arguments(parser: ArgumentParser) -> None:
    add_log(parser, several=True)
    parser.add_argument(
        "--out",
        type=out_file,
        required=True,
        metavar="FILE",
        help="the vehicle file to write; the report is written beside it",
    )
    parser.add_argument(
        "--fit",
        action="append",
        metavar="KEY[+KEY][=LOW:HIGH]",
        help="a vehicle key to identify, or `calibration` for the sensors' offsets, gains and "
        "delays; keys joined by + move together "
        "(default: yaw inertia, tyre stiffnesses and frictions, and the calibration)",
    )
    parser.add_argument(
        "--hold-out",
        type=float,
        metavar="SHARE",
        help=f"the end of each log that is never fitted (default: test on the last {HOLD_OUT}, "
        "then fit that too)",
    )
    parser.add_argument(
        "--rounds",
        type=int,
        default=25,
        help="the most iterations that the solver makes in each pass (default: 25)",
    )
    add_jobs(parser)


def _trial(path: str, arguments: Namespace) -> Trial:
    log = Log(load(path, arguments.map, arguments.namespace, show=True))
    scenario = outline(log, arguments.vehicle, arguments.set)
    scenario.check_vehicles()
    if scenario.graph.plant_vehicle:
        raise InputError("plant_vehicle has no use in a fit; change `vehicle` instead")
    return Trial(log, scenario)


def _notes(trials: list[Trial], plan: Plan) -> list[str]:
    logs = [trial.log for trial in trials]
    notes = [f"{log.run.name}: {n}" for log in logs for n in (*log.run.notes, *break_notes(log))]
    if not any(each.keys[0] in CALIBRATION for each in plan.unknowns):
        notes += calibration_notes(trials[0].scenario.graph.vehicle.calibration)
    return notes


def main(arguments: Namespace) -> int:
    hold_out = HOLD_OUT if arguments.hold_out is None else arguments.hold_out
    if not ((hold_out == 0 or 0.05 <= hold_out <= 0.9) and 1 <= arguments.rounds <= 1000):
        raise InputError("--hold-out should be 0 or from 0.05 to 0.9, and --rounds from 1 to 1000")
    jobs = job_count(arguments.jobs)
    check_places(arguments.out)
    trials = [_trial(path, arguments) for path in arguments.log]
    car = trials[0].scenario.graph.vehicle
    unknowns = choose(arguments.fit, car, calibrate=NO_CALIBRATION not in arguments.set)
    plan = Plan(unknowns, hold_out, arguments.hold_out is None, arguments.rounds, jobs)
    for note in (notes := _notes(trials, plan)):  # now, since a wrong sign spoils the fit
        print(note, flush=True)
    with tqdm(unit=" replays", leave=False, disable=None) as progress:
        findings = study(trials, plan, progress.update)
    folder = save(replace(findings, notes=[*notes, *findings.notes]), arguments.out)
    print(*summary(findings), *findings.notes, sep="\n")
    print(f"vehicle: {arguments.out}\nreport: {folder / 'report.html'}")
    return 0
