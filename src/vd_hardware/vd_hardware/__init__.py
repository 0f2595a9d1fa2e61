"""Drivers that stand in for the simulated plant."""

import vd_core.compat  # noqa: F401
