"""Raw messages in batches, as every kind of storage file gives them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from rosbags.typesys.msg import normalize_msgtype

BATCH_BYTES = 2**23
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Channel:
    topic: str
    type_name: str
    serialization: str
    encoding: str = ""  # of the definition
    definition: str = ""

    @classmethod
    def named(cls, topic: str, type_name: str, serialization: str, *rest: str) -> "Channel":
        """With ROS 1's names as ROS 2 has them."""
        if serialization == "ros1":
            topic, type_name = "/" + topic.lstrip("/"), normalize_msgtype(type_name)
        return cls(topic, type_name, serialization, *rest)


@dataclass
class Batch:
    """Messages of one channel, as slices of one buffer."""

    channel: Channel
    times: NDArray[np.int64]  # when they were recorded
    buffer: NDArray[np.uint8]
    starts: NDArray[np.int64]
    sizes: NDArray[np.int64]
    places: NDArray[np.int64] | None = None  # their numbers among all the messages of the file

    @classmethod
    def of(cls, channel: Channel, messages: list[tuple[int, bytes]]) -> "Batch":
        sizes = np.array([len(data) for _, data in messages], np.int64)
        buffer = np.frombuffer(b"".join(data for _, data in messages), np.uint8)
        return cls(
            channel,
            np.array([time for time, _ in messages], np.int64),
            buffer,
            sizes.cumsum() - sizes,
            sizes,
        )


def gather(buffer: NDArray[np.uint8], starts: NDArray[np.int64], size: int) -> NDArray[np.uint8]:
    """A row of `size` bytes from each start."""
    return np.lib.stride_tricks.sliding_window_view(buffer, size)[starts]


class Collector:
    """Single messages, collected into batches."""

    def __init__(self) -> None:
        self._messages: dict[Channel, list[tuple[int, bytes]]] = defaultdict(list)
        self._places: dict[Channel, list[int]] = defaultdict(list)
        self._size = self.count = 0

    def add(self, channel: Channel, time: int, data: bytes) -> Iterator[Batch]:
        self._messages[channel].append((time, data))
        self._places[channel].append(self.count)
        self._size, self.count = self._size + len(data) + 200, self.count + 1
        if self._size > BATCH_BYTES:
            yield from self.flush()

    def flush(self) -> Iterator[Batch]:
        messages, self._messages, self._size = self._messages, defaultdict(list), 0
        for channel, got in messages.items():
            yield replace(Batch.of(channel, got), places=np.array(self._places.pop(channel)))

    def after(self, batches: Iterator[Batch]) -> Iterator[Batch]:
        """Those batches and then what is still here, even if they end in an error."""
        try:
            yield from batches
        except Exception:
            yield from self.flush()
            raise
        yield from self.flush()
