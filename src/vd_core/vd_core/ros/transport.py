"""Keeps Fast DDS off shared memory.

A process that is killed or paused while it holds a lock there stops every other publisher for a
second or more, so the death of a recorder could take a car's controllers with it.
"""

from collections.abc import Mapping
from importlib.metadata import distributions
from pathlib import Path

PROFILE_SETTINGS = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
LOOPBACK, LOCKSTEP = (Path(__file__).with_name(f"{name}.xml") for name in ("loopback", "lockstep"))
IRON, KILTED = 4, 9  # their first versions of rclpy


def rclpy_version() -> int:
    """Its major number, or 0 if that is not known."""
    found = next(iter(distributions(name="rclpy")), None)
    return int(found.version.partition(".")[0]) if found else 0


def with_profile(path: Path) -> dict[str, str]:
    renamed = rclpy_version() >= KILTED  # it warns of the old name
    return dict.fromkeys(PROFILE_SETTINGS[renamed:], str(path))


def over_udp(environment: Mapping[str, str]) -> dict[str, str]:
    """The variables to add; none if the user has chosen a transport or a profile."""
    if any(map(environment.get, (*PROFILE_SETTINGS, "FASTDDS_BUILTIN_TRANSPORTS"))):
        return {}
    local = environment.get("ROS_AUTOMATIC_DISCOVERY_RANGE") == "LOCALHOST"
    if local and not environment.get("ROS_STATIC_PEERS"):  # ROS then picks the transports itself
        return with_profile(LOOPBACK)
    return {"FASTDDS_BUILTIN_TRANSPORTS": "UDPv4"}
