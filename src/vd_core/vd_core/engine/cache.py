"""The folder in which processes keep what they have compiled or built, for one another."""

import atexit
import fcntl
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from vd_core.errors import warn_once

ADVICE = "set VD_CACHE to a folder that you can write to"
LONGEST_WAIT = 120  # s for another process to compile the same code


def cache_folder() -> Path:
    """Where compiled code and built messages are kept. It is safe to delete."""
    base = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = Path(os.environ.get("VD_CACHE") or base / "vd")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        _warn(folder, error)
        os.environ["VD_CACHE"] = stand_in = tempfile.mkdtemp(prefix="vd-")  # for our children too
        atexit.register(shutil.rmtree, stand_in, ignore_errors=True)
        return Path(stand_in)
    return folder


def _warn(folder: Path, error: OSError) -> None:
    warn_once(f"{folder}: {error.strerror}, so each run has to compile again; {ADVICE}")


def can_keep(folder: Path) -> bool:
    """Whether new files can go into this part of the cache. If not, the user is told."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        _warn(cache_folder(), error)
        return False
    return True


@contextmanager
def turn_at(lock: Path, longest: int = LONGEST_WAIT) -> Iterator[None]:
    """Of several processes that need the same new code, one compiles it and the others wait."""
    with ExitStack() as stack:
        with suppress(OSError):  # then each compiles for itself
            lock.parent.mkdir(parents=True, exist_ok=True)
            file = stack.enter_context(lock.open("w"))
            for _ in range(10 * longest):
                with suppress(BlockingIOError):
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                time.sleep(0.1)
        yield
