"""What a DBC's signal can carry: its bits, its stated range, and the values that mean 'none'."""

import re
from dataclasses import dataclass
from math import ceil, floor, inf, isfinite
from typing import Any

_NO_VALUE = re.compile(
    r"not? ?(avail|valid|usable|init|ready|calib|supp|install|present)|defe[ck]t|out of range"
    r"|unavail|invalid|implausib|unknown"
    r"|undefined|reserved|no ?(data|signal|value|info)|\b(sna|n[/. ]?a|nv|init\w*)\b"
    r"|(?<!no )(?<!no)(error|(?<!de)fault|fail|fehler)|ung(ue|ü)ltig|nicht verf",
    re.IGNORECASE,
)
J1939_VALID = 0xFA  # the greatest top byte of a value; those above it are indicators


@dataclass(frozen=True)
class SignalRange:
    """In raw counts."""

    low: float = -inf
    high: float = inf
    named: frozenset[int] = frozenset()  # that the DBC's value table marks as no value
    indicators_from: float = inf

    def is_unavailable(self, raw: float) -> bool:
        return not isfinite(raw) or raw in self.named or raw >= self.indicators_from

    def holds(self, raw: float) -> bool:
        """To within one count."""
        return self.low - 1 < raw < self.high + 1


def bits_of(signal: Any) -> tuple[float, float]:
    if signal.is_float:
        return -3.4e38, 3.4e38
    low = -(2 ** (signal.length - 1)) if signal.is_signed else 0
    return low, low + 2**signal.length - 1


def counts(signal: Any, values: tuple[float, float]) -> tuple[float, float]:
    """A range in the signal's unit, as the counts within it."""
    low, high = sorted((value - signal.offset) / signal.scale for value in values)
    return (low, high) if signal.is_float else (ceil(low - 0.01), floor(high + 0.01))


def stated_range(signal: Any) -> tuple[float, float] | None:
    """DBC editors write [0|0] or [0|1] where nobody has given a range."""
    low, high = signal.minimum, signal.maximum
    if low is None or high is None or low >= high:
        return None
    return None if (low, high, signal.scale, signal.offset) == (0, 1, 1, 0) else (low, high)


def range_of(
    signal: Any, j1939: bool, stated: tuple[float, float] | None, valid: int | None = None
) -> SignalRange:
    """`valid` is a count that is a value, whatever the value table calls it."""
    least, most = bits_of(signal)
    low, high = counts(signal, stated) if stated else (least, most)
    labels = {raw: re.sub("[-_]", " ", str(label)) for raw, label in (signal.choices or {}).items()}
    named = {raw for raw, label in labels.items() if _NO_VALUE.search(label) and raw != valid}
    # Some files name a signed signal's values by their bit patterns.
    named |= {raw - 2**signal.length for raw in named if signal.is_signed and raw > most}
    indicators = inf
    if not (signal.is_signed or signal.is_float):
        top = (J1939_VALID + 1) << max(signal.length - 8, 0)
        if j1939 and signal.length % 8 == 0:
            indicators = min(max(top, high + 1 if stated else 0), most)
        elif high < most:  # all ones, which the stated range keeps clear of
            indicators = most
    low, high = max(low, least), min(high, most, indicators - 1)
    for _ in named:
        low, high = low + (low in named), high - (high in named)
    return SignalRange(low, high, frozenset(named), indicators)
