"""Gathers a run's messages as they arrive, and passes them on a few times a second."""

import time
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from vd_core.records import Array
from vd_core.topics import ENDING
from vd_runner.message_sink import MessageSink

FLUSH_INTERVAL = 0.25  # s of wall time
LONGEST_STRETCH = 500_000_000  # ns of the run's own time


class MessageBatcher:
    def __init__(self, recording: MessageSink) -> None:
        self.recording, self.now, self.finished = recording, 0, False
        self._messages: dict[str, list[tuple[int, Array]]] = defaultdict(list)
        self._due, self._flushed = 0.0, 0
        self.on_flush: Callable[[], None] = lambda: None

    def put(self, topic: str, stamp: int, row: Array) -> None:
        self._messages[topic].append((stamp, row))
        self.finished |= topic == ENDING and bool(row[-1] > 0.5)
        self.now = stamp - self.recording.epoch

    def flush(self) -> None:
        messages, self._messages = self._messages, defaultdict(list)
        self._due, self._flushed = time.monotonic() + FLUSH_INTERVAL, self.now
        self.on_flush()
        self.recording.add(
            {
                topic: (np.array([stamp for stamp, _ in got]), np.array([row for _, row in got]))
                for topic, got in messages.items()
            }
        )

    def flush_if_due(self) -> None:
        if time.monotonic() >= self._due or self.now - self._flushed >= LONGEST_STRETCH:
            self.flush()
