"""Which release this is."""

from functools import cache


@cache
def version() -> str:
    """pip installs the suite as one distribution, and colcon each package as its own."""
    from importlib.metadata import distributions  # here, since it is slow to import

    found = (each for name in ("vd", "vd_core") for each in distributions(name=name))
    return next((each.version for each in found), "unknown")
