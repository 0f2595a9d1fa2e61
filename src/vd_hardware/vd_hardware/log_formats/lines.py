"""What the text formats share. Each turns a line into an `Entry`, or raises a ValueError."""

import gzip
from collections.abc import Iterable, Iterator
from enum import Enum
from itertools import pairwise
from pathlib import Path

import can

from vd_core.files.text import open_text

LONGEST_LINE = 4096  # characters; no frame takes more, so the rest is passed over
SAMPLE = 1000  # lines that show how a log counts time


class Skipped(Enum):
    """What is no data frame, in the words with which it is counted."""

    ERROR = "error frames and bus faults"
    REMOTE = "remote frames"
    NAMED = "frames with no identifier, whose names are not in the map"


class Dropped(int):
    """The number of frames that the logger says it lost."""


Entry = can.Message | Skipped | Dropped | None  # None is a line that says nothing of frames


def lines_of(path: Path) -> Iterator[tuple[int, str]]:
    """With their numbers, and without blank lines and comments."""
    packed = path.suffix.lower() == ".gz"
    with (
        gzip.open(path, "rt", encoding="utf-8-sig", errors="replace") if packed else open_text(path)
    ) as file:
        number, whole = 0, True
        while piece := file.readline(LONGEST_LINE):
            number += whole
            if whole and (line := piece.strip().strip("\0\x1a\ufeff")) and line[0] != "#":
                yield number, line
            whole = piece.endswith("\n")


def counts_from_start(times: Iterable[float]) -> bool:
    """Times since the start rise, whereas those since the line before go up and down."""
    steps = [later - earlier for earlier, later in pairwise(times)]
    return sum(step > 0 for step in steps) >= 4 + 10 * sum(step < 0 for step in steps)


def data_frame(time: float, channel: str, number: int, extended: bool, data: bytes) -> can.Message:
    return can.Message(
        timestamp=time,
        channel=channel,
        arbitration_id=number,
        is_extended_id=extended,
        is_fd=len(data) > 8,
        data=data,
    )
