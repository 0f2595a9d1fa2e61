"""The Python API: run, analyse, sweep and tune scenarios from a notebook or a test.

>>> import vd
>>> result = vd.run("braking_step_240", {"chassis_lq.mode": "xyz"})
>>> result.verdict
'pass'
>>> result.metrics["yaw_overshoot_pct"] < 20
True

The names in `__all__` are public, and so are those of `vd_core`, with which blocks are written.
"""

from vd._results import Result
from vd._runs import analyze, run
from vd._sweeps import Case, Sweep, open_sweep, sweep
from vd._tunings import Tuning, resume_tuning, tune
from vd._vehicles import data_sheet
from vd_analysis.signals import MissingSignalError, Signal
from vd_analysis.verdict import Check
from vd_core.errors import InputError, RunError, VdError
from vd_studies.data_sheet.sheet import DataSheet

__all__ = [
    "Case",
    "Check",
    "DataSheet",
    "InputError",
    "MissingSignalError",
    "Result",
    "RunError",
    "Signal",
    "Sweep",
    "Tuning",
    "VdError",
    "analyze",
    "data_sheet",
    "open_sweep",
    "resume_tuning",
    "run",
    "sweep",
    "tune",
]
