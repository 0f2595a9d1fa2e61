from argparse import ArgumentParser, Namespace
from pathlib import Path

import vd
from vd_bringup.commands.options import add_out, add_reading, add_set
from vd_runner.run_folder import check_unused


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "source", help="a run's folder, a bag, or a log such as a CSV, MDF or VBO file"
    )
    add_reading(parser)
    parser.add_argument(
        "--write-map",
        type=Path,
        metavar="FILE",
        help="write a map of the source to edit; a report is then written only with --out",
    )
    parser.add_argument("--scenario", help="judge by this scenario's analyses, checks and vehicle")
    add_set(parser)
    add_out(parser)


def main(arguments: Namespace) -> int:
    if arguments.write_map:
        from vd_analysis.loading import write_starter_map

        check_unused(arguments.out)
        given = Path(arguments.map) if arguments.map else None
        source, out = Path(arguments.source), arguments.write_map
        notes = write_starter_map(source, out, given, arguments.namespace)
        print(*([] if arguments.out else notes), f"map: {out}", sep="\n")
        if not arguments.out:
            return 0
    return vd.analyze(
        arguments.source,
        arguments.set,
        scenario=arguments.scenario or None,
        map=arguments.map or None,
        namespace=arguments.namespace,
        out=arguments.out or True,
        verbose=True,
    ).status
