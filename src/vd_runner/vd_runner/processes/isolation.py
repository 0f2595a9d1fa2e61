"""Keeps ROS traffic on this machine, whatever the distribution and the user's own settings."""

from collections.abc import Mapping

from vd_core.errors import InputError
from vd_core.ros.transport import LOCKSTEP, LOOPBACK, PROFILE_SETTINGS, over_udp, with_profile

# Each of these can name other hosts, and the middleware then contacts them despite the range.
PEER_SETTINGS = (
    "ROS_DISCOVERY_SERVER",
    *PROFILE_SETTINGS,
    "FASTDDS_BUILTIN_TRANSPORTS",
    "FASTDDS_ENVIRONMENT_FILE",
    "ROS2_EASY_MODE",
    "CYCLONEDDS_URI",
)
CONFINABLE = ("", "rmw_fastrtps_cpp", "rmw_fastrtps_dynamic_cpp", "rmw_cyclonedds_cpp")


def discovery(network: bool = False) -> dict[str, str]:
    """The environment that keeps ROS traffic on this machine, unless asked to join the network.

    Humble reads only ROS_LOCALHOST_ONLY, Kilted only the range, and Jazzy both.
    """
    if network:
        return {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET", "ROS_LOCALHOST_ONLY": "0"}
    return {
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
        "ROS_STATIC_PEERS": "",
        "ROS_LOCALHOST_ONLY": "1",
        "SKIP_DEFAULT_XML_FILE": "1",  # Fast DDS would read a profile in the working folder
    }


def confined(
    environment: Mapping[str, str], network: bool = False, realtime: bool = True
) -> dict[str, str]:
    """A whole environment with those settings, and with none that undoes them.

    Lockstep keeps shared memory, which is faster, since a death ends such a run anyway.
    """
    middleware = environment.get("RMW_IMPLEMENTATION", "")
    if not network and middleware not in CONFINABLE:
        raise InputError(
            f"RMW_IMPLEMENTATION: vd cannot keep {middleware} on this machine; unset it, or "
            "accept that with --network or network:=true"
        )
    kept = discovery(network) | {
        name: value
        for name, value in environment.items()
        if name not in discovery(network)
        and value not in (str(LOOPBACK), str(LOCKSTEP))
        and (network or name not in PEER_SETTINGS)
    }
    if realtime:
        return over_udp(kept) | kept
    profile = {} if network else with_profile(LOCKSTEP)
    return {"FASTDDS_BUILTIN_TRANSPORTS": "DEFAULT"} | profile | kept
