"""Keeps the garbage collector away from what a process of the suite builds as it starts.

Start-up makes several hundred thousand objects, most of them numba's, and all of them stay. Looking
at them again and again would take a quarter of that time, and later make a node miss deadlines.
"""

import gc

_USUAL, _RARELY = gc.get_threshold(), 100_000  # objects between collections


def begin_start_up() -> None:
    gc.set_threshold(_RARELY)


def end_start_up() -> None:
    """Does nothing in somebody else's program, where start-up was never begun."""
    if gc.get_threshold()[0] == _RARELY:
        gc.freeze()
        gc.set_threshold(*_USUAL)
