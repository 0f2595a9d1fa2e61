"""A recorded CAN log as the suite's messages."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import can
import numpy as np

from vd_core.errors import InputError
from vd_core.files.text import open_text
from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS, layout
from vd_core.topics import TOPICS
from vd_hardware.codec import Decoder
from vd_hardware.frame import Frame

DISORDER = 1.0  # s by which a logger may write frames out of order


class _Lines:
    """A text log without its comments, as python-can's readers iterate and close it."""

    def __init__(self, path: Path) -> None:
        self._file, self.number = open_text(path), 0

    def __iter__(self) -> Iterator[str]:
        for self.number, line in enumerate(self._file, self.number + 1):  # noqa: B020
            if not line.lstrip().startswith("#"):
                yield line

    def read(self) -> str:
        return "".join(self)

    write = None  # python-can takes an object with both for an open file

    def close(self) -> None:
        self._file.close()


class LogImport:
    """Reads the log through once, to refuse it before anything is written. Iterate for messages."""

    def __init__(self, path: Path, frames: list[Frame], channel: str | None = None) -> None:
        if not path.is_file() or path.suffix.lower() not in (".log", ".asc", ".blf"):
            raise InputError(f"{path}: expected a .log (candump -L), .asc or .blf file")
        self.path, self._map, self._channel, self.damage = path, frames, channel, ""
        self._counts = Counter(topic for topic, _, _ in self)
        self.topics = list(self._counts)
        if not self.topics:
            absent = ", ".join(
                f.message.name for f in frames if f.message.name not in self._seen_on
            )
            why = (
                f"absent: {absent}"
                if absent
                else f"rejected: {', '.join(self._rejected) or 'none'}"
            )
            hint = f"{path}: it completes no message; {why:.200}. Check --map and --channel"
            raise InputError(self.damage or hint)

    def _frames(self) -> Iterator[can.Message]:
        """All that can be read. Where the log breaks off, `damage` says so."""
        suffix, count = self.path.suffix.lower(), 0
        lines: Any = None if suffix == ".blf" else _Lines(self.path)
        readers: Any = {".log": can.CanutilsLogReader, ".asc": can.ASCReader, ".blf": can.BLFReader}
        try:
            with readers[suffix](lines or self.path) as reader:
                for count, message in enumerate(reader, 1):  # noqa: B007
                    if self._channel in (None, str(message.channel)):
                        yield message
        except Exception as error:  # each of python-can's readers fails in its own way
            why = (
                "expected '(time) channel id#data', as from candump -L"
                if suffix == ".log"
                else error
            )
            place = f"{self.path}:{lines.number}" if lines else self.path
            self.damage = f"{place}: cannot be read past frame {count}: {why}"

    def __iter__(self) -> Iterator[tuple[str, int, Array]]:
        """Fields that the map does not give are NaN, so that nobody takes them for measurements."""
        decoder, latest = Decoder(self._map), 0.0
        unmapped = {topic: decoder.unmapped(topic) for topic in decoder.topics}
        self._rejected, self._doubted = decoder.rejected, decoder.doubted
        self._seen_on: dict[str, str] = {}
        for message in self._frames():
            if (frame := decoder.frame_of(message)) is None:
                continue
            name, time = frame.message.name, message.timestamp
            if (first := self._seen_on.setdefault(name, str(message.channel))) != str(
                message.channel
            ):
                raise InputError(
                    f"{self.path}: {name} is on {first} and {message.channel}; "
                    "choose one with --channel"
                )
            if not max(0.0, latest - DISORDER) <= time < 2**31:
                raise InputError(
                    f"{self.path}: time jumps from {latest:.3f} to {time:.3f} s at a {name}; "
                    "split the log there"
                )
            latest, stamp = max(latest, time), round(time * 1e6) * (NANOSECONDS // 10**6)
            for topic, row in decoder.feed(message, stamp):
                if fault := layout(TOPICS[topic]).fault(row):
                    raise InputError(
                        f"{self.path}: at {time:.3f} s {topic}.{fault}; check the map and the DBC"
                    )
                row[unmapped[topic]] = np.nan
                yield topic, stamp, row

    def summary(self) -> str:
        lines = [f"{topic}: {count} messages" for topic, count in self._counts.items()]
        lines += [f"rejected {kind}: {count} frames" for kind, count in self._rejected.items()]
        lines += [f"kept although {kind}: {count} frames" for kind, count in self._doubted.items()]
        return "\n".join(filter(None, (*lines, self.damage)))
