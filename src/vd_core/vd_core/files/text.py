"""Bytes on disk to text, however the file was saved."""

import codecs
import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

from vd_core.errors import InputError

MAX_LINE = 2**20  # characters
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _legacy(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("vd-legacy", _legacy)
_log = logging.getLogger("vd")


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:400]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 4:
        return "utf-16-be"
    return "utf-8"


def open_text(path: Path) -> TextIO:
    """As `read_text`, for a file that is too large to hold."""
    with path.open("rb") as file:
        encoding = _encoding(file.read(400))
    return path.open(encoding=encoding, errors="vd-legacy")


def _without_padding(path: Path, text: str, first: bool) -> str:
    """A card that lost power holds runs of zeros. One amid the text spoils its line."""
    if (first and "\n" not in text.partition("\0")[0]) or re.search("[^\0]\0{1,7}[^\0]", text):
        raise InputError(f"{path}: not a text file")
    return re.sub("\0+", "?", text.rstrip("\0"))


def text_lines(path: Path, max_bytes: int) -> Iterator[str]:
    """As `read_text`, a line at a time. Only a last line that lacks its end is given without."""
    try:
        if path.stat().st_size > max_bytes:
            raise InputError(f"{path}: larger than the limit of {max_bytes // 2**20} MiB")
        with open_text(path) as file:
            rest = ""
            for count in range(max_bytes // MAX_LINE + 1):
                if not (block := file.read(MAX_LINE)):
                    break
                if "\0" in block:
                    block = _without_padding(path, block, first=count == 0)
                *lines, rest = (rest + block).split("\n")
                if len(rest) > MAX_LINE:
                    raise InputError(f"{path}: a line is longer than the limit of 1 MiB")
                yield from (line + "\n" for line in lines)
            if rest := rest.rstrip("\x1a"):
                yield rest
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None


def read_text(path: Path, max_bytes: int) -> str:
    """Read UTF-8, -16 or -32, or else a legacy code page, with any kind of line end.

    Every key, number and unit means the same in all code pages that extend ASCII, so those are
    read as Windows-1252: only free text could come out with other accents.
    """
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    if len(data) > max_bytes:
        raise InputError(f"{path}: larger than the limit of {max_bytes // 2**20} MiB")
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{path}: marked as {encoding} but damaged; save it again") from None
        text = data.decode("utf-8", errors="vd-legacy")
        _log.warning("%s is not UTF-8, so its other letters are read as Windows-1252", path)
    if "\0" in text:
        raise InputError(f"{path}: not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
