import sys
from argparse import ArgumentParser, Namespace

from vd_analysis.export import check_target, export
from vd_analysis.loading import load
from vd_bringup.commands.options import add_reading
from vd_core.files.output import out_file


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", help="a run's folder, a bag or a log")
    parser.add_argument(
        "--out", type=out_file, required=True, metavar="FILE", help="a new .csv or .parquet file"
    )
    parser.add_argument(
        "--signal",
        action="append",
        default=[],
        metavar="PATTERN",
        help="export only this topic or signal, where * matches any text; may be given several "
        "times",
    )
    parser.add_argument(
        "--rate",
        type=float,
        metavar="HZ",
        help="rows per second (default: the times of the signal with the most samples)",
    )
    add_reading(parser)


def main(arguments: Namespace) -> int:
    check_target(arguments.out)
    run = load(arguments.source, arguments.map, arguments.namespace, show=True)
    for note in run.notes:
        print(note, file=sys.stderr)
    rows, columns = export(run, arguments.out, arguments.signal, arguments.rate)
    print(f"{arguments.out}: {rows} rows of {columns} columns")
    return 0
