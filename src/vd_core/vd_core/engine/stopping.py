"""What Ctrl-C, SIGTERM and SIGHUP do. A command imports this first, so it must stay light.

A command does not raise KeyboardInterrupt at them: imports, ctypes callbacks and `__del__` methods
swallow that, or turn it into another error. It takes back what is unfinished, and exits on the
spot. A loop that has something to save makes the signal a flag instead, with `Stop`.
"""

import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from types import TracebackType
from typing import Any

LAUNCHER = "_VD_LAUNCHER"  # the variable that holds the number of the process that started a node
SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_unfinished: dict[object, Callable[[], object]] = {}  # how to take each thing back, oldest first
_advice: list[Callable[[], str]] = []
os.register_at_fork(after_in_child=_unfinished.clear)


class StoppedRun(KeyboardInterrupt):
    """Ends the caller too, once a run that was stopped has closed its bag and made its report.

    It has a message only if the run's verdict does not say that it was stopped.
    """


def _heeded() -> list[int]:
    """nohup asks for SIGHUP to be ignored."""
    return [n for n in SIGNALS if n != signal.SIGHUP or signal.getsignal(n) != signal.SIG_IGN]


def _handle(numbers: Iterable[int], handler: Any) -> dict[int, Any]:
    """Gives the handlers that there were."""
    try:
        return {number: signal.signal(number, handler) for number in numbers}
    except ValueError:  # only the main thread can handle signals
        return {}


def _restore(handlers: dict[int, Any]) -> None:
    for number, handler in handlers.items():
        signal.signal(number, handler)


def ignore_stops() -> None:
    """For a process that is ending anyway."""
    _handle(SIGNALS, lambda *_: None)  # Python complains of a pending signal that has no handler
    _handle(SIGNALS, signal.SIG_IGN)


def _exit_at_once(*_: object) -> None:
    ignore_stops()
    try:
        for take_back in reversed(list(_unfinished.values())):
            with suppress(Exception):
                take_back()
        over_progress = "\r\033[K" * os.isatty(2)
        words = "; ".join(filter(None, ["stopped", *(advise() for advise in _advice)]))
        os.write(2, os.fsencode(f"{over_progress}vd: {words}\n"))
    finally:
        os._exit(1)


def exit_when_stopped() -> None:
    """For a command's own process. A signal that `hold_stops` kept waiting arrives now."""
    _handle(_heeded(), _exit_at_once)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, SIGNALS)


def hold_stops() -> None:
    """Before an exec of the command, so that a signal waits until the new Python is ready."""
    signal.pthread_sigmask(signal.SIG_BLOCK, SIGNALS)


@contextmanager
def undisturbed() -> Iterator[None]:
    """For a few quick steps that belong together. A signal takes effect after them."""
    heard: list[int] = []
    handled = [number for number in SIGNALS if callable(signal.getsignal(number))]
    before = _handle(handled, lambda number, _: heard.append(number))
    try:
        yield
    finally:
        _restore(before)
        if heard:
            signal.raise_signal(heard[0])


@contextmanager
def leaving_when_stopped() -> Iterator[None]:
    """For a node that has sent nothing yet, while it is too busy to look at its `Stop`."""
    before = _handle(_heeded(), lambda *_: os._exit(0))
    try:
        yield
    finally:
        _restore(before)


@contextmanager
def undoing(
    take_back: Callable[[], object], on: type[BaseException] | None = BaseException
) -> Iterator[None]:
    """Calls `take_back` if the block is stopped or raises `on`; with None, however it ends.

    Use it in place of `finally` for whatever would outlast the process, such as a file or a child.
    """
    key, due = object(), on is None
    _unfinished[key] = take_back
    try:
        yield
    except BaseException as error:
        due = on is None or isinstance(error, on)
        raise
    finally:
        with undisturbed():
            _unfinished.pop(key, None)
            if due:
                take_back()


@contextmanager
def advising(advise: Callable[[], str]) -> Iterator[None]:
    """Adds words to the line with which a command ends if it is stopped in this block."""
    _advice.append(advise)
    try:
        yield
    finally:
        _advice.remove(advise)


@contextmanager
def keeping_ctrl_c() -> Iterator[None]:
    """In a user's program, Python drops a KeyboardInterrupt in a callback. Raise it afterwards."""
    hook, dropped = sys.unraisablehook, []

    def note(unraisable: Any) -> None:
        if isinstance(unraisable.exc_value, KeyboardInterrupt):
            dropped.append(unraisable.exc_value)
        else:
            hook(unraisable)

    sys.unraisablehook = note
    try:
        yield
    finally:
        sys.unraisablehook = hook
        if dropped:
            raise dropped[0] from None


class Stop:
    """A context that is true once a stop has been asked for. It can be entered within itself."""

    def __init__(self, last: bool = False) -> None:
        """If the process ends with the context, `last` lets it finish despite a late signal."""
        self.requested, self._last = False, last
        self._before: list[dict[int, Any]] = []

    def __bool__(self) -> bool:
        return self.requested

    def _request(self, *_: object) -> None:
        self.requested = True

    def __enter__(self) -> "Stop":
        self._before.append(_handle(_heeded(), self._request))
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        before = self._before.pop()
        if self._last or (self and _exit_at_once in before.values()):
            ignore_stops()  # a second Ctrl-C has nothing to add
        else:
            _restore(before)

    def pass_on(self, failure: str) -> None:
        """After a run's report: end the caller too. `failure` is what the report gave as such."""
        if self:
            raise (
                StoppedRun()
                if failure
                else StoppedRun("stopped, but the run had ended, so its report is whole")
            )


def end_with_parent() -> None:
    import ctypes

    set_parent_death_signal = 1
    ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGTERM)


def follow_launcher() -> None:
    """Take a Ctrl-C that was held back during start-up, and never outlive a killed launcher."""
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    if launcher := os.environ.pop(LAUNCHER, ""):
        end_with_parent()
        if not os.access(f"/proc/{launcher}", os.F_OK):
            signal.raise_signal(signal.SIGTERM)
