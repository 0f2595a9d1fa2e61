"""CAN frames to messages and back, with counters, checksums and timeouts."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import can
import numpy as np

from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS, layout
from vd_core.topics import TOPICS
from vd_hardware.can_map import Frame
from vd_hardware.checksums import CHECKSUMS


def _checksum(frame: Frame, data: bytes) -> tuple[int, int] | None:
    """The checksum's byte, and what it should hold."""
    if frame.settings.checksum is None or (byte := frame.checksum_byte) is None:
        return None
    algorithm = CHECKSUMS[frame.settings.checksum.algorithm]
    return byte, algorithm(frame.message.frame_id, data[:byte] + data[byte + 1 :])


class Decoder:
    """A message is complete when its last frame in the map comes, and the rest are fresh."""

    def __init__(self, frames: list[Frame]) -> None:
        self.frames = {(f.message.frame_id, f.message.is_extended_frame): f for f in frames}
        self.topics: dict[str, list[Frame]] = {}
        for frame in frames:
            for topic in frame.topics:
                self.topics.setdefault(topic, []).append(frame)
        self.rejected: Counter[str] = Counter()
        self._latest: dict[str, tuple[int, dict[str, Any]]] = {}  # by frame: when, and raw signals

    def frame_of(self, message: can.Message) -> Frame | None:
        if message.is_error_frame or message.is_remote_frame:
            return None
        return self.frames.get((message.arbitration_id, message.is_extended_id))

    def _is_fresh(self, frame: Frame, now: int) -> bool:
        latest = self._latest.get(frame.message.name)
        return latest is not None and abs(now - latest[0]) <= frame.settings.timeout * NANOSECONDS

    def stale(self, now: int) -> list[str]:
        return [
            frame.message.name for frame in self.frames.values() if not self._is_fresh(frame, now)
        ]

    def _accept(self, frame: Frame, data: bytes, now: int) -> str:
        """Gives what is wrong with the frame, if anything."""
        name, counter = frame.message.name, frame.settings.counter
        if len(data) < frame.message.length:
            return "too short"
        if (checksum := _checksum(frame, data)) and data[checksum[0]] != checksum[1]:
            return "bad checksum"
        raw = frame.message.decode(data, decode_choices=False, scaling=False)
        if counter and name in self._latest:
            size = 2 ** frame.message.get_signal_by_name(counter).length
            ahead = (raw[counter] - self._latest[name][1][counter]) % size
            if ahead == 0 or (ahead > size / 2 and size > 4 and self._is_fresh(frame, now)):
                return "counter stuck or backwards"
        self._latest[name] = (now, raw)
        return ""

    def _row(self, topic: str) -> Array:
        row = np.zeros(len(layout(TOPICS[topic]).columns))
        for frame in self.topics[topic]:
            raw = self._latest[frame.message.name][1]
            for tie in frame.ties:
                if tie.topic == topic:
                    value = raw[tie.signal.name] * tie.signal.scale + tie.signal.offset
                    row[tie.column] += tie.factor * value + tie.offset
        return row

    def unmapped(self, topic: str) -> list[int]:
        """The columns that no signal gives."""
        given = {
            tie.column for frame in self.topics[topic] for tie in frame.ties if tie.topic == topic
        }
        return sorted(set(range(len(layout(TOPICS[topic]).columns))) - given)

    def feed(self, message: can.Message, now: int) -> Iterator[tuple[str, Array]]:
        """The messages that this frame completes."""
        if (frame := self.frame_of(message)) is None:
            return
        if fault := self._accept(frame, bytes(message.data), now):
            self.rejected[f"{frame.message.name}: {fault}"] += 1
            return
        for topic in frame.topics:
            parts = self.topics[topic]
            if parts[-1] is frame and all(self._is_fresh(part, now) for part in parts):
                yield topic, self._row(topic)


def _raw(signal: Any, value: float) -> float:
    """As the signal holds it. A value beyond its range stops there, and never wraps round."""
    if (
        signal.minimum is not None
        and signal.maximum is not None
        and signal.minimum < signal.maximum
    ):
        value = min(max(value, signal.minimum), signal.maximum)
    raw = (value - signal.offset) / signal.scale
    if signal.is_float:
        return float(raw)
    low = -(2 ** (signal.length - 1)) if signal.is_signed else 0
    return int(min(max(round(raw), low), low + 2**signal.length - 1))


class Encoder:
    def __init__(self, frames: list[Frame]) -> None:
        self.frames = frames
        self.topics = list(dict.fromkeys(topic for frame in frames for topic in frame.topics))
        self._sent: Counter[str] = Counter()
        self._due = [0] * len(frames)

    def encode(self, frame: Frame, rows: Mapping[str, Array]) -> can.Message:
        """Signals that the map leaves out take the DBC's initial value, or else zero."""
        message = frame.message
        raw = {
            signal.name: _raw(signal, 0.0) if signal.raw_initial is None else signal.raw_initial
            for signal in message.signals
        }
        for tie in frame.ties:
            raw[tie.signal.name] = _raw(
                tie.signal, (rows[tie.topic][tie.column] - tie.offset) / tie.factor
            )
        if counter := frame.settings.counter:
            raw[counter] = (
                self._sent[message.name] % 2 ** message.get_signal_by_name(counter).length
            )
            self._sent[message.name] += 1
        data = bytearray(message.encode(raw, scaling=False, strict=False))
        if checksum := _checksum(frame, bytes(data)):
            data[checksum[0]] = checksum[1]
        return can.Message(
            arbitration_id=message.frame_id,
            is_extended_id=message.is_extended_frame,
            is_fd=message.is_fd or message.length > 8,
            data=data,
        )

    def due(
        self, rows: Mapping[str, Array], now: int, all_now: bool = False
    ) -> Iterator[can.Message]:
        """The frames whose time has come, and whose topics all have values."""
        for index, frame in enumerate(self.frames):
            period = round(frame.settings.period * NANOSECONDS)
            ripe = all_now or now >= self._due[index] - period // 4
            if ripe and all(topic in rows for topic in frame.topics):
                self._due[index] = max(self._due[index], now - period // 2) + period
                yield self.encode(frame, rows)
