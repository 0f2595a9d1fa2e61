"""A frame of a DBC, with the fields that a map ties to its signals."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from vd_hardware import j1939
from vd_hardware.map_keys import FrameMap
from vd_hardware.signal_range import SignalRange, bits_of


@dataclass(frozen=True)
class Tie:
    """field = factor * signal + offset"""

    signal: Any
    topic: str
    column: int
    factor: float
    offset: float
    span: SignalRange = field(default_factory=SignalRange)
    doubts: bool = False  # whether a received value outside the span is worth a warning

    def field_value(self, raw: float) -> float:
        return float(self.factor * (raw * self.signal.scale + self.signal.offset) + self.offset)

    def raw_value(self, value: float) -> float:
        return float(((value - self.offset) / self.factor - self.signal.offset) / self.signal.scale)


@dataclass(frozen=True)
class Frame:
    message: Any  # cantools' own
    settings: FrameMap
    ties: list[Tie]
    checksum_byte: int | None
    j1939: bool = False
    namesakes: frozenset[int] = frozenset()  # the DBC's other frames of this PGN
    bit_rate_switch: bool = False
    page: str = ""
    constants: dict[str, float] = field(default_factory=dict)  # raw

    @property
    def name(self) -> str:
        return f"{self.message.name}{self.page}"

    @property
    def topics(self) -> list[str]:
        return list(dict.fromkeys(tie.topic for tie in self.ties))

    @property
    def identifier(self) -> int:
        source, own = self.settings.source, int(self.message.frame_id)
        return own if source is None else own & ~j1939.SOURCE | source

    @property
    def fills_with_ones(self) -> bool:
        """As J1939 does. Where that is only a guess, ones could switch on whatever is left out."""
        return self.j1939 and (self.message.protocol == "j1939" or self.settings.match == "pgn")

    @property
    def is_fd(self) -> bool:
        stated = self.settings.fd or self.settings.bit_rate_switch or self.message.is_fd
        return bool(stated or self.message.length > 8)

    def _selector(self, signal: Any) -> dict[str, int]:
        """The values of the multiplexers under which a signal is sent."""
        values: dict[str, int] = {}
        while signal.multiplexer_ids and signal.multiplexer_signal not in values:
            values[signal.multiplexer_signal] = min(signal.multiplexer_ids)
            signal = self.message.get_signal_by_name(signal.multiplexer_signal)
        return values

    @cached_property
    def pages(self) -> list["Frame"]:
        """The frame in parts whose signals always come together. A plain frame has one."""
        groups: dict[str, list[Tie]] = {}
        for tie in self.ties:
            ids, by = tie.signal.multiplexer_ids, tie.signal.multiplexer_signal
            groups.setdefault(f"[{by}={','.join(map(str, ids))}]" if ids else "", []).append(tie)
        return [replace(self, ties=ties, page=page) for page, ties in groups.items()]

    @cached_property
    def blanks(self) -> list[dict[str, float]]:
        """For each page to send, the raw values of the signals that the map leaves out."""
        raw: dict[str, float] = {}
        for signal in self.message.signals:
            low, high = bits_of(signal)
            zero = min(max(round(-signal.offset / signal.scale), low), high)
            unused = (
                high if self.fills_with_ones and not (signal.is_signed or signal.is_float) else zero
            )
            raw[signal.name] = unused if signal.raw_initial is None else signal.raw_initial
        for signal in reversed(self.message.signals):
            raw |= self._selector(signal)
        raw |= self.constants
        wanted = [self._selector(page.ties[0].signal) for page in self.pages]
        whole = [one for one in wanted if not any(one.items() < other.items() for other in wanted)]
        return [raw | one for index, one in enumerate(whole) if one not in whole[:index]]
