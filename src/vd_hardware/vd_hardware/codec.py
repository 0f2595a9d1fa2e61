"""CAN frames to messages and back, with counters, checksums and timeouts."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import can
import numpy as np
from can.util import dlc2len, len2dlc
from cantools.database.errors import DecodeError

from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS, layout
from vd_core.topics import TOPICS
from vd_hardware import j1939
from vd_hardware.checksums import CHECKSUMS
from vd_hardware.frame import Frame, Tie
from vd_hardware.signal_range import range_of, stated_range

NO_ORIENTATION = "orientation_covariance[0]"  # is -1 in an Imu that has none (REP 145)


def _checksum(frame: Frame, identifier: int, data: bytes) -> tuple[int, int] | None:
    """The checksum's byte, and what it should hold."""
    if frame.settings.checksum is None or (byte := frame.checksum_byte) is None:
        return None
    algorithm = CHECKSUMS[frame.settings.checksum.algorithm]
    return byte, algorithm(identifier, data[:byte] + data[byte + 1 :])


def unmapped_columns(frames: list[Frame], topic: str) -> list[int]:
    given = {tie.column for frame in frames for tie in frame.ties if tie.topic == topic}
    return sorted(set(range(len(layout(TOPICS[topic]).columns))) - given)


class Decoder:
    """A message is complete when its last frame in the map comes, and the rest are fresh."""

    def __init__(self, frames: list[Frame]) -> None:
        self.frames = {(f.identifier, f.message.is_extended_frame): f for f in frames}
        self._by_pgn = [f for f in frames if f.j1939]
        self.topics: dict[str, list[Frame]] = {}
        for page in (page for frame in frames for page in frame.pages):
            for topic in page.topics:
                self.topics.setdefault(topic, []).append(page)
        self._blanks = {topic: self._blank(topic) for topic in self.topics}
        self.rejected: Counter[str] = Counter()
        self.doubted: Counter[str] = Counter()  # values that were taken all the same
        self._latest: dict[str, tuple[int, dict[str, Any]]] = {}  # by page: when, and raw signals
        self._counts: dict[str, tuple[int, int]] = {}  # by frame: when, and its counter
        self._senders: dict[str, int] = {}  # by frame: the source address that is heard

    def _blank(self, topic: str) -> Array:
        names = list(layout(TOPICS[topic]).units)
        row, absent = np.zeros(len(names)), {names[index] for index in self.unmapped(topic)}
        if {NO_ORIENTATION, "orientation.w"} <= absent:
            row[names.index(NO_ORIENTATION)] = -1.0
        return row

    def forget(self) -> None:
        """The frames so far say nothing of those to come, as where two logs were joined."""
        self._latest.clear()
        self._counts.clear()

    def frame_of(self, message: can.Message) -> Frame | None:
        if message.is_error_frame or message.is_remote_frame:
            return None
        found = message.arbitration_id
        if (
            exact := self.frames.get((found, message.is_extended_id))
        ) or not message.is_extended_id:
            return exact
        for frame in self._by_pgn:
            wanted = frame.identifier & j1939.SOURCE
            others = {other & j1939.SOURCE for other in frame.namesakes}
            free = frame.settings.source is None and found & j1939.SOURCE not in others
            if j1939.reaches(found, frame.identifier) and (free or found & j1939.SOURCE == wanted):
                return frame
        return None

    @staticmethod
    def _is_recent(frame: Frame, last: tuple[int, Any] | None, now: int) -> bool:
        return last is not None and abs(now - last[0]) <= frame.settings.timeout * NANOSECONDS

    def _is_fresh(self, page: Frame, now: int) -> bool:
        return self._is_recent(page, self._latest.get(page.name), now)

    def stale(self, now: int) -> list[str]:
        pages = (page for frame in self.frames.values() for page in frame.pages)
        return [page.name for page in pages if not self._is_fresh(page, now)]

    def _is_rival(self, frame: Frame, source: int) -> bool:
        """Two senders of a PGN are never mixed. The DBC's own wins, and else the first."""
        return source not in (
            self._senders.get(frame.name, source),
            frame.identifier & j1939.SOURCE,
        )

    def _counts_on(self, frame: Frame, raw: dict[str, Any], now: int) -> bool:
        if not (counter := frame.settings.counter):
            return True
        if last := self._counts.get(frame.name):
            size = 2 ** frame.message.get_signal_by_name(counter).length
            ahead = (raw[counter] - last[1]) % size
            if ahead == 0 or (ahead > size / 2 and size > 4 and self._is_recent(frame, last, now)):
                return False
        self._counts[frame.name] = now, raw[counter]
        return True

    def _unpack(self, frame: Frame, message: can.Message, now: int) -> dict[str, Any] | str:
        """Its raw signals, or what is wrong with it."""
        data, source = bytes(message.data), message.arbitration_id & j1939.SOURCE
        if self._is_rival(frame, source):
            return f"a second source address, {source:#04x}"
        if len(data) < frame.message.length:
            return "too short"
        checksum = _checksum(frame, message.arbitration_id, data[: frame.message.length])
        if checksum and data[checksum[0]] != checksum[1]:
            return "bad checksum"
        try:
            raw: dict[str, Any] = frame.message.decode(data, decode_choices=False, scaling=False)
        except DecodeError:  # a page that the DBC does not describe
            return {}
        return raw if self._counts_on(frame, raw, now) else "counter stuck or backwards"

    def _accept(self, page: Frame, raw: dict[str, Any], now: int) -> bool:
        for tie in page.ties:
            if tie.span.is_unavailable(raw[tie.signal.name]):
                self.rejected[f"{page.name}: {tie.signal.name} is not available"] += 1
                return False
        for tie in page.ties:
            if tie.doubts and not tie.span.holds(raw[tie.signal.name]):
                self.doubted[f"{page.name}: {tie.signal.name} is outside its range"] += 1
        self._latest[page.name] = (now, raw)
        return True

    def _row(self, topic: str) -> Array:
        row = self._blanks[topic].copy()
        for page in self.topics[topic]:
            raw = self._latest[page.name][1]
            for tie in page.ties:
                if tie.topic == topic:
                    row[tie.column] += tie.field_value(raw[tie.signal.name])
        return row

    def unmapped(self, topic: str) -> list[int]:
        """The columns that no signal gives."""
        return unmapped_columns(self.topics[topic], topic)

    def feed(self, message: can.Message, now: int) -> Iterator[tuple[str, Array]]:
        """The messages that this frame completes."""
        if (frame := self.frame_of(message)) is None:
            return
        if isinstance(raw := self._unpack(frame, message, now), str):
            self.rejected[f"{frame.name}: {raw}"] += 1
            return
        present = [page for page in frame.pages if page.ties[0].signal.name in raw]
        if taken := [page.name for page in present if self._accept(page, raw, now)]:
            source = self._senders[frame.name] = message.arbitration_id & j1939.SOURCE
            if frame.identifier & j1939.SOURCE not in (source, j1939.NOBODY):
                self.doubted[
                    f"{frame.name}: its source address is {source:#04x}, not the DBC's"
                ] += 1
        for topic in frame.topics:
            parts = self.topics[topic]
            if parts[-1].name in taken and all(self._is_fresh(part, now) for part in parts):
                yield topic, self._row(topic)


class Encoder:
    def __init__(self, frames: list[Frame]) -> None:
        self.frames = frames
        self.topics = list(dict.fromkeys(topic for frame in frames for topic in frame.topics))
        self.saturated: Counter[str] = Counter()
        self._sent: Counter[str] = Counter()
        self._due = [0] * len(frames)

    def _raw(self, frame: Frame, tie: Tie, value: float) -> float:
        """As the signal holds it. A value beyond its range stops there, and is counted."""
        wanted, span = tie.raw_value(value), tie.span
        raw = min(max(wanted, span.low), span.high)
        if abs(raw - wanted) > (0 if tie.signal.is_float else 1):
            column = layout(TOPICS[tie.topic]).columns[tie.column]
            limit = f"{tie.field_value(raw):.4g} {column.unit}".strip()
            self.saturated[f"{tie.topic}.{column.name} saturates at {limit} in {frame.name}"] += 1
        if tie.signal.is_float:
            return raw
        nearest = round(raw)
        return nearest + (1 if raw > nearest else -1) * (nearest in span.named)

    def _count(self, frame: Frame) -> int:
        signal = frame.message.get_signal_by_name(frame.settings.counter)
        span = range_of(signal, False, stated_range(signal))
        self._sent[frame.name] += 1
        return int(span.low + (self._sent[frame.name] - 1) % (span.high - span.low + 1))

    def encode(self, frame: Frame, rows: Mapping[str, Array], page: int = 0) -> can.Message:
        """Signals that the map leaves out take the DBC's initial value, or else say nothing."""
        message = frame.message
        raw = frame.blanks[page] | {
            tie.signal.name: self._raw(frame, tie, rows[tie.topic][tie.column])
            for tie in frame.ties
        }
        if frame.settings.counter:
            raw[frame.settings.counter] = self._count(frame)
        data = bytearray(
            message.encode(raw, scaling=False, padding=frame.fills_with_ones, strict=False)
        )
        if checksum := _checksum(frame, frame.identifier, bytes(data)):
            data[checksum[0]] = checksum[1]
        return can.Message(
            arbitration_id=frame.identifier,
            is_extended_id=message.is_extended_frame,
            is_fd=frame.is_fd,
            bitrate_switch=frame.bit_rate_switch,
            data=data.ljust(dlc2len(len2dlc(len(data))), b"\0"),
        )

    def due(
        self, rows: Mapping[str, Array], now: int, all_now: bool = False
    ) -> Iterator[can.Message]:
        """The frames whose time has come, and whose topics all have values, page by page."""
        for index, frame in enumerate(self.frames):
            period = round(frame.settings.period * NANOSECONDS)
            ripe = all_now or now >= self._due[index] - period // 4
            if ripe and all(topic in rows for topic in frame.topics):
                self._due[index] = max(self._due[index], now - period // 2) + period
                yield from (self.encode(frame, rows, page) for page in range(len(frame.blanks)))
