"""Standard output and error that cannot end the work: closed, full, or short of a character."""

import codecs
import errno
import io
import os
import select
import sys
from contextlib import suppress
from typing import Any, TextIO

_PLAIN = {"²": "^2", "³": "^3", "°": "deg", "µ": "u", "·": "*", "±": "+/-", "–": "-"}


def _spelt_out(error: Any) -> tuple[str | bytes, int]:
    """A byte of a file's name that was no text goes out as it came in."""
    character = error.object[error.start]
    if "\udc80" <= character <= "\udcff":
        return os.fsencode(character), error.start + 1
    return _PLAIN.get(character) or ascii(character)[1:-1], error.start + 1


codecs.register_error("vd-plain", _spelt_out)


class _Forgiving(io.FileIO):
    """After a write has failed, the rest goes nowhere."""

    def write(self, data: Any) -> int:
        rest = bytes(data)
        try:
            while rest:
                if (written := super().write(rest)) is None:  # a parent made it non-blocking
                    select.select([], [self], [])
                rest = rest[written:]
        except OSError as error:
            _discard(self.fileno())
            if error.errno != errno.EPIPE:  # a reader that has had enough is no fault
                with suppress(OSError):
                    os.write(2, f"vd: what is printed is lost: {error.strerror}\n".encode())
        return len(data)


def _discard(number: int) -> None:
    if (nowhere := os.open(os.devnull, os.O_RDWR)) != number:
        os.dup2(nowhere, number)
        os.close(nowhere)
    os.set_inheritable(number, True)


def _forgiving(number: int, stream: TextIO | None) -> TextIO:
    """A line at a time, so that nothing waits in it when a command is stopped."""
    if stream is None:  # it was closed, so the next file to be opened would take its place
        _discard(number)
    file, encoding = _Forgiving(number, "w", closefd=False), stream.encoding if stream else None
    return io.TextIOWrapper(file, encoding, "vd-plain", line_buffering=True)


def guard_streams() -> None:
    """First thing in a process of the suite's own. Streams that were replaced are left alone."""
    if sys.stdout is sys.__stdout__:
        sys.stdout = _forgiving(1, sys.stdout)
    if sys.stderr is sys.__stderr__:
        sys.stderr = _forgiving(2, sys.stderr)
