"""Checksums over a frame's identifier and its bytes, without the byte that holds the result."""

from collections.abc import Callable
from functools import reduce
from operator import xor

from crccheck.crc import Crc8Autosar, Crc8SaeJ1850

CHECKSUMS: dict[str, Callable[[int, bytes], int]] = {
    "sum8": lambda _, data: sum(data) & 0xFF,
    "xor8": lambda _, data: reduce(xor, data, 0),
    "crc8_j1850": lambda _, data: int(Crc8SaeJ1850.calc(data)),
    "crc8_autosar": lambda _, data: int(Crc8Autosar.calc(data)),
    "toyota": lambda ident, data: (
        (sum(ident.to_bytes(4, "big")) + len(data) + 1 + sum(data)) & 0xFF
    ),
}
