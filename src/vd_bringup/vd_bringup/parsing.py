"""The command line. A subcommand's module is imported only when it runs, to start quickly."""

import argparse
import importlib
import shlex
from collections.abc import Sequence
from itertools import pairwise

from vd_bringup.commands import COMMANDS


def _split_value(words: Sequence[str], stray: str) -> str:
    """Advice for a unit that a space has parted from its number."""
    for before, word in pairwise(words):
        if word == stray and before[-1:].isdigit() and not word.startswith("-"):
            return f"; if that is a unit, write {shlex.quote(f'{before} {word}')}"
    return ""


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
    arguments, left = parser.parse_known_args(words)
    if left:
        parser.error(f"unrecognized arguments: {' '.join(left)}{_split_value(words, left[0])}")
    return arguments
