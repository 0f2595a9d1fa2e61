"""A ROS node whose messages are taken as bytes, when its loop asks for them."""

import importlib
import sys
import time
from collections.abc import Callable
from functools import cache
from typing import Any

import rclpy
from rclpy.callback_groups import CallbackGroup
from rclpy.executors import SingleThreadedExecutor
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.signals import SignalHandlerOptions

from vd_core import qos
from vd_core.errors import InputError, VdError
from vd_core.stopping import Stop

SERVICE_INTERVAL = 0.05  # s; services are answered at least this often


class StoppedError(Exception):
    """A signal asked the node to end."""


@cache
def message_class(type_name: str) -> Any:
    package, _, name = type_name.split("/")
    try:
        return getattr(importlib.import_module(f"{package}.msg"), name)
    except (ImportError, AttributeError):
        raise InputError(f"cannot import {type_name}; build {package} and source it") from None


def _profile(settings: qos.Qos) -> QoSProfile:
    return QoSProfile(
        depth=settings.depth,
        reliability=ReliabilityPolicy[settings.reliability.upper()],
        durability=DurabilityPolicy[settings.durability.upper()],
    )


class _Polled(CallbackGroup):  # type: ignore[misc]
    """Subscriptions that the executor leaves alone: a wake-up costs far more than a message."""

    def can_execute(self, entity: Any) -> bool:
        return False


def take(subscription: Any) -> bytes | None:
    """The oldest unread message, if there is one."""
    taken = subscription.handle.take_message(subscription.msg_type, True)
    return taken[0] if taken else None


class Link:
    def __init__(self, name: str, stop: Stop) -> None:
        self.node = rclpy.create_node(name)
        self.stop = stop
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self._polled = _Polled()
        self._waiting = rclpy_implementation.WaitSet(1, 0, 0, 0, 0, 0, self.node.context.handle)
        self._next_service = 0.0

    def overrides(self) -> dict[str, Any]:
        """The parameters that the command line or a launch file gave this node."""
        given = self.node._parameter_overrides  # rclpy lists undeclared ones nowhere else
        return {name: parameter.value for name, parameter in given.items()}

    def publisher(self, topic: str, type_name: str) -> Any:
        return self.node.create_publisher(message_class(type_name), topic, _profile(qos.PUBLISHER))

    def subscription(self, topic: str, type_name: str, settings: qos.Qos) -> Any:
        return self.node.create_subscription(
            message_class(type_name),
            topic,
            lambda _: None,
            _profile(settings),
            callback_group=self._polled,
            raw=True,
        )

    def serve(self) -> None:
        """Answer services if it is time to, and raise StoppedError if the node is to end."""
        if self.stop:
            raise StoppedError
        if (now := time.monotonic()) >= self._next_service:
            self._next_service = now + SERVICE_INTERVAL
            self.executor.spin_once(timeout_sec=0)

    def receive(self, subscription: Any, timeout: float) -> bytes | None:
        """Wait for the next message; None after `timeout` seconds without one."""
        deadline = time.monotonic() + timeout
        while (data := take(subscription)) is None and time.monotonic() < deadline:
            self.serve()
            self._waiting.clear_entities()
            self._waiting.add_subscription(subscription.handle)
            self._waiting.wait(round(SERVICE_INTERVAL * 1e9))
        return data


def run_node(name: str, body: Callable[[Link], int]) -> int:
    """The life of a node's process: start ROS, run `body`, report a failure, and clean up."""
    with Stop(last=True) as stop:
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
        link = Link(name, stop)
        try:
            return body(link)
        except StoppedError:
            return 0
        except VdError as error:
            print(f"{link.node.get_name()}: {error}", file=sys.stderr)
            return error.status
        finally:
            link.node.destroy_node()
            rclpy.shutdown()
