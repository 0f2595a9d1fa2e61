from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

import vd
from vd_bringup.commands.options import add_out, add_reading, add_set, add_strict, status_of
from vd_core.engine.stopping import undoing
from vd_core.errors import InputError
from vd_core.files.output import out_file
from vd_runner.run_folder import check_unused


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "source", help="a run's folder, a bag, or a log such as a CSV, MDF or VBO file"
    )
    add_reading(parser)
    parser.add_argument(
        "--write-map",
        type=partial(out_file, option="--write-map"),
        metavar="FILE",
        help="write a map file for you to edit, which says how each column or topic was read; a "
        "report is then written only if you also give --out",
    )
    parser.add_argument(
        "--scenario", help="judge the recording by this scenario's analyses, checks and vehicle"
    )
    add_set(parser)
    add_out(parser)
    add_strict(parser)


def _analyze(arguments: Namespace) -> int:
    result = vd.analyze(
        arguments.source,
        arguments.set,
        scenario=arguments.scenario or None,
        map=arguments.map or None,
        namespace=arguments.namespace,
        out=arguments.out or True,
        verbose=True,
    )
    return status_of(arguments, result.status, result.verdict)


def main(arguments: Namespace) -> int:
    if not (new_map := arguments.write_map):
        return _analyze(arguments)
    from vd_analysis.loading import write_starter_map

    if arguments.out:
        check_unused(arguments.out)
        if new_map.absolute().is_relative_to(arguments.out.absolute()):
            raise InputError(f"{new_map}: --out is for the report alone; put the map elsewhere")
    given = Path(arguments.map) if arguments.map else None
    notes = write_starter_map(Path(arguments.source), new_map, given, arguments.namespace)
    print(*([] if arguments.out else notes), f"map: {new_map}", sep="\n")
    with undoing(new_map.unlink, on=KeyboardInterrupt):  # after an error, it is the way on
        return _analyze(arguments) if arguments.out else 0
