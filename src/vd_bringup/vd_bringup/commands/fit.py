from argparse import ArgumentParser, Namespace
from pathlib import Path

from tqdm import tqdm

from vd_analysis.loading import load
from vd_bringup.commands.options import add_log
from vd_core.errors import InputError
from vd_core.files.documents import VEHICLES
from vd_core.files.text import check_new
from vd_core.files.yaml_file import dump_yaml
from vd_studies.fit import DEFAULT, Fit, unknown
from vd_studies.replay import Log, replay_scenario

UNITS = {"yaw_rate": "deg/s", "side_slip": "deg"}


def add_arguments(parser: ArgumentParser) -> None:
    add_log(parser)
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="the new vehicle file"
    )
    parser.add_argument(
        "--fit",
        action="append",
        metavar="KEY[+KEY][=LOW:HIGH]",
        help="a vehicle key to identify (default: yaw inertia, tyre stiffnesses and frictions)",
    )
    parser.add_argument(
        "--hold-out",
        type=float,
        default=0.3,
        metavar="SHARE",
        help="the end of the log that is not fitted",
    )
    parser.add_argument(
        "--rounds", type=int, default=25, help="at most this many steps of the solver"
    )


def main(arguments: Namespace) -> int:
    check_new(arguments.out)
    if not (0.05 <= arguments.hold_out <= 0.9 and 1 <= arguments.rounds <= 1000):
        raise InputError("--hold-out should be from 0.05 to 0.9, and --rounds from 1 to 1000")
    log = Log(load(arguments.log, arguments.map, arguments.namespace, show=True))
    scenario = replay_scenario(log, arguments.vehicle, arguments.set)
    if scenario.graph.plant_vehicle:
        raise InputError("plant_vehicle has no use in a fit; change `vehicle` instead")
    before, split = scenario.graph.vehicle, (1 - arguments.hold_out) * log.duration
    fit = Fit(log, scenario, [unknown(text, before) for text in arguments.fit or DEFAULT], split)
    with tqdm(unit=" replays", leave=False, disable=None) as progress:
        shares = fit.solve(arguments.rounds, progress.update)

    after, lines = fit.vehicle(shares), [f"Fitted to the first {split:.0f} s of {log.run.name!r}:"]
    for each, share in zip(fit.unknowns, shares, strict=True):
        for (key, value), start in zip(each.at(share).items(), each.values, strict=True):
            lines.append(
                f"  {key}: {start:g} -> {value:g}"
                + " (at the end of its range)" * (not 0.01 < share < 0.99)
            )
    was, now = fit.rms(before), fit.rms(after)
    for part, errors in now.items():
        changes = (
            f"{field} {was[part][field]:.3f} -> {error:.3f} {UNITS[field]}"
            for field, error in errors.items()
        )
        lines.append(f"RMS error, {part}: {', '.join(changes)}")
    with arguments.out.open("x", encoding="utf-8") as file:
        file.write(
            "".join(f"# {line}\n" for line in lines)
            + dump_yaml({"format": VEHICLES.newest, **after.model_dump()})
        )
    print(*lines, f"vehicle: {arguments.out}", sep="\n")
    return 0
