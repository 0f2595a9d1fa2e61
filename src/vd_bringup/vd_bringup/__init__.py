"""The launch files and the `vd` command."""

from vd_core.compat import keep_released_paths

keep_released_paths(__name__)
