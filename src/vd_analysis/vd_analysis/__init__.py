"""From recorded signals to metrics, verdicts and a report.

>>> from vd_analysis import load, table
>>> run = load("runs/my_run")
>>> columns = table(run, "state/chassis", rate=100)
"""

from importlib import import_module
from typing import Any

from vd_core.compat import keep_released_paths

_HOMES = {"load": "loading", "table": "export", "assess": "verdict"}
__all__ = ["assess", "load", "table"]


def __getattr__(name: str) -> Any:
    """Imported on first use, so that a run does not pay for the readers."""
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


keep_released_paths(__name__)
