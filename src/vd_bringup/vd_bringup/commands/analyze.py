from argparse import ArgumentParser, Namespace

import vd
from vd_bringup.commands.options import add_out, add_reading, add_set


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", help="a run's folder, a bag, an .mcap or .db3 file, or a CSV log")
    add_reading(parser)
    parser.add_argument("--scenario", help="judge by this scenario's analyses, checks and vehicle")
    add_set(parser)
    add_out(parser)


def main(arguments: Namespace) -> int:
    return vd.analyze(
        arguments.source,
        arguments.set,
        scenario=arguments.scenario or None,
        map=arguments.map or None,
        namespace=arguments.namespace,
        out=arguments.out or True,
        verbose=True,
    ).status
