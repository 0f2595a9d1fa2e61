from argparse import ArgumentParser, Namespace
from pathlib import Path

from vd_core.errors import InputError
from vd_core.files.output import scratch_folder
from vd_studies.bench import commands, export, live, lockstep, model, tune

PARTS = ("model", "run", "start", "cycle", "lockstep", "live", "sweep", "tune", "export")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--only",
        action="append",
        choices=PARTS,
        help="measure only this part; may be given several times",
    )
    parser.add_argument(
        "--tir",
        type=Path,
        metavar="FILE",
        help="also time the model with this Magic Formula tyre file",
    )
    parser.add_argument(
        "--cycle",
        type=Path,
        metavar="FILE",
        help="a drive cycle to time in place of the built-in one",
    )
    parser.add_argument(
        "--live",
        type=int,
        default=30,
        metavar="SECONDS",
        help="how long each of the two runs on the wall clock lasts (default: %(default)s)",
    )


def main(arguments: Namespace) -> int:
    """A missed target is a figure like any other, and no failure."""
    if not 2 <= arguments.live <= 3600:
        raise InputError("--live: give from 2 to 3600 seconds")
    with scratch_folder() as scratch:
        figures = {
            "model": model.figures(arguments.tir),
            "run": commands.whole_run(scratch, arguments.tir),
            "start": commands.start_up(scratch),
            "cycle": commands.cycle(scratch, arguments.cycle),
            "lockstep": lockstep.figures(scratch),
            "live": live.figures(scratch, arguments.live),
            "sweep": commands.sweep(scratch),
            "tune": tune.figures(scratch),
            "export": export.figures(scratch),
        }
        print("| Figure | Measured | Baseline | Target | |\n|---|---|---|---|---|")
        for part in dict.fromkeys(arguments.only or PARTS):
            for *cells, met in figures[part]:
                outcome = "" if met is None else "met" if met else "**missed**"
                print("|", " | ".join(map(str, [*cells, outcome])), "|", flush=True)
    return 0
