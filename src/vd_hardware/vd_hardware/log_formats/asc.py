"""Vector's ASC.

python-can's reader ignores `timestamps relative`, and says nothing as it passes over negative
times, symbolic names, damaged lines and the first frame after a short header.
"""

import re
from collections.abc import Mapping

from vd_hardware.log_formats.lines import Entry, Skipped, counts_from_start, data_frame

_EVENT = re.compile(r"([-+]?\d+(?:[.,]\d+)?)\s+(\S.*)")
_BASE = re.compile(r"base\s+(hex|dec)(?:\s+timestamps\s+(\w+))?", re.I)
_HEADER = re.compile(r"//|dat(e|um)\b|(no.)?internal|(keine )?interne|begin|end", re.I)
_ON_CAN = re.compile(r"(CANFD|\d+)\b(?!\s+(Statisti|J1939|Overload)|.*\bTxRq\b)", re.I)
_CHANNEL, _WAY = r"(?P<channel>\d+)\s+", r"[RT]x\s+"
_BODY = r"(?P<kind>[dr])\b\s*(?P<size>[0-9a-f]*)(?P<data>.*)"
_CLASSIC = re.compile(rf"{_CHANNEL}(?P<id>\S+)\s+{_WAY}{_BODY}", re.I)
_FD_BODY = r"[01]\s+[01]\s+(?P<dlc>\w{1,2})\s+(?P<size>\d+)(?P<data>.*)"
_FD = re.compile(rf"CANFD\s+{_CHANNEL}{_WAY}(?P<id>\S+)\s+(?:[a-z_]\S*\s+)?{_FD_BODY}", re.I)
_OLD_FD = re.compile(  # before version 8.1, the identifier came first
    rf"CANFD\s+{_CHANNEL}(?P<id>\S+)\s+{_WAY}[01]\s+[01]\s+(?P<kind>[dr])\s+\w+\s*(?P<size>\d*)"
    r"(?P<data>.*)",
    re.I,
)
_NUMBER = re.compile(r"([0-9a-f]+)(x?)", re.I)
_TRAILER = re.compile(r"\bID = (\d+)(x?)")
Identifier = tuple[int, bool]  # and whether it is extended


def _seconds(event: re.Match[str]) -> float:
    return float(event[1].replace(",", "."))


class Asc:
    EXPECTED = "'time channel id Rx d length data', as in Vector's ASC"

    def __init__(self, sample: list[str], names: Mapping[str, Identifier]) -> None:
        """`names` serves a log that gives frames by name."""
        self._names, self._base, self._time, self._begun = names, 16, 0.0, False
        self._deltas, self.note = False, ""
        self._rising = counts_from_start(map(_seconds, filter(None, map(_EVENT.match, sample))))

    def _read_header(self, line: str) -> None:
        if base := _BASE.match(line):
            self._base = 10 if base[1].lower() == "dec" else 16
            relative = (base[2] or "").lower().startswith("relativ")
            self._deltas = relative and not self._rising
            if relative and self._rising:  # as some tools other than Vector's mean it
                self.note = "Its times are called relative but rise, so they count from the start."
        elif not _HEADER.match(line) and (self._begun or re.search(rf"\s{_WAY}", line)):
            raise ValueError(line)

    def _identifier(self, word: str, rest: str) -> Identifier | None:
        if word in self._names:
            return self._names[word]
        if (plain := _NUMBER.fullmatch(word)) and (self._base == 16 or plain[1].isdigit()):
            number = int(plain[1], self._base)
            if plain[2] or number < 2**11 or word[0].isdigit():  # and not a name such as ACC
                return number, bool(plain[2]) or number >= 2**11
        trailer = _TRAILER.search(rest)
        return (int(trailer[1]), bool(trailer[2])) if trailer else None

    def _frame(self, text: str) -> Entry:
        if found := _CLASSIC.match(text):
            remote = found["kind"].lower() == "r"
            size = 0 if remote else min(8, int(found["size"], 16))
        elif found := _FD.match(text) or _OLD_FD.match(text):
            size = int(found["size"] or 0)
            remote = not size and found.groupdict().get("dlc") != "0"
        else:
            raise ValueError(text)
        if remote:
            return Skipped.REMOTE
        words = found["data"].split()[:size]
        if len(words) < size or (self._base == 16 and len("".join(words)) != 2 * size):
            raise ValueError(text)
        data = bytes(int(word, self._base) for word in words)
        if not (identifier := self._identifier(found["id"], found["data"])):
            return Skipped.NAMED
        return data_frame(self._time, found["channel"], *identifier, data)

    def __call__(self, line: str) -> Entry:
        if not (event := _EVENT.match(line)):
            self._read_header(line)
            return None
        self._time = _seconds(event) + (self._time if self._deltas else 0.0)
        self._begun = True
        if not _ON_CAN.match(event[2]):
            return None
        return Skipped.ERROR if "errorframe" in event[2].lower() else self._frame(event[2])
