"""The data frames of a log in any format. One bad line costs that line, and is counted."""

import importlib
import re
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path

import can

from vd_core.errors import InputError
from vd_core.extras import import_extra
from vd_hardware.log_formats.asc import Asc, Identifier
from vd_hardware.log_formats.candump import Candump
from vd_hardware.log_formats.lines import SAMPLE, Dropped, Entry, Skipped, lines_of
from vd_hardware.log_formats.trc import Trc

_NAME = re.compile(r".*\.(blf$|mf4$|(?:log|txt|candump|asc|trc)(?=(?:\.gz)?$))", re.I)
_BROKEN_STREAM = (EOFError, OSError, UnicodeError, zlib.error)


class LogFile:
    """Iterate once. Channels are as the file numbers or names them."""

    def __init__(self, path: Path, names: Mapping[str, Identifier]) -> None:
        if not path.is_file() or not (name := _NAME.match(path.name)):
            raise InputError(f"{path}: expected a .log (candump), .asc, .trc, .blf or .mf4 file")
        self.path, self._kind, self._names = path, name[1].lower(), names
        self.damage = ""  # where it breaks off
        self._skipped: Counter[Skipped] = Counter()
        self._frames = self._dropped = self._bad = self._first_bad = 0
        self._note = ""

    def _breaks_off(self, why: object, line: int = 0) -> None:
        place = f"{self.path}:{line}" if line else self.path
        self.damage = f"{place}: cannot be read past frame {self._frames}: {why}"

    def _parser(self) -> Asc | Candump | Trc:
        sample: list[str] = []
        with suppress(*_BROKEN_STREAM):  # which is reported when the reading gets there
            sample.extend(line for _, line in islice(lines_of(self.path), SAMPLE))
        if self._kind == "asc":
            return Asc(sample, self._names)
        return Trc() if self._kind == "trc" else Candump(sample)

    def _text(self) -> Iterator[Entry]:
        parse, failing_since = self._parser(), 0
        try:
            for number, line in lines_of(self.path):
                try:
                    entry = parse(line)
                except ValueError:
                    self._bad, self._first_bad = self._bad + 1, self._first_bad or number
                    failing_since = failing_since or number
                else:
                    failing_since = 0
                    yield entry
        except _BROKEN_STREAM as error:
            self._breaks_off(error)
        if self._bad and not self._frames:
            failing_since = self._first_bad
        if failing_since:
            self._breaks_off(f"expected {parse.EXPECTED}", failing_since)
        self._note = parse.note

    def _binary(self) -> Iterator[Entry]:
        is_blf, kind = self._kind == "blf", can.BLFReader
        if not is_blf:
            import_extra("asammdf", "mdf", f"{self.path}: an MDF file")
            # python-can looked for that library when it was imported, perhaps in vain.
            kind = importlib.reload(can.io.mf4).MF4Reader
        try:
            with kind(self.path) as reader:
                for message in reader:
                    if message.is_error_frame or message.is_remote_frame:
                        yield Skipped.ERROR if message.is_error_frame else Skipped.REMOTE
                    else:  # python-can takes 1 off the channels of a BLF file
                        message.channel = int(str(message.channel or 0)) + is_blf
                        yield message
                if is_blf and self.path.stat().st_size < reader.file_size:
                    self._breaks_off("it is shorter than its header says")
        except Exception as error:  # a damaged file can fail in any way
            self._breaks_off(str(error) or "it is damaged")

    def __iter__(self) -> Iterator[can.Message]:
        for entry in self._binary() if self._kind in ("blf", "mf4") else self._text():
            if isinstance(entry, can.Message):
                self._frames += 1
                yield entry
            elif isinstance(entry, Dropped):
                self._dropped += entry
            elif entry:
                self._skipped[entry] += 1

    def notes(self) -> list[str]:
        notes = [f"Left out {kind.value}: {count}." for kind, count in self._skipped.items()]
        if self._dropped:
            notes.append(f"The logger dropped {self._dropped} frames, as its DROPCOUNT lines say.")
        if self._bad:
            notes.append(
                f"Left out lines that cannot be read: {self._bad}, from line {self._first_bad}."
            )
        return [*filter(None, [self._note]), *notes]
