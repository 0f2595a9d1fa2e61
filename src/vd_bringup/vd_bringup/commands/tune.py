from argparse import ArgumentParser, Namespace, _ActionsContainer
from pathlib import Path

import vd
from vd_bringup.commands.options import (
    add_out,
    add_own_vehicle,
    add_params_file,
    add_set,
    add_workers,
    vehicle_overrides,
)
from vd_core.errors import InputError
from vd_studies.tune.planning import MARGIN

# The options that `vd.tune` takes under the same names. A saved tuning has its own.
CHOICES = (
    *("params_file", "minimise", "maximise", "margin", "budget", "seed"),
    *("across", "held_out", "samples", "variations"),
)


def percentage(text: str) -> float:
    return float(text.strip().removesuffix("%"))


def _add_keys(parser: _ActionsContainer, option: str, metavar: str, words: str) -> None:
    parser.add_argument(option, action="extend", nargs="+", metavar=metavar, help=words)


def _add_aim(parser: _ActionsContainer) -> None:
    for verb, size in (("minimi", "small"), ("maximi", "large")):
        parser.add_argument(
            f"--{verb}se",
            f"--{verb}ze",
            metavar="[SCENARIO:]METRIC",
            help=f"make this metric's worst case as {size} as the checks allow",
        )
    parser.add_argument(
        "--margin",
        type=percentage,
        metavar="PERCENT",
        help=f"the room to aim for at each limit, in per cent of it (default: {MARGIN:g})",
    )
    parser.add_argument(
        "--budget",
        type=int,
        metavar="N",
        help="the most sets of values to try (default: 60 and 40 for each key, or twice that with "
        "a metric to improve); a greater one lets a saved tuning go on",
    )
    parser.add_argument(
        "--seed", type=int, help="the seed of the search and of the held-out cases (default: 0)"
    )


def _add_variations(parser: _ActionsContainer) -> None:
    _add_keys(
        parser,
        "--across",
        "KEY=VALUES",
        "your own variations in place of the usual ones, written as for `vd sweep --vary`, as in "
        "plant_vehicle.payload.mass=100,400",
    )
    _add_keys(
        parser,
        "--held-out",
        "KEY=VALUES",
        "your own cases to report on without tuning on them (default: four random ones between "
        "the variations)",
    )
    parser.add_argument(
        "--samples",
        type=int,
        metavar="N",
        help="how many times the random values of those two are drawn (default: 4)",
    )
    parser.add_argument(
        "--no-variations",
        action="store_const",
        dest="variations",
        const=False,
        help="leave out the usual variations of mass, load and grip",
    )


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "scenarios",
        nargs="+",
        metavar="SCENARIO",
        help="built-in scenarios or YAML files; or the folder of a tuning, to resume it",
    )
    _add_keys(
        parser,
        "--vary",
        "KEY=LOW:HIGH",
        "a controller's parameter and its range, as in chassis_lq.target_lag=10ms:0.3s; "
        "KEY[0] is the first entry of a list",
    )
    add_own_vehicle(parser)
    add_set(parser)
    add_params_file(parser)
    add_out(parser)
    add_workers(parser)
    _add_aim(parser.add_argument_group("the search"))
    _add_variations(parser.add_argument_group("the cars"))


def main(arguments: Namespace) -> int:
    how = {"jobs": arguments.jobs, "scheduler": arguments.scheduler, "verbose": True}
    chosen = {key: value for key in CHOICES if (value := getattr(arguments, key)) is not None}
    overrides, (first, *others) = vehicle_overrides(arguments), arguments.scenarios
    if arguments.vary:
        chosen["out"] = arguments.out or True
        return vd.tune(arguments.scenarios, arguments.vary, overrides, **chosen, **how).status
    if others or not Path(first).is_dir():
        raise InputError("give scenarios with --vary KEY=LOW:HIGH, or a tuning's folder without")
    if chosen.keys() - {"budget"} or overrides or arguments.out:
        raise InputError(
            "a tuning resumes as it was begun; give only --budget, --jobs or --scheduler"
        )
    return vd.resume_tuning(first, **chosen, **how).status
