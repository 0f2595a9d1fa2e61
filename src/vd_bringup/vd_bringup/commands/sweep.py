from argparse import ArgumentParser, Namespace
from pathlib import Path

import vd
from vd_bringup.commands.options import (
    add_out,
    add_own_vehicle,
    add_params_file,
    add_set,
    add_strict,
    add_workers,
    status_of,
    vehicle_overrides,
)
from vd_core.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "scenario",
        help="a built-in scenario or a YAML file; or the folder of a sweep, to resume it",
    )
    parser.add_argument(
        "--vary",
        action="extend",
        nargs="+",
        default=[],
        metavar="KEY=VALUES",
        help="a key as for --set, with a list A,B,C, an even range FIRST:LAST:COUNT, or random "
        "values 'uniform(LOW,HIGH)' or 'normal(MEAN,SD)'; every combination is run",
    )
    parser.add_argument(
        "--samples", type=int, metavar="N", help="how many times the random values are drawn"
    )
    parser.add_argument(
        "--seed", type=int, default=0, help="the seed of the random values (default: 0)"
    )
    add_own_vehicle(parser)
    add_set(parser)
    add_params_file(parser)
    add_out(parser)
    add_strict(parser)
    add_workers(parser)
    parser.add_argument(
        "--case",
        type=int,
        metavar="N",
        help="run only this case of a saved sweep, with a bag and a report of its own",
    )


def _status(arguments: Namespace, sweep: vd.Sweep) -> int:
    return status_of(arguments, sweep.status, *(case.verdict for case in sweep.cases))


def main(arguments: Namespace) -> int:
    how = {"jobs": arguments.jobs, "scheduler": arguments.scheduler, "verbose": True}
    params_file, overrides = getattr(arguments, "params_file", None), vehicle_overrides(arguments)
    if arguments.vary and arguments.case is None:
        sweep = vd.sweep(
            arguments.scenario,
            arguments.vary,
            overrides,
            params_file=params_file,
            samples=arguments.samples,
            seed=arguments.seed,
            out=arguments.out or True,
            **how,
        )
        return _status(arguments, sweep)
    folder = Path(arguments.scenario)
    if not folder.is_dir() or arguments.vary or overrides or arguments.samples or params_file:
        raise InputError("give a scenario with --vary KEY=VALUES, or a sweep's folder without")
    saved = vd.open_sweep(folder)
    if arguments.case is not None:
        result = saved.run_case(arguments.case, out=arguments.out or True, verbose=True)
        return status_of(arguments, result.status, result.verdict)
    if arguments.out:
        raise InputError("a sweep resumes in its own folder; drop --out")
    return _status(arguments, saved.resume(**how))
