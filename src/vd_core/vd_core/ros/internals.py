"""Every use of rclpy that its public API does not cover. Look here first on a new distribution.

rclpy offers messages only through an executor's callbacks, which cost far more than the messages,
and it lists the undeclared parameters that a node was given nowhere.
"""

from typing import Any, NamedTuple

from rclpy.impl.implementation_singleton import rclpy_implementation

RosError: type[Exception] = rclpy_implementation.RCLError
UnknownArgumentsError: type[Exception] = rclpy_implementation.UnknownROSArgsError


class Arrival(NamedTuple):
    """The times are the middleware's, in nanoseconds of the system clock; 0 where it has none."""

    data: bytes
    sent: int
    received: int


def take(subscription: Any) -> bytes | None:
    """The oldest unread message, if there is one."""
    taken = subscription.handle.take_message(subscription.msg_type, True)
    return taken[0] if taken else None


def take_timed(subscription: Any) -> Arrival | None:
    if not (taken := subscription.handle.take_message(subscription.msg_type, True)):
        return None
    return Arrival(taken[0], taken[1]["source_timestamp"], taken[1]["received_timestamp"])


def given_parameters(node: Any) -> dict[str, Any]:
    return {name: given.value for name, given in node._parameter_overrides.items()}


class Waiter:
    """Sleeps on one subscription or timer, for at most so many nanoseconds."""

    def __init__(self, node: Any) -> None:
        self._set = rclpy_implementation.WaitSet(1, 0, 1, 0, 0, 0, node.context.handle)

    def for_message(self, subscription: Any, most: int) -> None:
        self._set.clear_entities()
        self._set.add_subscription(subscription.handle)
        self._set.wait(most)

    def for_timer(self, timer: Any, most: int) -> bool:
        """Whether it has rung."""
        self._set.clear_entities()
        self._set.add_timer(timer.handle)
        self._set.wait(most)
        if rung := bool(timer.is_ready()):
            timer.handle.call_timer()
        return rung
