"""A signal as it was a short while ago, for comparing commands with sensors that come late."""

from vd_core.records import Record


class Late(Record):
    """Three equal lags in a row, which unlike a queue suit any latency and any period."""

    first: float
    second: float
    value: float


def delay(own: Late, value: float, latency: float, dt: float) -> float:
    """Take the present value, and give the one of `latency` seconds ago."""
    share = dt / (dt + latency / 3.0)
    own.first += share * (value - own.first)
    own.second += share * (own.first - own.second)
    own.value += share * (own.second - own.value)
    return own.value


def mean_since(own: Late) -> float:
    """The signal's mean from then until now."""
    return (own.first + own.second + own.value) / 3.0
