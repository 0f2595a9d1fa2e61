"""How the direct loop reaches the steps and the arrays that it knows only by address."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def call_step(steps: Any, index: int, time: float) -> None:
    """Call one of several steps. Compiled, `steps` is the table of their `addresses`."""
    steps[index](time)


def array_at(address: int, shape: Any, dtype: np.dtype[Any]) -> NDArray[Any]:
    """For compiled code alone, which is handed records and so gets arrays by their address."""
    raise TypeError("only compiled code can view an address")
