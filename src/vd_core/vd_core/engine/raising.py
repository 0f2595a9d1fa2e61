"""Catches what a compiled step raises. As a C function, it can only hand that to Python's hook."""

import sys
import threading
from collections.abc import Callable
from typing import Any

from vd_core.errors import RunError


class StepError(RunError):
    def __init__(self, name: str, time: float, error: BaseException) -> None:
        super().__init__(f"{name} raised an exception at t = {time:g} s: {error!r:.500}")


class _Hook:
    def __init__(self, before: Callable[[Any], object]) -> None:
        self.before = before

    def __call__(self, unraisable: Any) -> None:
        catcher = getattr(_stepping, "catcher", None)
        if catcher and isinstance(unraisable.object, str) and "numba" in unraisable.object:
            catcher.error = unraisable.exc_value
            catcher.at_once()
        else:
            self.before(unraisable)


_stepping = threading.local()


class Catcher:
    """A context, after which `error` is what a step has raised in it, or None."""

    def __init__(self, at_once: Callable[[], object] = lambda: None) -> None:
        """`at_once` is called before the step returns."""
        self.at_once = at_once
        self.error: BaseException | None = None

    def __enter__(self) -> None:
        if not isinstance(sys.unraisablehook, _Hook):
            sys.unraisablehook = _Hook(sys.unraisablehook)
        self.error, _stepping.catcher = None, self

    def __exit__(self, *_: object) -> None:
        _stepping.catcher = None
