"""Opening a CAN bus through python-can."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import can

from vd_core.errors import InputError, RunError, suggest
from vd_core.schema import Model
from vd_hardware.can_map import Frame

BUS_ERRORS = (can.CanError, OSError)
SEND_TIMEOUT = 1.0  # s; a bus that takes no frame for this long counts as gone


class BusSettings(Model):
    interface: str = "socketcan"
    channel: str
    bitrate: int = 500_000


@contextmanager
def open_bus(settings: BusSettings, frames: Sequence[Frame] = ()) -> Iterator[can.BusABC]:
    if settings.interface not in can.VALID_INTERFACES:
        hint = suggest(settings.interface, can.VALID_INTERFACES)
        raise InputError(f"python-can has no interface '{settings.interface}'; {hint}")
    logging.getLogger("can").setLevel(logging.ERROR)
    options: dict[str, Any] = {"sleep_after_open": 0} if settings.interface == "slcan" else {}
    if any(frame.message.is_fd or frame.message.length > 8 for frame in frames):
        options["fd"] = True
    try:
        bus = can.Bus(**settings.model_dump(), **options, ignore_config=True)
    except (*BUS_ERRORS, ValueError) as error:
        raise RunError(f"cannot open {settings.interface} {settings.channel}: {error}") from None
    try:
        yield bus
    finally:
        with suppress(*BUS_ERRORS):
            bus.shutdown()


def received(bus: can.BusABC, wait: float, most: int = 200) -> Iterator[can.Message]:
    """The frames that have come, after waiting up to `wait` seconds for the first."""
    for count in range(most):
        try:
            message = bus.recv(0.0 if count else wait)
        except (ValueError, IndexError):  # a torn line of a serial adapter
            continue
        if message is None:
            return
        yield message
