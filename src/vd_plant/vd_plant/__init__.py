"""The simulated vehicle and its driver."""

import vd_core.compat  # noqa: F401
