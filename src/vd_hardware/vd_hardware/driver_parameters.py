"""The CAN driver's parameters, which a launch checks before it starts anything."""

from vd_core.schema import setting
from vd_hardware.bus import BusSettings


class DriverParameters(BusSettings):
    map: str = setting("vd", "", "A built-in map or a YAML file.")
    dbc: str = setting("", "", "In place of the DBC file that the map names.")
    armed: bool = setting(False, "", "Send commands from the start.")
