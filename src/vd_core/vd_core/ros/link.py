"""A ROS node whose messages are taken as bytes, when its loop asks for them."""

import importlib
import sys
import time
from collections.abc import Callable, Collection, Iterator
from functools import cache, partial
from itertools import islice
from threading import Thread
from typing import Any

import rclpy
from rclpy.callback_groups import CallbackGroup
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from std_srvs.srv import Trigger

from vd_core.engine.start_up import begin_start_up, end_start_up
from vd_core.engine.stopping import Stop
from vd_core.errors import InputError, RunError, VdError
from vd_core.ros import qos
from vd_core.ros.chores import Chores
from vd_core.ros.internals import Waiter, given_parameters
from vd_core.ros.internals import take as take
from vd_core.ros.parameter_files import command_line_sections, own_values, shared_keys

STOP_INTERVAL = 50_000_000  # ns; a wait looks for a stop signal this often
SOON, LATER = 0.0001, 0.005  # s after which a waiting thread takes Python from a running one


class StoppedError(Exception):
    """A signal asked the node to end."""


@cache
def message_class(type_name: str) -> Any:
    package, _, name = type_name.split("/")
    try:
        return getattr(importlib.import_module(f"{package}.msg"), name)
    except (ImportError, AttributeError):
        raise InputError(f"cannot import {type_name}; build {package} and source it") from None


def qos_profile(settings: qos.Qos) -> QoSProfile:
    return QoSProfile(
        depth=settings.depth,
        reliability=ReliabilityPolicy[settings.reliability.upper()],
        durability=DurabilityPolicy[settings.durability.upper()],
    )


class _Polled(CallbackGroup):  # type: ignore[misc]
    """Subscriptions that the executor leaves alone: a wake-up costs far more than a message."""

    def can_execute(self, entity: Any) -> bool:
        return False


def take_all(subscription: Any, most: int = 5000) -> Iterator[bytes]:
    return islice(iter(partial(take, subscription), None), most)


class Link:
    """The main thread steps and passes messages. Others answer services and do the chores."""

    def __init__(self, name: str, stop: Stop, arguments: list[str]) -> None:
        begin_start_up()
        self.node = rclpy.create_node(name, cli_args=["--ros-args", *arguments])
        self.stop, self.created = stop, time.monotonic()
        self.title = str(self.node.get_name())  # for the line with which a failure ends the process
        self.uses_sim_time = self.node.get_parameter("use_sim_time").value is True
        self.watches: list[Callable[[], None]] = []  # `check_stop` calls them, and they may raise
        self._steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._polled = _Polled()
        self._waiting = Waiter(self.node)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._closing, self._chores = False, Chores()
        self._services = Thread(target=self._serve, daemon=True)

    def sibling(self, name: str) -> "Link":
        """Another node in this process, on the same clock and in the same namespace."""
        words = ["-r", f"__node:={name}", "-r", f"__ns:={self.node.get_namespace()}"]
        other = Link(name, self.stop, [*words, "-p", f"use_sim_time:={self.uses_sim_time}"])
        other.created = self.created  # it is the process that discovers the others
        other._chores = self._chores
        return other

    def _serve(self) -> None:
        while not self._closing:
            self._executor.spin_once(timeout_sec=60.0)

    def start_services(self) -> None:
        end_start_up()
        sys.setswitchinterval(SOON)
        self._services.start()
        self._chores.start()

    def close(self) -> None:
        self._closing = True
        self._chores.end()
        if self._services.is_alive():
            self._executor.create_task(lambda: None)  # merely woken, it would wait on
            self._services.join(5.0)
        self.node.destroy_node()

    def overrides(self) -> dict[str, Any]:
        """The parameters that the command line or a launch file gave this node."""
        given = given_parameters(self.node)
        return {name: value for name, value in given.items() if name != "use_sim_time"}

    def own_overrides(self, known: Collection[str]) -> dict[str, Any]:
        """The same without the wildcard entries that resemble none of the `known` keys."""
        sections, name = command_line_sections(sys.argv), self.node.get_fully_qualified_name()
        if not any(section.node and section.applies_to(name) for section in sections):
            for other in (each for each in sections if each.node == self.node.get_name()):
                words = f"{other.place}: unused, as it is for {other.pattern} and this is {name}"
                self.node.get_logger().warning(words)
        return own_values(self.overrides(), shared_keys(sections, name), known)

    def publisher(self, topic: str, type_name: str, settings: qos.Qos = qos.PUBLISHER) -> Any:
        return self.node.create_publisher(message_class(type_name), topic, qos_profile(settings))

    def every(self, seconds: float, action: Callable[[], None]) -> None:
        """Have another thread do something at intervals, also while /clock stands still."""
        self._chores.add(seconds, action)

    def subscription(self, topic: str, type_name: str, settings: qos.Qos) -> Any:
        return self.node.create_subscription(
            message_class(type_name),
            topic,
            lambda _: None,
            qos_profile(settings),
            callback_group=self._polled,
            raw=True,
        )

    def service(self, name: str, action: Callable[[], str], under: str = "~/") -> None:
        """Offer a std_srvs/Trigger. `action` gives the reply, or raises VdError to refuse."""

        def answer(_: Any, response: Any) -> Any:
            try:
                response.message, response.success = action(), True
            except VdError as error:
                response.message = str(error)
                self.node.get_logger().warning(f"{name} refused: {error}")
            return response

        self.node.create_service(Trigger, f"{under}{name}", answer)

    def call(self, service: str, timeout: float = 10.0) -> str:
        """Give the reply of a std_srvs/Trigger, in a node that has not started its own services."""
        client = self.node.create_client(Trigger, service)
        deadline = time.monotonic() + timeout
        while not client.wait_for_service(STOP_INTERVAL / 1e9) and not self.stop:
            if time.monotonic() > deadline:
                raise RunError(f"no node offers {service} in this ROS domain and namespace")
        if self.stop:
            raise RunError(f"stopped before {service} was asked for")
        future = client.call_async(Trigger.Request())
        self._executor.spin_until_future_complete(future, timeout)
        if not (future.done() and future.result().success):
            raise RunError(
                future.result().message if future.done() else f"{service} gave no answer"
            )
        return str(future.result().message)

    def check_stop(self) -> None:
        if self.stop:
            raise StoppedError
        for watch in self.watches:
            watch()

    def receive(self, subscription: Any, timeout: float) -> bytes | None:
        """Wait for the next message; None after `timeout` seconds without one."""
        deadline = time.monotonic() + timeout
        while (data := take(subscription)) is None and time.monotonic() < deadline:
            self.check_stop()
            self._waiting.for_message(subscription, STOP_INTERVAL)
        return data

    def ticks(self, period: int) -> Iterator[tuple[int, int]]:
        """Wake on a ROS timer until stopped. Gives the periods gone by, and when the last was due.

        Times are in nanoseconds of the monotonic clock.
        """
        start, done = time.monotonic_ns(), 0
        timer = self.node.create_timer(period / 1e9, None, self._polled, self._steady)
        while not self.stop:
            self._chores.pause()
            sys.setswitchinterval(SOON)  # so that the loop gets its turn as soon as it wakes
            rung = self._waiting.for_timer(timer, STOP_INTERVAL)
            sys.setswitchinterval(LATER)  # and then keeps it
            if rung and (count := (time.monotonic_ns() - start) // period) > done:
                yield count - done, start + count * period
                done = count
