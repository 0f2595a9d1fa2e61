import os
import shlex
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from tqdm import tqdm

from vd_bringup.commands.options import add_out, add_set
from vd_core.errors import InputError
from vd_runner.direct import run_direct
from vd_runner.reporting import report_run
from vd_runner.run_folder import start_folder
from vd_runner.scenario import load_scenario
from vd_studies.sweep.cases import make_cases
from vd_studies.sweep.folder import Plan, folder_for, journal, read_plan
from vd_studies.sweep.summary import summarise
from vd_studies.sweep.workers import on_cluster, on_cores

PROBES = 20  # cases, of which one must be valid before anything starts


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("scenario", help="a name or a YAML file; or a sweep's folder, to resume it")
    parser.add_argument(
        "--vary",
        action="extend",
        nargs="+",
        default=[],
        metavar="KEY=VALUES",
        help="A,B,C or FIRST:LAST:COUNT or 'uniform(LOW,HIGH)' or 'normal(MEAN,SD)'",
    )
    parser.add_argument("--samples", type=int, metavar="N", help="draws of the random keys")
    parser.add_argument("--seed", type=int, default=0, help="of those draws (default: 0)")
    add_set(parser)
    add_out(parser)
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=int, metavar="N", help="local workers (default: every core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster to run on")
    parser.add_argument("--case", type=int, metavar="N", help="rerun one of a folder's, with a bag")


def _new_plan(arguments: Namespace) -> Plan:
    cases = make_cases(arguments.vary, arguments.samples, arguments.seed)
    scenario = load_scenario(arguments.scenario, [*arguments.set, "realtime=false"])
    plan, errors = Plan(name=scenario.name, settings=scenario.settings, cases=cases), []
    for number in range(0, len(cases), -(-len(cases) // PROBES)):
        try:
            plan.scenario(number)
        except InputError as error:
            errors.append(str(error).replace("--set", "--vary"))
        else:
            return plan
    raise InputError(errors[0])


def _sweep(plan: Plan, folder: Path, arguments: Namespace) -> int:
    with journal(folder) as (done, file):
        if left := [number for number in range(len(plan.cases)) if number not in done]:
            print(f"if stopped, resume with: vd sweep {shlex.quote(str(folder))}", file=sys.stderr)
            source = (
                on_cluster(plan, left, arguments.scheduler)
                if arguments.scheduler
                else on_cores(plan, left, arguments.jobs or len(os.sched_getaffinity(0)))
            )
            total = len(plan.cases)
            for outcome in tqdm(source, None, total, initial=total - len(left), disable=None):
                done[outcome.case] = outcome
                file.write(outcome.model_dump_json() + "\n")
        outcomes = [done[number] for number in range(len(plan.cases))]
        print(f"{summarise(plan, outcomes, folder)}\nreport: {folder / 'report.html'}")
    return int(any(outcome.verdict in ("broken", "fail") for outcome in outcomes))


def main(arguments: Namespace) -> int:
    if arguments.jobs is not None and not 1 <= arguments.jobs <= 1024:
        raise InputError("--jobs: should be from 1 to 1024")
    if arguments.vary and arguments.case is None:
        plan = _new_plan(arguments)
        return _sweep(plan, folder_for(plan, arguments.out), arguments)
    folder = Path(arguments.scenario)
    if not folder.is_dir() or arguments.vary or arguments.set or arguments.samples:
        raise InputError("give a scenario with --vary KEY=VALUES, or a sweep's folder without")
    plan = read_plan(folder)
    if arguments.case is None:
        if arguments.out:
            raise InputError("a sweep resumes in its own folder; drop --out")
        return _sweep(plan, folder, arguments)
    scenario = plan.scenario(arguments.case)
    out = start_folder(scenario, arguments.out)
    return report_run(scenario, run_direct(scenario, out, show=True), out)
