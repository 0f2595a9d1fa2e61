"""The life of a node's process: starting ROS, reporting a failure, and cleaning up."""

import os
import sys
from collections.abc import Callable
from contextlib import ExitStack

import rclpy
from rclpy.logging import LoggingSeverity, set_logger_level
from rclpy.signals import SignalHandlerOptions

from vd_core.engine.stopping import Stop, follow_launcher
from vd_core.errors import InputError, VdError
from vd_core.files.streams import guard_streams
from vd_core.ros.internals import RosError, UnknownArgumentsError
from vd_core.ros.link import Link, StoppedError
from vd_core.ros.transport import over_udp


def _start_ros() -> None:
    """Jazzy would warn of ROS_LOCALHOST_ONLY, which is set for the sake of other distributions."""
    os.environ.update(over_udp(os.environ))
    set_logger_level("rcl", LoggingSeverity.ERROR)
    try:
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    except (RosError, UnknownArgumentsError) as error:
        raise InputError(f"ROS cannot start: {str(error).partition(', at /')[0]}") from None
    set_logger_level("rcl", LoggingSeverity.UNSET)


def run_node(name: str, body: Callable[[Link], int], namespace: str = "") -> int:
    """Gives the exit status."""
    with Stop(last=True) as stop, ExitStack() as cleanup:
        guard_streams()
        follow_launcher()
        link = None
        try:
            _start_ros()
            cleanup.callback(rclpy.shutdown)
            link = Link(name, stop, ["-r", f"__ns:={namespace}"] if namespace else [])
            cleanup.callback(link.close)
            return body(link)
        except StoppedError:
            return 0
        except (VdError, OSError) as error:
            print(f"{link.title if link else name}: {error}", file=sys.stderr)
            return error.status if isinstance(error, VdError) else 1
