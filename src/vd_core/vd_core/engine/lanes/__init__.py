"""Code that is written for one wheel, and compiled for all four at once.

In plain Python, `for wheel in each_wheel()` is a loop over four numbers. Compiled, its body runs
once, and whatever depends on `wheel` is a vector with a lane for each wheel. Such code is plain
arithmetic, with three rules. The compiler refuses code that breaks the first two.

- The wheels cannot part at an `if`. Choose with `where`, and skip work with `if any_of(...)`.
- A sum over the wheels is written `total += summed(value)`.
- A wheel may read what another wrote only in a later loop.

A function that keeps to these rules still serves a caller that gives it plain numbers.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np

Value = TypeVar("Value")
LANES = 4
WHEEL_FIELDS = tuple(f"wheel_{wheel}" for wheel in range(LANES))


def each_wheel() -> Iterable[int]:
    """FL, FR, RL and RR."""
    return range(LANES)


each_lane = each_wheel  # for any other four numbers in a row


def where(condition: Any, chosen: Value, otherwise: Value) -> Value:
    """One of two numbers or records. Both are worked out, so neither may divide by zero."""
    return chosen if condition else otherwise


def any_of(condition: Any) -> bool:
    """Whether it holds at any of the wheels that are being worked on."""
    return bool(condition)


def summed(value: float) -> float:
    """Over the wheels that are being worked on."""
    return value


def greatest(value: float) -> float:
    """Among the wheels that are being worked on."""
    return value


def one_by_one(function: Callable[..., Value], *arguments: Any) -> Value:
    """Call a function that branches or loops, for each wheel in turn."""
    return function(*arguments)


def _spaced(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """With room after each float for the same field of the other wheels."""
    if not dtype.fields:
        return dtype
    formats, offsets = zip(*(field[:2] for field in dtype.fields.values()), strict=True)
    spaced = [_spaced(each) for each in formats]
    layout = {"names": dtype.names, "formats": spaced, "offsets": [LANES * at for at in offsets]}
    return np.dtype((dtype.type, layout))


def side_by_side(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """Four records of floats, indexed by wheel, and interleaved so that each field is a vector."""
    offsets = [8 * wheel for wheel in range(LANES)]
    layout = {"names": WHEEL_FIELDS, "formats": [_spaced(dtype)] * LANES, "offsets": offsets}
    return np.dtype((dtype.type, layout))
