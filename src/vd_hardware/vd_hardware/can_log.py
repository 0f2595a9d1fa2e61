"""A recorded CAN log as the suite's messages."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import can

from vd_core.errors import InputError
from vd_core.files.text import open_text
from vd_core.messages import NANOSECONDS
from vd_core.records import Array
from vd_hardware.can_map import Frame
from vd_hardware.codec import Decoder


class LogImport:
    """Reads the log through once, to refuse it before anything is written. Iterate for messages."""

    def __init__(self, path: Path, frames: list[Frame], channel: str | None = None) -> None:
        self.path, self.channel, self._decoder = path, channel, Decoder(frames)
        self.damage = ""
        self._counts: Counter[str] = Counter()
        channels: dict[str, set[str]] = {}
        for message in self._frames():
            if frame := self._decoder.frame_of(message):
                channels.setdefault(frame.message.name, set()).add(str(message.channel))
        if not channels:
            raise InputError(
                self.damage
                or f"{path}: none of its frames is in the map; check --map, --dbc and --channel"
            )
        for name, found in channels.items():
            if len(found) > 1:
                raise InputError(
                    f"{path}: {name} is on {' and '.join(sorted(found))}; choose one with --channel"
                )
        self.topics = list(self._decoder.topics)

    def _frames(self) -> Iterator[can.Message]:
        """All that can be read. Where the log breaks off, `damage` says so."""
        count = 0
        try:
            with _reader(self.path) as reader:
                for count, message in enumerate(reader, 1):  # noqa: B007
                    if self.channel in (None, str(message.channel)):
                        yield message
        except InputError:
            raise
        except Exception as error:  # each of python-can's readers fails in its own way
            self.damage = f"{self.path}: cannot be read past frame {count}: {error}"

    def __iter__(self) -> Iterator[tuple[str, int, Array]]:
        for message in self._frames():
            stamp = max(0, round(message.timestamp * 1e6) * (NANOSECONDS // 10**6))
            for topic, row in self._decoder.feed(message, stamp):
                self._counts[topic] += 1
                yield topic, stamp, row

    def summary(self) -> str:
        lines = [f"{topic}: {self._counts[topic]} messages" for topic in self.topics]
        lines += [
            f"rejected {kind}: {count} frames" for kind, count in self._decoder.rejected.items()
        ]
        return "\n".join(filter(None, (*lines, self.damage)))


def _reader(path: Path) -> Any:
    """Text logs go through the suite's own decoding, like every other text file."""
    text_readers = {".log": can.CanutilsLogReader, ".asc": can.ASCReader}
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    if path.suffix.lower() == ".blf":
        return can.BLFReader(path)
    if path.suffix.lower() not in text_readers:
        raise InputError(f"{path}: expected a .log (candump), .asc or .blf file")
    return text_readers[path.suffix.lower()](open_text(path))
