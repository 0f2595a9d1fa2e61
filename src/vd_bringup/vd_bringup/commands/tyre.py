from argparse import ArgumentParser, Namespace
from pathlib import Path

from vd_analysis.criteria import Criteria
from vd_analysis.run import Run
from vd_analysis.signals import Signals
from vd_analysis.verdict import Result
from vd_bringup.commands.options import add_out
from vd_core.car.tyre_properties import is_mf6
from vd_core.errors import InputError
from vd_core.files.tir import read_tir
from vd_core.schema import validate
from vd_core.vehicle import Tyre, load_vehicle
from vd_runner.run_folder import check_unused, result_folder
from vd_studies.tyre_curves import key_figures, write_tyre_page


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", help="a .tir file, or a vehicle's name or file")
    parser.add_argument(
        "--axle",
        choices=["front", "rear"],
        default="front",
        help="which of a vehicle's tyres to plot (default: front)",
    )
    parser.add_argument(
        "--pressure",
        type=float,
        metavar="PA",
        help="the inflation pressure in Pa, for a Magic Formula 6 tyre",
    )
    add_out(parser)


def main(arguments: Namespace) -> int:
    check_unused(arguments.out)
    path = Path(arguments.source)
    run = Run(path.stem, Signals())
    if path.suffix.lower() == ".tir":
        properties, run.notes = read_tir(path)
        keys = {"vertical_stiffness": 1.0, "tir": properties.model_dump()}
    else:
        keys = getattr(load_vehicle(arguments.source), arguments.axle).tyre.model_dump()
        run.notes = keys["remarks"]
    if arguments.pressure is not None:
        keys["pressure"] = arguments.pressure
    tyre = validate(Tyre, keys, str(path))
    if arguments.pressure is not None and not (tyre.tir and is_mf6(tyre.tir)):
        raise InputError("--pressure: only the curves of an MF 6 tyre depend on it")
    result = Result(run, Criteria(), key_figures(tyre), [])
    source = path.name + f", {arguments.axle} axle" * (path.suffix.lower() != ".tir")
    with result_folder(arguments.out, f"{run.name}-tyre") as folder:
        write_tyre_page(tyre, result, source, folder)
    for metric in result.metrics.values():
        print(f"{metric.label:<24}{metric}")
    print(f"report: {folder / 'report.html'}")
    return 0
