"""Compressed and damaged data, read so that a false length cannot take the memory that it names."""

import bz2
from collections.abc import Callable
from io import BytesIO
from typing import Any, BinaryIO

import lz4.frame  # type: ignore[import-untyped]
import zstandard

PIECE = 2**20  # bytes
_OPENERS: dict[str, Callable[[BinaryIO], Any]] = {
    "": lambda stream: stream,
    "none": lambda stream: stream,
    "bz2": bz2.open,
    "lz4": lz4.frame.open,
    "zstd": lambda stream: zstandard.ZstdDecompressor().stream_reader(stream),
}


class Careful:
    """A stream that takes memory only for the bytes that are really there."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream

    def read(self, size: int) -> bytes:
        pieces = []
        while size > 0 and (piece := self._stream.read(min(size, PIECE))):
            pieces.append(piece)
            size -= len(piece)
        return b"".join(pieces)


def unpacking(compression: str, data: bytes) -> Careful:
    if compression not in _OPENERS:
        raise ValueError(f"the compression '{compression:.20}' is not known")
    return Careful(_OPENERS[compression](BytesIO(data)))
