"""Small numerical tools that step functions share."""

from collections.abc import Callable, Sequence
from math import cos, exp, sin

from vd_core.engine.lanes import any_of
from vd_core.records import Record, flat

GRAVITY = 9.81
"""In m/s^2."""

# Runge-Kutta methods. For each derivative: its weight, and how far it carries the next one's state.
CLASSICAL = ((1 / 6, 1 / 2), (1 / 3, 1 / 2), (1 / 3, 1.0), (1 / 6, 0.0))
THIRD_ORDER = ((1 / 4, 1 / 3), (0.0, 2 / 3), (3 / 4, 0.0))  # Heun's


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
    if any_of(abs(angle) > 0.125):
        return cos(angle), sin(angle)
    a = angle * angle
    cosine = 1 + a * (-1 / 2 + a * (1 / 24 + a * (-1 / 720 + a * (1 / 40320 - a * (1 / 3628800)))))
    return cosine, angle + angle * a * (-1 / 6 + a * (1 / 120 + a * (-1 / 5040 + a * (1 / 362880))))


def runge_kutta(
    method: tuple[tuple[float, float], ...],
    rates: Callable[..., None],
    given: tuple[object, ...],
    x: Record,
    slope: Record,
    work: Sequence[Record],
    dt: float,
) -> None:
    """Advance the record `x` by one step of a method, from the derivative that `slope` holds.

    `rates(*given, x, slope)` writes the derivative. `work` is two spare records of x's type.
    """
    now, rate, trial, total = flat(x), flat(slope), flat(work[0]), flat(work[1])
    for stage in range(len(method) - 1):
        weight, ahead = method[stage]
        for i in range(len(now)):
            total[i] = weight * rate[i] + (total[i] if stage else 0.0)
            trial[i] = now[i] + ahead * dt * rate[i]
        rates(*given, work[0], slope)
    for i in range(len(now)):
        value = now[i] + dt * (total[i] + method[-1][0] * rate[i])
        # A decaying state would reach the very slow subnormal numbers.
        now[i] = 0.0 if abs(value) < 1e-100 else value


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
    rates(*given, x, work[2])
    runge_kutta(CLASSICAL, rates, given, x, work[2], work, dt)
