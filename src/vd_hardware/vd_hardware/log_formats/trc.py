"""PEAK's TRC, on python-can.

Its reader is given one line at a time, so that each line is accounted for and a bad one stops
nothing. It lacks version 1.2, which is 1.3 without the reserved column.
"""

import logging
from io import StringIO

import can
from can.util import dlc2len

from vd_core.files.dates import DAY
from vd_hardware.log_formats.lines import Entry, Skipped
from vd_hardware.log_formats.log_clock import LATEST

EPOCH_DAY = 25569  # 1970 in days since 1899-12-30, as $STARTTIME counts
_FAULTS = {"Warng", "Error", "ST", "ER", "EC", "FFFFFFFF"}  # as a type, or 1.0's identifier
_WAYS = ("Rx", "Tx")
logging.getLogger("can.io.trc").setLevel(logging.ERROR)  # we count what it would print


class Trc:
    EXPECTED = "the numbered lines of a PEAK trace, version 1.0 to 2.1"

    def __init__(self) -> None:
        self._start, self._columns, self.note = 0.0, "", ""

    def _read_header(self, line: str) -> None:
        key, _, value = line.replace(" ", "").partition("=")
        if key == ";$COLUMNS":
            self._columns = value
        elif key == ";$STARTTIME":
            start = (float(value.replace(",", ".")) - EPOCH_DAY) * DAY
            self._start = start if 0 < start < LATEST else 0.0

    def _version(self, words: list[str]) -> str:
        """By the line's own shape, since headers get lost. A line of 1.2 is made one of 1.3."""
        if not words[0].endswith(")"):
            usual = "N,O,T,B,I,d,R,L,D" if "-" in words else "N,O,T,I,d,l,D"
            return f"2.1\n;$COLUMNS={self._columns or usual}"
        if words[3] not in _WAYS:
            return "1.1" if words[2] in _WAYS else "1.0"
        if words[5] != "-":
            words.insert(5, "-")
        return "1.3"

    def __call__(self, line: str) -> Entry:
        if line.startswith(";"):
            self._read_header(line)
            return None
        words = line.replace(",", ".").replace(")", ") ").split()
        if "EV" in words[:3]:  # a user's remark
            return None
        if _FAULTS.intersection(words[:4]):
            return Skipped.ERROR
        try:
            version = self._version(words)
            text = f";$FILEVERSION={version}\n{' '.join(words)}"
            (message,) = can.TRCReader(StringIO(text))
        except LookupError:
            raise ValueError(line) from None
        if message.is_remote_frame:
            return Skipped.REMOTE
        size = dlc2len(message.dlc) if message.is_fd else min(8, message.dlc)
        if len(message.data) != size or (size and len(words[-1]) < 2):
            raise ValueError(line)
        message.timestamp += self._start
        return message
