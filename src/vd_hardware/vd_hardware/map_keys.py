"""The keys of a CAN map."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from vd_core.schema import Model, setting


class SignalMap(Model):
    field: str = setting(
        ...,
        "",
        "The message field, as `topic.field`. Received signals that share a field are added.",
    )
    unit: str = setting("", "", "The signal's unit, for when the DBC gives none or a wrong one.")
    sign: Literal[1, -1] = setting(
        1, "", "Use -1 if the signal's positive direction is opposite to the field's."
    )
    scale: float = setting(
        1.0, "1", "An extra factor from the signal to the field, such as a gear ratio.", gt=0
    )
    offset: float = setting(
        0.0, "SI", "A value added to the field after `sign` and `scale` are applied."
    )
    range: list[float] | None = setting(
        None,
        "",
        "The signal's range as `[low, high]`, in its own unit. It replaces the DBC's range.",
        min_length=2,
        max_length=2,
    )


def _as_list(value: Any) -> Any:
    items = value if isinstance(value, list) else [value]
    return [{"field": item} if isinstance(item, str) else item for item in items]


class Checksum(Model):
    signal: str = setting(
        ..., "", "The signal that holds the checksum. It must fill exactly one byte."
    )
    algorithm: Literal["sum8", "xor8", "crc8_j1850", "crc8_autosar", "toyota"] = setting(
        ..., "", "How the checksum is computed from the frame's other bytes."
    )


class FrameMap(Model):
    direction: Literal["receive", "send"] = setting(
        "receive", "", "Whether the computer that runs vd receives the frame or sends it."
    )
    period: float = setting(
        0.01, "s", "The time between two transmissions of the frame.", ge=0.001, le=10
    )
    timeout: float = setting(
        0.1, "s", "The age at which the frame's data is too old to use.", ge=0.002, le=60
    )
    counter: str = setting(
        "", "", "The name of the rolling counter, a signal that counts up with each frame."
    )
    checksum: Checksum | None = None
    constants: dict[str, float] = setting(
        {}, "", "Fixed values to send, by signal name, such as an enable bit."
    )
    match: Literal["auto", "id", "pgn"] = setting(
        "auto", "", "Whether the frame is recognised by its whole identifier or by its J1939 PGN."
    )
    source: int | None = setting(
        None,
        "",
        "The only J1939 source address to accept the frame from, or the address to send it from.",
        ge=0,
        le=255,
    )
    fd: bool = setting(False, "", "Send the frame as CAN FD even if the DBC does not mark it so.")
    bit_rate_switch: bool | None = setting(
        None,
        "",
        "Send a CAN FD frame's data at the faster bit rate. The default is the DBC's `CANFD_BRS`.",
    )
    signals: dict[str, Annotated[list[SignalMap], BeforeValidator(_as_list)]] = setting(
        ...,
        "",
        "The signals to use, by DBC name. Give each a field, a signal's keys, or a list of either.",
        min_length=1,
    )


class CanMap(Model):
    description: str = setting("", "", "Free text that says what the map is for.")
    dbc: str = setting("", "", "The path of the DBC file, relative to the map file.")
    wheel_radius: float = setting(
        0.0,
        "m",
        "The radius that converts a wheel speed, such as one in km/h, into the field `spin`.",
        ge=0,
    )
    frames: dict[str, FrameMap | None] = setting(
        ..., "", "The frames to receive or send, each under its name in the DBC."
    )
