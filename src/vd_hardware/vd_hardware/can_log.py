"""A recorded CAN log as the suite's messages."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import can
import numpy as np

from vd_core.errors import InputError, counted
from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS, layout
from vd_core.topics import TOPICS
from vd_hardware.codec import Decoder
from vd_hardware.frame import Frame
from vd_hardware.log_formats import log_clock
from vd_hardware.log_formats.log_file import LogFile

DISORDER = log_clock.DISORDER
MOST_WILD = 0.2  # of the messages; with more beyond their range, the map is at fault


class LogImport:
    """Reads the log through once, to refuse it before anything is written. Iterate for messages."""

    def __init__(self, path: Path, frames: list[Frame], channel: str | None = None) -> None:
        self.path, self._map, self._channel = path, frames, channel
        self._start = 0.0  # the log's time that is the bag's 0, since a bag has none before that
        self._counts = Counter(topic for topic, _, _ in self)
        self.topics, self.damage = list(self._counts), self._file.damage
        self._start = self._clock.earliest
        if self._wild > MOST_WILD * (self._wild + self._counts.total()):
            raise InputError(f"{path}: {self._first_wild}; check the map and the DBC")
        if not self.topics:
            raise InputError(self._why_empty())

    def _why_empty(self) -> str:
        if self.damage and not self._channels:
            return self.damage
        absent = [f.message.name for f in self._map if f.message.name not in self._seen_on]
        if not self._channels:
            why = "it holds no data frame"
        elif self._channel not in (None, *self._channels):
            why = f"its channels are {', '.join(sorted(self._channels))}"
        elif absent:
            why = f"absent: {', '.join(absent)}"
        else:
            why = f"rejected: {', '.join(self._rejected) or 'none'}"
        hint = f"{self.path}: it completes no message; {why:.200}. Check --map and --channel"
        return ". ".join([hint, *filter(None, [self._file.damage, " ".join(self._file.notes())])])

    def _mapped(self, decoder: Decoder) -> Iterator[can.Message]:
        """The frames of the map, each of which must keep to one channel."""
        for message in self._file:
            self._channels.add(channel := str(message.channel))
            if self._channel in (None, channel) and (frame := decoder.frame_of(message)):
                name = frame.message.name
                if (first := self._seen_on.setdefault(name, channel)) != channel:
                    raise InputError(
                        f"{self.path}: {name} is on {first} and {channel}; "
                        "choose one with --channel"
                    )
                yield message

    def __iter__(self) -> Iterator[tuple[str, int, Array]]:
        """Fields that the map does not give are NaN, so that nobody takes them for measurements."""
        decoder, parts = Decoder(self._map), 0
        names = {f.message.name: (f.identifier, f.message.is_extended_frame) for f in self._map}
        self._file, self._clock = LogFile(self.path, names), log_clock.LogClock()
        unmapped = {topic: decoder.unmapped(topic) for topic in decoder.topics}
        self._rejected, self._doubted = decoder.rejected, decoder.doubted
        self._seen_on: dict[str, str] = {}
        self._channels: set[str] = set()
        self._wild = 0  # messages with a value beyond its range
        self._first_wild = ""
        for time, message in self._clock.timed(self._mapped(decoder)):
            if parts < (parts := len(self._clock.restarts)):
                decoder.forget()
            stamp = round((time - self._start) * 1e6) * (NANOSECONDS // 10**6)
            for topic, row in decoder.feed(message, stamp):
                if fault := layout(TOPICS[topic]).fault(row):
                    self._wild += 1
                    self._first_wild = self._first_wild or f"at {time:.3f} s {topic}.{fault}"
                    continue
                row[unmapped[topic]] = np.nan
                yield topic, stamp, row

    def notes(self) -> list[str]:
        """All that was left out, doubted or changed."""
        lines = [
            f"{fate} {kind}: {counted(count, 'frame')}"
            for fate, counts in (("rejected", self._rejected), ("kept although", self._doubted))
            for kind, count in counts.items()
        ]
        if self._wild:
            lines.append(f"Left out: {counted(self._wild, 'message')}; first, {self._first_wild}.")
        return [*lines, *self._file.notes(), *self._clock.notes(), *filter(None, [self.damage])]

    def summary(self) -> str:
        counts = (f"{topic}: {count} messages" for topic, count in self._counts.items())
        return "\n".join([*counts, *self.notes()])
