"""What a block is written with. The names in `__all__` are public, and no others of vd_core.

>>> from vd_core import Block, Messages, Parameters, Record, Vehicle, setting, topic
"""

from importlib import import_module
from typing import TYPE_CHECKING

from vd_core.compat import keep_released_paths

__all__ = [
    "GRAVITY",
    "Array",
    "Block",
    "InputError",
    "Messages",
    "Model",
    "Parameters",
    "PerAxle",
    "PerWheel",
    "Record",
    "Shape",
    "Vehicle",
    "axle_of",
    "clear",
    "clip",
    "copy",
    "drive_range",
    "lag_share",
    "load_vehicle",
    "msg",
    "period_setting",
    "radius_of",
    "setting",
    "side_of",
    "smoothstep",
    "static_load",
    "topic",
    "wheel_position",
    "yaw_of",
]

if TYPE_CHECKING:
    from vd_core import msg
    from vd_core.block import Block, Messages, Parameters, period_setting, topic
    from vd_core.car.driveline import drive_range
    from vd_core.errors import InputError
    from vd_core.numerics import GRAVITY, clip, lag_share, smoothstep
    from vd_core.orientation import yaw_of
    from vd_core.records import Array, PerAxle, PerWheel, Record, Shape, clear, copy
    from vd_core.schema import Model, setting
    from vd_core.vehicle import (
        Vehicle,
        axle_of,
        load_vehicle,
        radius_of,
        side_of,
        static_load,
        wheel_position,
    )
else:

    def __getattr__(name: str) -> object:
        """Imported on first use, so that `vd list` does not wait for NumPy."""
        if name == "msg":
            return import_module("vd_core.msg")
        homes = (
            "errors",
            "numerics",
            "records",
            "orientation",
            "schema",
            "vehicle",
            "block",
            "car.driveline",
        )
        for home in homes if name in __all__ else ():
            if name in vars(module := import_module(f"vd_core.{home}")):
                return vars(module)[name]
        raise AttributeError(f"module 'vd_core' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return __all__


keep_released_paths(__name__)
