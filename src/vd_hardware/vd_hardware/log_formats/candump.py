"""The output of candump, as a log (-l, -L) or as on the screen with times (-ta, -tA, -tz, -td).

python-can reads only the first, and takes half a byte for a whole one and most errors for data.
"""

import re
from datetime import datetime, timezone

from vd_hardware.log_formats.lines import Dropped, Entry, Skipped, counts_from_start, data_frame

ERROR_FLAG = 0x20000000
_HEAD = re.compile(r"\(\s*([^)]+)\)\s+(\S+)\s+(?:[RT]X\s+\S\s+\S\s+)?([0-9A-Fa-f]{1,8})(.*)")
_LOGGED = re.compile(r"#(?:#[0-9A-F])?((?:[0-9A-F]{2}\.?)*)(?:_[0-9A-F])?(?:\s+[RT])?", re.I)
_SHOWN = re.compile(r"\s+\[(\d+)\]((?:\s+[0-9A-F]{2})*)(?:\s+'.*')?", re.I)
_REMOTE = re.compile(r"#R\w*(\s+[RT])?|\s+\[\d+\]\s+remote request", re.I)
_DROPPED = re.compile(r"DROPCOUNT: dropped (\d+)")
_DELTA = re.compile(r"\((\d{3}\.\d+)\)[^#]*\[")  # as -tz and -td write it


def _seconds(text: str) -> float:
    if ":" not in text:
        return float(text.replace(",", "."))
    day, _, clock = text.rpartition(" ")
    hours, minutes, seconds = map(float, clock.split(":"))
    midnight = datetime.fromisoformat(day or "1970-01-01").replace(tzinfo=timezone.utc)
    return midnight.timestamp() + 3600 * hours + 60 * minutes + seconds


class Candump:
    EXPECTED = "'(time) channel id#data', as from candump -L, or the lines of candump -ta"

    def __init__(self, sample: list[str]) -> None:
        times = [float(found[1]) for line in sample if (found := _DELTA.match(line))]
        self._deltas = len(times) > 4 and max(times) > 0 and not counts_from_start(times)
        self._time = 0.0
        self.note = "Its times do not rise, so each counts from the line before." * self._deltas

    def __call__(self, line: str) -> Entry:
        if dropped := _DROPPED.match(line):
            return Dropped(dropped[1])
        if not (head := _HEAD.fullmatch(line)):
            raise ValueError(line)
        time, channel, identifier, rest = head.groups()
        self._time = _seconds(time) + self._time if self._deltas else _seconds(time)
        if (number := int(identifier, 16)) & ERROR_FLAG:
            return Skipped.ERROR
        if logged := _LOGGED.fullmatch(rest):
            data = bytes.fromhex(logged[1].replace(".", ""))
        elif (shown := _SHOWN.fullmatch(rest)) and len(shown[2].split()) == int(shown[1]):
            data = bytes.fromhex(shown[2])
        elif _REMOTE.fullmatch(rest):
            return Skipped.REMOTE
        else:
            raise ValueError(line)
        return data_frame(self._time, channel, number, len(identifier) > 3, data)
