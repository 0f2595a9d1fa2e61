"""The formats of logs, which are told apart by what a file holds rather than by its name."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from vd_analysis.logs.formats.matlab import read_matlab
from vd_analysis.logs.formats.mdf import open_mdf
from vd_analysis.logs.formats.parquet import read_parquet
from vd_analysis.logs.formats.sheet import RAW_FRAMES, Sheet, sheets_of_table
from vd_analysis.logs.formats.vbo import is_vbo, read_vbo
from vd_core.errors import InputError, VdError
from vd_core.files.table import Table, tables_in
from vd_core.files.text import open_text
from vd_core.files.workbook import is_workbook

HEAD = 2**16  # characters in which a format shows itself
_CAN_TEXT = re.compile(
    r"(?mi)^(;\$FILEVERSION|base (hex|dec)\b|\s*\([\d.]+\) +\w+ +[0-9a-f]{3,8}\b)"
)
_NOT_READ = {
    ".blf .trc": RAW_FRAMES,
    ".ld": "this is MoTeC's own format; export it from i2 as a CSV file",
    ".xrk .xrz .drk": "this is AiM's own format; export it from Race Studio as a CSV file",
    ".rcz": "this is RaceChrono's own format; export the session as a CSV file",
    ".vbb": "this is Racelogic's binary format; save it from VBOX Test Suite as a .vbo file",
    ".zip .gz .bz2 .xz .7z": "it is packed; unpack it first",
}


def _text(path: Path) -> list[Sheet]:
    head = ""
    with suppress(OSError), open_text(path) as file:
        head = file.read(HEAD)
    if _CAN_TEXT.search(head[:2000]):
        raise InputError(f"{path}: {RAW_FRAMES}")
    for suffixes, advice in _NOT_READ.items():
        if path.suffix.lower() in suffixes.split():
            raise InputError(f"{path}: {advice}")
    return read_vbo(path) if is_vbo(head) else sheets_of_table(Table(path))


@contextmanager
def _library(path: Path, kind: str) -> Iterator[None]:
    try:
        yield
    except VdError:
        raise
    except Exception as error:  # a damaged file can fail in any way
        raise InputError(
            f"{path}: this {kind} file is cut off or damaged: {error!s:.200}"
        ) from None


@contextmanager
def open_log(path: Path) -> Iterator[list[Sheet]]:
    """The sheets can be read until the block ends."""
    try:
        with path.open("rb") as file:
            mark = file.read(8)
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    if mark in (b"MDF     ", b"UnFinMF "):
        with _library(path, "MDF"), open_mdf(path) as sheets:
            yield sheets
    elif mark.startswith(b"PAR1"):
        with _library(path, "Parquet"):
            yield read_parquet(path)
    elif re.match(rb"MATLAB \d", mark) or (path.suffix.lower() == ".mat" and b"\0" in mark):
        with _library(path, "MATLAB"):
            yield read_matlab(path)
    elif is_workbook(path):
        yield [each for name, t in tables_in(path).items() for each in sheets_of_table(t, name)]
    else:
        yield _text(path)
