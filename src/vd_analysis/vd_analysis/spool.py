"""Bytes that are added to and read back: in memory while they are few, then in a temporary file."""

import os
import tempfile
import weakref
from collections.abc import Callable

IN_MEMORY = 2**20  # bytes


class Spool:
    """It has no position of its own, so threads and forked processes can read it at once."""

    def __init__(self, data: bytes = b"") -> None:
        self._head, self._size = bytearray(), 0
        self._file: int | None = None
        self.append(memoryview(data))

    def __len__(self) -> int:
        return self._size

    def _open(self) -> int:
        if self._file is None:
            with tempfile.TemporaryFile() as file:
                self._file = os.dup(file.fileno())
            weakref.finalize(self, os.close, self._file)
        return self._file

    def append(self, data: memoryview) -> None:
        """What was added before stays readable if this fails, as on a full disk."""
        if self._file is None and self._size + len(data) <= IN_MEMORY:
            self._head += data
            self._size += len(data)
            return
        while data:  # a write takes at least a byte, or raises
            written = os.pwrite(self._open(), data, self._size - len(self._head))
            data, self._size = data[written:], self._size + written

    def read(self, offset: int, size: int) -> bytes:
        data = bytes(self._head[offset : offset + size])
        while len(data) < size and self._file is not None:
            part = os.pread(self._file, size - len(data), offset + len(data) - len(self._head))
            if not part:
                break
            data += part
        return data

    def read_into(self, offset: int, target: memoryview) -> None:
        """The same without a copy on the way, for bytes that were added together."""
        if offset < len(self._head):
            target[:] = memoryview(self._head)[offset : offset + len(target)]
        elif self._file is not None:
            done = os.preadv(self._file, [target], offset - len(self._head))
            target[done:] = self.read(offset + done, len(target) - done)

    def __reduce__(self) -> tuple[Callable[[bytes], "Spool"], tuple[bytes]]:
        return Spool, (self.read(0, self._size),)
