"""Block contract, file schemas, vehicle description and the generic node host."""

from vd_core import compat  # noqa: F401
