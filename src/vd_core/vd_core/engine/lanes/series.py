"""Elementary functions without branches or tables, so that they work on four lanes at once.

The C library's take one number at a time. These agree with it to about 1e-15.
"""

import math

from vd_core.engine.lanes import any_of, one_by_one, where

TERMS = 12
SINE = tuple((-1) ** (n + 1) / math.factorial(2 * n + 3) for n in range(TERMS))
COSINE = tuple((-1) ** (n + 1) / math.factorial(2 * n + 2) for n in range(TERMS))
EXPONENTIAL = tuple(1 / math.factorial(n + 1) for n in range(TERMS))
# Taylor's series of (atan(u) - u) / u^3 in u^2, economised by Chebyshev's up to u = tan(pi / 8).
ARCTANGENT = (
    -0.3333333333333333,
    0.1999999999999981,
    -0.14285714285661094,
    0.11111111105269593,
    -0.09090908758775827,
    0.07692296517303976,
    -0.06666427278780239,
    0.05878954854801641,
    -0.05230633784275726,
    0.04552367231875368,
    -0.03458942456554059,
    0.016305609739836996,
)
EIGHTH = math.tan(math.pi / 8)
ROUNDING = 1.5 * 2.0**52  # a sum with this has no bits left for a fraction
PI_HEAD = round(math.pi * 2**24) / 2**24  # so short that its whole multiples are exact
PI_TAIL = math.sin(PI_HEAD)  # the rest of pi


def polynomial(c: tuple[float, ...], x: float) -> float:
    """Of twelve terms, by Estrin's scheme, whose products need not wait for each other."""
    x2 = x * x
    x4 = x2 * x2
    low = (c[0] + c[1] * x) + (c[2] + c[3] * x) * x2
    middle = (c[4] + c[5] * x) + (c[6] + c[7] * x) * x2
    high = (c[8] + c[9] * x) + (c[10] + c[11] * x) * x2
    return low + middle * x4 + high * (x4 * x4)


def folded(x: float) -> tuple[float, float]:
    """An angle less its nearest multiple of pi, and -1 if that multiple is odd, or else 1."""
    turns = (x * (1.0 / math.pi) + ROUNDING) - ROUNDING
    odd = turns - 2.0 * ((0.5 * turns + ROUNDING) - ROUNDING)
    return (x - turns * PI_HEAD) - turns * PI_TAIL, 1.0 - 2.0 * abs(odd)


def sin(x: float) -> float:
    angle, sign = folded(x)
    square = angle * angle
    return sign * (angle + angle * square * polynomial(SINE, square))


def cos(x: float) -> float:
    angle, sign = folded(x)
    square = angle * angle
    return sign * (1.0 + square * polynomial(COSINE, square))


def tan(x: float) -> float:
    return math.sin(x) / math.cos(x)


def atan(x: float) -> float:
    """Measured from the nearest of 0, 45 and 90 degrees."""
    size = abs(x)
    flat, steep = size < EIGHTH, size > 1.0 / EIGHTH
    rise = where(flat, size, where(steep, -1.0, size - 1.0))
    u = rise / where(flat, 1.0, where(steep, size, size + 1.0))
    nearest, square = where(flat, 0.0, where(steep, math.pi / 2, math.pi / 4)), u * u
    return math.copysign(nearest + u + u * square * polynomial(ARCTANGENT, square), x)


def library_exp(x: float) -> float:
    return math.exp(x)


def exp(x: float) -> float:
    """The fourth power of the series at a quarter of x. A large x is left to the library."""
    if any_of(abs(x) > 1.0):
        return one_by_one(library_exp, x)
    root = 1.0 + 0.25 * x * polynomial(EXPONENTIAL, 0.25 * x)
    return (root * root) * (root * root)
