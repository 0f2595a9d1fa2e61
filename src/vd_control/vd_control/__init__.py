"""Vehicle motion controllers."""

import vd_core.compat  # noqa: F401
