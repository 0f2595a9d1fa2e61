"""The launch files and the `vd` command."""

import vd_core.compat  # noqa: F401
