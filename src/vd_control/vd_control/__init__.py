"""Vehicle motion controllers."""

from vd_core.compat import keep_released_paths

keep_released_paths(__name__)
