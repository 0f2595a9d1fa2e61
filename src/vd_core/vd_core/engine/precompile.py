"""Compiles the steps that a first run needs on all cores, and shows how far it has got.

Each helper is a process that is told one step at a time, and answers with a line when that is in
the cache. A step that a helper cannot import or compile is compiled by the process that asked.
"""

import os
import pickle
import selectors
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import IO, Any, cast

from vd_core.engine import compiler
from vd_core.engine.cache import cache_folder, turn_at
from vd_core.engine.machine_code import Step, is_compiled, step_address
from vd_core.engine.start_up import ONE_THREAD, begin_start_up
from vd_core.engine.stopping import end_with_parent, undoing

LONGEST = 900  # s that one step may take, or another command's whole turn
_HELPER = "import pickle, sys; sys.path = pickle.load(sys.stdin.buffer); import {0}; {0}.serve()"


def serve() -> None:
    """The life of a helper. It is killed when there is no more to do."""
    end_with_parent()
    begin_start_up()
    answers = os.dup(1)
    os.dup2(2, 1)  # a user's module may print
    for job in iter(partial(pickle.load, sys.stdin.buffer), None):
        with suppress(Exception):
            step_address(*pickle.loads(job))
        os.write(answers, b"\n")


def _tell(helper: subprocess.Popen[bytes], what: object) -> None:
    with suppress(OSError):  # its death shows as the end of its answers
        cast(IO[bytes], helper.stdin).write(pickle.dumps(what))


@contextmanager
def _helper() -> Iterator[subprocess.Popen[bytes]]:
    with (
        subprocess.Popen(
            [sys.executable, "-c", _HELPER.format(__name__)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | ONE_THREAD,
            start_new_session=True,
        ) as helper,
        undoing(helper.kill, on=None),
    ):
        _tell(helper, sys.path)
        yield helper


def _finished(jobs: dict[str, bytes]) -> Iterator[str]:
    """Gives each job's name when it is done."""
    waiting = list(jobs)
    with ExitStack() as stack, selectors.DefaultSelector() as busy:

        def employ(helper: Any) -> None:
            if waiting:
                _tell(helper, jobs[name := waiting.pop(0)])
                busy.register(helper.stdout, selectors.EVENT_READ, (helper, name))

        for _ in range(min(len(jobs), len(os.sched_getaffinity(0)))):
            employ(stack.enter_context(_helper()))
        while busy.get_map() and (ready := busy.select(LONGEST)):
            for key, _ in ready:
                helper, name = busy.unregister(key.fileobj).data
                if helper.stdout.read(1):
                    employ(helper)
                    yield name


def _jobs(steps: Mapping[str, Step]) -> dict[str, bytes]:
    """Those still to do that a helper can import, with the longest first."""
    jobs = {}
    for name in sorted(steps, key=lambda name: -len(compiler.reach(steps[name].function)[0])):
        with suppress(pickle.PicklingError, AttributeError):
            if steps[name].function.__module__ != "__main__" and not is_compiled(steps[name]):
                jobs[name] = pickle.dumps(tuple(steps[name]))
    return jobs


def _compiled(steps: Mapping[str, Step]) -> Iterator[str]:
    left = dict(steps)
    if len(steps) > 1:
        # One command at a time has helpers, or each worker of a sweep would start its own.
        with turn_at(cache_folder() / "compiling", LONGEST):
            for name in _finished(_jobs(steps)):
                if is_compiled(steps[name]):
                    del left[name]
                    yield name
    for name, step in left.items():
        step_address(*step)
        yield name


def compile_ahead(steps: Mapping[str, Step], show: bool = False) -> None:
    """Progress goes to a terminal, and with `show` also to a file or a launch's log."""
    new = {
        name: step for name, step in steps.items() if compiler.enabled() and not is_compiled(step)
    }

    def say(words: str) -> None:
        if sys.stderr and (show or sys.stderr.isatty()):
            print(words, file=sys.stderr, flush=True)

    if new:
        say(f"compiling {', '.join(new)}, which only a first run has to do")
    began = time.monotonic()
    for count, name in enumerate(_compiled(new), 1):
        say(f"compiled {name} ({count} of {len(new)}, {time.monotonic() - began:.0f} s)")
