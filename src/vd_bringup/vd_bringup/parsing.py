"""The command line. A subcommand's module is imported only when it runs, to start quickly."""

import argparse
import importlib
from collections.abc import Sequence

from vd_bringup.commands import COMMANDS


def parse(words: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="vd",
        description="Develop vehicle motion controllers on ROS 2: simulate a manoeuvre, record and "
        "judge it, and run the same controllers on a real car.",
        epilog="To begin, try `vd run lane_change_1 --direct`. `vd COMMAND --help` explains each "
        "command. The exit status is 0 when a command has done its work, 1 if a check failed or "
        "the run broke, and 2 for bad input.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if list(words[:1]) == [name]:
            module = importlib.import_module(f"vd_bringup.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(main=module.main)
    return parser.parse_args(words)
