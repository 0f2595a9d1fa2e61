"""Scenarios, launch files, runners, the recorder and the vd command."""

import vd_core.compat  # noqa: F401
