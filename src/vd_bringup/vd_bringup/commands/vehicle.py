from argparse import ArgumentParser, Namespace

from vd_bringup.commands.options import add_vehicle
from vd_core.errors import InputError
from vd_studies.data_sheet.sheet import data_sheet


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", nargs="?", metavar="NAME_OR_FILE", help="the same as --vehicle")
    add_vehicle(parser)


def main(arguments: Namespace) -> int:
    named = [name for name in (arguments.source, arguments.vehicle) if name is not None]
    if len(named) > 1:
        raise InputError("name one vehicle, with or without --vehicle")
    print(data_sheet(named[0] if named else "compact", arguments.set))
    return 0
