"""Two pseudo-terminals joined back to back: a serial CAN bus with no adapter or kernel module."""

import os
import select
import tty
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event, Thread

from vd_core.engine.stopping import undoing


def _pump(first: int, second: int, done: Event) -> None:
    while not done.is_set():
        for source in select.select([first, second], [], [], 0.1)[0]:
            with suppress(OSError):  # with nobody listening frames are lost, as on a wire
                os.write(second if source == first else first, os.read(source, 65536))


@contextmanager
def null_modem(link: Path) -> Iterator[str]:
    """Make `link` lead to one end, and give the path of the other."""
    pairs, done = [os.openpty() for _ in range(2)], Event()
    for master, terminal in pairs:
        tty.setraw(terminal)
        os.set_blocking(master, False)
    if link.is_symlink() and not link.exists():  # left by an emulator that was killed
        link.unlink()
    link.symlink_to(os.ttyname(pairs[0][1]))
    pump = Thread(target=_pump, args=(pairs[0][0], pairs[1][0], done), daemon=True)
    pump.start()
    try:
        with undoing(lambda: link.unlink(missing_ok=True), on=None):
            yield os.ttyname(pairs[1][1])
    finally:
        done.set()
        pump.join()
        for descriptor in (*pairs[0], *pairs[1]):
            os.close(descriptor)
