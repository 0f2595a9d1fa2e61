"""How the direct loop calls a step that it knows only by its place in a table."""

from typing import Any


def call_step(steps: Any, index: int, time: float) -> None:
    """Call one of several steps. Compiled, `steps` is the table of their `addresses`."""
    steps[index](time)
