"""The `vd` command. A subcommand's module is imported only when it runs, to start quickly."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence

from vd_bringup.commands import COMMANDS
from vd_core.engine.start_up import ONE_THREAD, begin_start_up
from vd_core.engine.stopping import StoppedRun
from vd_core.errors import VdError


def _parse(words: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="vd",
        description="Vehicle motion control on ROS 2: simulate, record and judge.",
        epilog="Exit status: 0 done, 1 a check failed or the run broke, 2 bad input.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if list(words[:1]) == [name]:
            module = importlib.import_module(f"vd_bringup.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(main=module.main)
    return parser.parse_args(words)


def main(words: Sequence[str] | None = None) -> int:
    for name, value in ONE_THREAD.items():
        os.environ.setdefault(name, value)
    if words is None:  # the process is the command's own
        begin_start_up()
    try:
        arguments = _parse(sys.argv[1:] if words is None else words)
        return int(arguments.main(arguments))
    except VdError as error:
        print(f"vd: {error}", file=sys.stderr)
        return error.status
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"vd: {error}", file=sys.stderr)
    except StoppedRun as stop:
        if stop.args:  # else its verdict has said so
            print(f"vd: {stop}", file=sys.stderr)
    except KeyboardInterrupt:
        print("vd: stopped", file=sys.stderr)
    return 1
