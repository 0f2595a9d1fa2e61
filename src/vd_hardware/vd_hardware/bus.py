"""Opening a CAN bus through python-can."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import can
from pydantic import field_validator

from vd_core.errors import InputError, RunError, suggest
from vd_core.schema import Model, setting
from vd_hardware.frame import Frame

BUS_ERRORS = (can.CanError, OSError)
SEND_TIMEOUT = 1.0  # s; a bus that takes no frame for this long counts as gone
FD_CLOCK, SAMPLE_POINT = 80_000_000, 80.0  # Hz and per cent


class BusSettings(Model):
    interface: str = setting("socketcan", "", "python-can's name for it.")
    channel: str = setting(..., "", "Such as can0 or /dev/ttyACM0.")
    bitrate: int = setting(500_000, "bit/s", "SocketCAN takes it from `ip link` instead.", gt=0)
    data_bitrate: int = setting(2_000_000, "bit/s", "Of CAN FD frames that switch; likewise.", gt=0)

    @field_validator("channel", mode="before")
    @classmethod
    def _as_text(cls, channel: Any) -> Any:
        """ROS and YAML read a channel such as 0 as a number."""
        return str(channel) if type(channel) is int else channel


def _options(settings: BusSettings, frames: Sequence[Frame]) -> dict[str, Any]:
    options: dict[str, Any] = {"sleep_after_open": 0} if settings.interface == "slcan" else {}
    if any(frame.is_fd for frame in frames):
        options |= {"fd": True, "data_bitrate": settings.data_bitrate}
        if settings.interface in ("slcan", "pcan"):  # these take the second rate in no other way
            options["timing"] = can.BitTimingFd.from_sample_point(
                FD_CLOCK, settings.bitrate, SAMPLE_POINT, settings.data_bitrate, SAMPLE_POINT
            )
    return options | settings.model_dump(include={"interface", "channel", "bitrate"})


def wait_for(frames: Sequence[Frame]) -> float:
    """How long a loop may wait for a frame, in seconds, and still send each of these on time."""
    return min([0.002, *(frame.settings.period / 2 for frame in frames)])


class _ReadAhead:
    """python-can reads a serial port a byte at a time, which takes half a core at 1000 frames/s."""

    def __init__(self, port: Any) -> None:
        vars(self).update(_port=port, _ahead=bytearray())

    def __getattr__(self, name: str) -> Any:
        return getattr(self._port, name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._port, name, value)

    @property
    def in_waiting(self) -> int:
        return len(self._ahead) or int(self._port.in_waiting)

    def read(self, size: int = 1) -> bytes:
        ahead = self._ahead
        if not ahead:
            ahead += self._port.read(max(self._port.in_waiting, size))
        taken = bytes(ahead[:size])
        del ahead[:size]
        return taken


@contextmanager
def open_bus(settings: BusSettings, frames: Sequence[Frame] = ()) -> Iterator[can.BusABC]:
    if settings.interface not in can.VALID_INTERFACES:
        hint = suggest(settings.interface, can.VALID_INTERFACES)
        raise InputError(f"python-can has no interface '{settings.interface}'; {hint}")
    logging.getLogger("can").setLevel(logging.ERROR)
    try:
        bus = can.Bus(**_options(settings, frames), ignore_config=True)
    except (*BUS_ERRORS, ValueError) as error:
        raise RunError(f"cannot open {settings.interface} {settings.channel}: {error}") from None
    if hasattr(bus, "serialPortOrig"):
        bus.serialPortOrig = _ReadAhead(bus.serialPortOrig)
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
