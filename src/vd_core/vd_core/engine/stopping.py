"""Ctrl-C and SIGTERM as a flag, so that each loop ends at a clean point."""

import ctypes
import os
import signal
from pathlib import Path
from types import TracebackType

LAUNCHER = "_VD_LAUNCHER"  # the variable that holds the number of the process that started a node


class StoppedRun(KeyboardInterrupt):
    """Ends the caller too, once a run that was stopped has closed its bag and made its report.

    It has a message only if the run was stopped too early for that.
    """


class Stop:
    """A context that is true once a stop has been asked for."""

    def __init__(self, last: bool = False) -> None:
        """If the process ends with the context, `last` lets it finish despite a late signal."""
        self.requested, self._last = False, last

    def __bool__(self) -> bool:
        return self.requested

    def _request(self, *_: object) -> None:
        self.requested = True

    def __enter__(self) -> "Stop":
        numbers = [signal.SIGINT, signal.SIGTERM]
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
            numbers.append(signal.SIGHUP)
        try:
            self._before = {number: signal.signal(number, self._request) for number in numbers}
        except ValueError:  # only the main thread can handle signals
            self._before = {}
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        for number, handler in self._before.items():
            signal.signal(number, signal.SIG_IGN if self._last else handler)


def end_with_parent() -> None:
    set_parent_death_signal = 1
    ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGTERM)


def follow_launcher() -> None:
    """Take a Ctrl-C that was held back during start-up, and never outlive a killed launcher."""
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    if launcher := os.environ.pop(LAUNCHER, ""):
        end_with_parent()
        if not Path("/proc", launcher).exists():
            signal.raise_signal(signal.SIGTERM)
