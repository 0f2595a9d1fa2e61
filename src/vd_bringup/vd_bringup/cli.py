"""The `vd` command. It imports next to nothing until it can take a Ctrl-C."""

import os
import sys
from collections.abc import Sequence

from vd_bringup.commands import COMMANDS as COMMANDS
from vd_core.engine.start_up import ONE_THREAD, begin_start_up
from vd_core.engine.stopping import StoppedRun, exit_when_stopped, ignore_stops


def _outcome(words: Sequence[str]) -> tuple[int, str]:
    """The exit status, and the line that explains it if nothing else has."""
    from vd_bringup.parsing import parse
    from vd_core.errors import VdError

    try:
        arguments = parse(words)
        return int(arguments.main(arguments)), ""
    except VdError as error:
        return error.status, str(error)
    except OSError as error:
        return 1, f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except StoppedRun as stop:
        return 1, str(stop)
    except KeyboardInterrupt:
        return 1, "stopped"


def _as_own_process() -> tuple[int, str]:
    exit_when_stopped()
    begin_start_up()
    from vd_core.files.streams import guard_streams

    guard_streams()
    try:
        return _outcome(sys.argv[1:])
    finally:
        ignore_stops()


def main(words: Sequence[str] | None = None) -> int:
    """With `words`, it runs within the caller's process, whose signals and streams it leaves."""
    for name, value in ONE_THREAD.items():
        os.environ.setdefault(name, value)
    status, line = _as_own_process() if words is None else _outcome(words)
    if line:
        print(f"vd: {line}", file=sys.stderr)
    return status
