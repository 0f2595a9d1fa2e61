"""The keys of a CAN map."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from vd_core.schema import Model, setting


class SignalMap(Model):
    field: str = setting(..., "", "As `topic.field`. Signals that share a field add up.")
    unit: str = setting("", "", "The signal's, where the DBC has none or a wrong one.")
    sign: Literal[1, -1] = setting(1, "", "-1 where the bus counts the other way.")
    scale: float = setting(1.0, "1", "A further factor, such as a gear ratio.", gt=0)
    offset: float = setting(0.0, "SI", "Added after the sign and the scale.")
    range: list[float] | None = setting(
        None,
        "",
        "`[low, high]` in the signal's unit, in place of the DBC's.",
        min_length=2,
        max_length=2,
    )


def _as_list(value: Any) -> Any:
    items = value if isinstance(value, list) else [value]
    return [{"field": item} if isinstance(item, str) else item for item in items]


class Checksum(Model):
    signal: str = setting(..., "", "The signal that holds it, which is one whole byte.")
    algorithm: Literal["sum8", "xor8", "crc8_j1850", "crc8_autosar", "toyota"] = setting(
        ..., "", "It covers the frame's other bytes."
    )


class FrameMap(Model):
    direction: Literal["receive", "send"] = setting(
        "receive", "", "Whether the computer receives or sends the frame."
    )
    period: float = setting(0.01, "s", "Time between two of these frames.", ge=0.001, le=10)
    timeout: float = setting(0.1, "s", "Age at which a received frame is stale.", ge=0.002, le=60)
    counter: str = setting("", "", "The signal that counts up with each frame.")
    checksum: Checksum | None = None
    constants: dict[str, float] = setting(
        {}, "", "Fixed values for signals to send, such as an enable bit."
    )
    match: Literal["auto", "id", "pgn"] = setting(
        "auto", "", "Match by the whole identifier, or by J1939's PGN."
    )
    source: int | None = setting(
        None, "", "The only J1939 source address to hear, or the one to send from.", ge=0, le=255
    )
    fd: bool = setting(False, "", "Send it as CAN FD although the DBC does not say so.")
    bit_rate_switch: bool | None = setting(
        None, "", "For CAN FD; by default the DBC's `CANFD_BRS`."
    )
    signals: dict[str, Annotated[list[SignalMap], BeforeValidator(_as_list)]] = setting(
        ...,
        "",
        "For each signal a field's name, the keys below, or a list of either.",
        min_length=1,
    )


class CanMap(Model):
    description: str = setting("", "", "Free text.")
    dbc: str = setting("", "", "The DBC file, relative to the map.")
    wheel_radius: float = setting(0.0, "m", "Turns a wheel speed such as km/h into `spin`.", ge=0)
    frames: dict[str, FrameMap | None] = setting(
        ..., "", "The frames, under their names in the DBC."
    )
