"""A ROS node whose messages are taken as bytes, when its loop asks for them."""

import importlib
import sys
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import islice
from threading import Thread
from typing import Any

import rclpy
from rclpy.callback_groups import CallbackGroup
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.signals import SignalHandlerOptions
from std_srvs.srv import Trigger

from vd_core.engine.start_up import begin_start_up, end_start_up
from vd_core.engine.stopping import Stop
from vd_core.errors import InputError, VdError
from vd_core.ros import qos
from vd_core.ros.internals import Waiter, given_parameters
from vd_core.ros.internals import take as take

STOP_INTERVAL = 50_000_000  # ns; a wait looks for a stop signal this often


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
    """The main thread steps and passes messages. A second thread answers services."""

    def __init__(self, name: str, stop: Stop, arguments: list[str]) -> None:
        begin_start_up()
        self.node = rclpy.create_node(name, cli_args=["--ros-args", *arguments])
        self.stop = stop
        self._polled = _Polled()
        self._waiting = Waiter(self.node)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._closing = False
        self._services = Thread(target=self._serve, daemon=True)

    def _serve(self) -> None:
        while not self._closing:
            self._executor.spin_once(timeout_sec=1.0)

    def start_services(self) -> None:
        end_start_up()
        sys.setswitchinterval(0.0002)
        self._services.start()

    def close(self) -> None:
        self._closing = True
        if self._services.is_alive():
            self._executor.wake()
            self._services.join(5.0)
        self.node.destroy_node()

    def overrides(self) -> dict[str, Any]:
        """The parameters that the command line or a launch file gave this node."""
        given = given_parameters(self.node)
        return {name: value for name, value in given.items() if name != "use_sim_time"}

    def publisher(self, topic: str, type_name: str) -> Any:
        return self.node.create_publisher(
            message_class(type_name), topic, qos_profile(qos.PUBLISHER)
        )

    def subscription(self, topic: str, type_name: str, settings: qos.Qos) -> Any:
        return self.node.create_subscription(
            message_class(type_name),
            topic,
            lambda _: None,
            qos_profile(settings),
            callback_group=self._polled,
            raw=True,
        )

    def service(self, name: str, action: Callable[[], str]) -> None:
        """Offer a std_srvs/Trigger. `action` gives the reply, or raises VdError to refuse."""

        def answer(_: Any, response: Any) -> Any:
            try:
                response.message, response.success = action(), True
            except VdError as error:
                response.message = str(error)
            return response

        self.node.create_service(Trigger, f"~/{name}", answer)

    def check_stop(self) -> None:
        if self.stop:
            raise StoppedError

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
        steady, start, done = Clock(clock_type=ClockType.STEADY_TIME), time.monotonic_ns(), 0
        timer = self.node.create_timer(period / 1e9, None, self._polled, steady)
        while not self.stop:
            rung = self._waiting.for_timer(timer, STOP_INTERVAL)
            if rung and (count := (time.monotonic_ns() - start) // period) > done:
                yield count - done, start + count * period
                done = count


def run_node(name: str, body: Callable[[Link], int], namespace: str = "") -> int:
    """The life of a node's process: start ROS, run `body`, report a failure, and clean up."""
    with Stop(last=True) as stop:
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
        link = Link(name, stop, ["-r", f"__ns:={namespace}"] if namespace else [])
        try:
            return body(link)
        except StoppedError:
            return 0
        except (VdError, OSError) as error:
            print(f"{link.node.get_name()}: {error}", file=sys.stderr)
            return error.status if isinstance(error, VdError) else 1
        finally:
            link.close()
            rclpy.shutdown()
