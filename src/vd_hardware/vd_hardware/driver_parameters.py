"""The CAN driver's parameters, which a launch checks before it starts anything."""

from vd_core.schema import setting
from vd_hardware.bus import BusSettings


class DriverParameters(BusSettings):
    map: str = setting("vd", "", "The CAN map: a built-in name or a YAML file.")
    dbc: str = setting("", "", "A DBC file that overrides the one named in the CAN map.")
    armed: bool = setting(False, "", "Start armed, and so send commands at once.")
