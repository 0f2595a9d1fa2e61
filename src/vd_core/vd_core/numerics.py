"""Small numerical tools that step functions share."""

from collections.abc import Callable, Sequence
from math import cos, exp, sin

from vd_core.records import Record, flat

GRAVITY = 9.81
"""In m/s^2."""


def clip(value: float, low: float, high: float) -> float:
    """The value, kept from `low` to `high`."""
    return min(max(value, low), high)


def smoothstep(value: float, start: float, end: float) -> float:
    """0 up to `start`, 1 from `end`, and a cubic with level ends between."""
    x = clip((value - start) / (end - start), 0.0, 1.0)
    return x * x * (3.0 - 2.0 * x)


def lag_share(period: float, lag: float) -> float:
    """How much of the way to its input a first-order lag moves in one period."""
    return 1.0 - exp(-period / lag) if lag > 0.0 else 1.0


def cos_sin(angle: float) -> tuple[float, float]:
    """A small angle takes the series, which is as exact as the library and spares its call."""
    if abs(angle) > 0.125:
        return cos(angle), sin(angle)
    a = angle * angle
    cosine = 1 + a * (-1 / 2 + a * (1 / 24 + a * (-1 / 720 + a * (1 / 40320 - a * (1 / 3628800)))))
    return cosine, angle + angle * a * (-1 / 6 + a * (1 / 120 + a * (-1 / 5040 + a * (1 / 362880))))


def rk4(
    rates: Callable[..., None],
    given: tuple[object, ...],
    x: Record,
    work: Sequence[Record],
    dt: float,
) -> None:
    """Advance the record `x` by one classical Runge-Kutta step.

    `rates(*given, x, rate)` writes the derivative. `work` is three spare records of x's type.
    """
    now, trial, rate, total = flat(x), flat(work[0]), flat(work[1]), flat(work[2])
    for i in range(len(now)):
        trial[i] = now[i]
        total[i] = 0.0
    for weight, ahead in ((1.0, 0.5), (2.0, 0.5), (2.0, 1.0), (1.0, 0.0)):
        rates(*given, work[0], work[1])
        for i in range(len(now)):
            total[i] += weight * rate[i]
            trial[i] = now[i] + ahead * dt * rate[i]
    for i in range(len(now)):
        now[i] += dt / 6.0 * total[i]
        if abs(now[i]) < 1e-100:  # a decaying state would reach the very slow subnormal numbers
            now[i] = 0.0
