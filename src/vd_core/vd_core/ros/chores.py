"""What a process does at intervals beside its loop, such as reporting its nodes' health."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from threading import Event, Thread

PATIENCE = 0.005  # s that a chore waits for the loop to pause


@dataclass
class Chore:
    seconds: float
    action: Callable[[], None]
    due: float


class Chores:
    """One thread does them in turn. Python runs one thread at a time, so each waits for a pause."""

    def __init__(self) -> None:
        self._chores: list[Chore] = []
        self._ending, self._paused = Event(), Event()
        self._thread = Thread(target=self._work, daemon=True)

    def add(self, seconds: float, action: Callable[[], None]) -> None:
        self._chores.append(Chore(seconds, action, time.monotonic()))

    def pause(self) -> None:
        """The loop is about to sleep."""
        if not self._paused.is_set():
            self._paused.set()

    def _work(self) -> None:
        while not self._ending.is_set():
            chore = min(self._chores, key=lambda each: each.due, default=None)
            if not self._ending.wait(chore.due - time.monotonic() if chore else 0.1) and chore:
                self._paused.clear()
                self._paused.wait(PATIENCE)
                chore.due = time.monotonic() + chore.seconds
                chore.action()

    def start(self) -> None:
        if not self._thread.ident:
            self._thread.start()

    def end(self) -> None:
        self._ending.set()
        if self._thread.is_alive():
            self._thread.join(5.0)
