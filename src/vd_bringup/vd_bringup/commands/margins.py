from argparse import ArgumentParser, Namespace
from functools import partial
from math import degrees, inf

from vd_bringup.commands.options import add_jobs, add_vehicle, vehicle_overrides
from vd_bringup.tables import print_header, print_row
from vd_core.errors import InputError
from vd_studies.equipment import equipped
from vd_studies.margins.loci import UNSTABLE
from vd_studies.margins.loops import Loop, loops
from vd_studies.margins.simulated import LONGEST, delay_margin
from vd_studies.sweep.workers import job_count, spread

SPEEDS = (40.0, 80.0, 120.0, 180.0)  # km/h
SLOWEST, FASTEST, MOST_SPEEDS = 20, 400, 50


def add_arguments(parser: ArgumentParser) -> None:
    add_vehicle(parser)
    parser.add_argument(
        "--speeds",
        type=float,
        nargs="+",
        default=SPEEDS,
        metavar="KM/H",
        help="the speeds at which to find the margins (default: 40 80 120 180)",
    )
    parser.add_argument(
        "--no-check",
        action="store_true",
        help="skip the simulations that confirm each delay margin",
    )
    add_jobs(parser)


def _cells(loop: Loop, found: float | None) -> list[str]:
    gain, phase, delay = loop.margins
    figures = [(gain, 1), (degrees(phase), 0), (1000 * delay, 0)]
    texts = ["no limit" if value == inf else f"{value:.{digits}f}" for value, digits in figures]
    simulated = (
        "not simulated"
        if found is None
        else f"over {1000 * LONGEST:g}"
        if found == inf
        else f"{1000 * found:.0f}"
    )
    speed = f"{3.6 * loop.speed:g}" if loop.speed else "any"
    return [loop.name, speed, *(["unstable"] * 3 if loop.margins is UNSTABLE else texts), simulated]


def main(arguments: Namespace) -> int:
    speeds, jobs = arguments.speeds, job_count(arguments.jobs)
    if len(speeds) > MOST_SPEEDS or not all(SLOWEST <= speed <= FASTEST for speed in speeds):
        raise InputError(
            f"--speeds: give up to {MOST_SPEEDS}, each from {SLOWEST} to {FASTEST} km/h"
        )
    scenario = equipped("lane_change_1", vehicle_overrides(arguments), estimated=False)
    if "estimator" in scenario.stages:
        raise InputError(
            "margins are those of the controllers on true states; leave out the estimator"
        )
    if any(scenario.settings["nodes"]["chassis"]["command_delay"].values()):
        raise InputError(
            "chassis.command_delay is not part of the margins; compare it with the delay margin, "
            "or state it as chassis_lq.latency and traction_limiter.latency"
        )
    scenario.check_setup()
    found = loops(scenario, [speed / 3.6 for speed in speeds])
    if not found:
        raise InputError(
            "no loop is closed: chassis_lq is passive, and traction_limiter is not smooth"
        )
    checks = (
        [None] * len(found)
        if arguments.no_check
        else spread(partial(delay_margin, scenario), found, jobs)
    )
    print_header(
        "Loop",
        "km/h",
        "Gain margin, times",
        "Phase margin, deg",
        "Delay margin, ms",
        "Simulated, ms",
    )
    for loop, simulated in zip(found, checks, strict=True):
        print_row(*_cells(loop, simulated))
    return int(any(loop.margins is UNSTABLE for loop in found))
