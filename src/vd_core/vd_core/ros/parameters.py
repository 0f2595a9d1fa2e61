"""A block's parameters as ROS parameters."""

import json
import sys
from collections.abc import Callable
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo
from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.parameter import Parameter
from std_msgs.msg import String

from vd_core.engine.instance import Instance
from vd_core.errors import InputError
from vd_core.ros.link import Link
from vd_core.ros.parameter_files import OF_EVERY_NODE, to_ros
from vd_core.ros.parameter_files import with_changes as with_changes
from vd_core.schema import Model, leaves, unit_of

FIXED = ("period", "input_timeout")  # timers and guards are made once
IN_FORCE_TOPIC, IN_FORCE_TYPE = "run/parameters", "std_msgs/msg/String"
_LIMITS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


def describe(field: FieldInfo, value: Any, read_only: bool) -> Any:
    """With dynamic typing, so that 50 does for 50.0."""
    unit = f" [{unit_of(field)}]" if unit_of(field) else ""
    limits = {k: getattr(rule, k) for rule in field.metadata for k in _LIMITS if hasattr(rule, k)}
    words = [f"{_LIMITS[kind]} {limit:g}" for kind, limit in limits.items()]
    if get_origin(field.annotation) is Literal:
        words.append(f"one of: {', '.join(map(json.dumps, get_args(field.annotation)))}")
    descriptor = ParameterDescriptor(
        description=f"{field.description or ''}{unit}",
        additional_constraints="; ".join(words),
        dynamic_typing=True,
        read_only=read_only,
    )
    most = sys.float_info.max if isinstance(value, float) else sys.maxsize
    low, high = limits.get("ge", limits.get("gt", -most)), limits.get("le", limits.get("lt", most))
    if limits and isinstance(value, float):
        span = FloatingPointRange(from_value=float(low), to_value=float(high))
        descriptor.floating_point_range = [span]
    elif limits and isinstance(value, int):
        descriptor.integer_range = [IntegerRange(from_value=int(low), to_value=int(high), step=1)]
    return descriptor


def declare(node: Any, settings: Model, changeable: bool = False) -> None:
    for name, field, value in leaves(settings):
        descriptor = describe(field, value, read_only=name in FIXED or not changeable)
        node.declare_parameter(name, to_ros(value), descriptor, ignore_override=True)


def _is_in_force(node: Any, parameter: Any) -> bool:
    """As those are that a node's own dump gives for its read-only parameters."""
    fixed = node.has_parameter(parameter.name) and node.describe_parameter(parameter.name).read_only
    return bool(fixed and node.get_parameter(parameter.name).value == parameter.value)


def _as_declared(node: Any, parameter: Any) -> Any:
    was = node.get_parameter_or(parameter.name).value
    whole = type(parameter.value) is int and isinstance(was, float)
    return Parameter(parameter.name, value=float(parameter.value)) if whole else parameter


def offer(
    node: Any, instance: Instance, vehicle: str = "", changed: Callable[[], None] = lambda: None
) -> None:
    """Declare the parameters, and let them change while the node runs."""
    set_atomically = node.set_parameters_atomically

    def wanted(requested: list[Any]) -> Any:
        changes = {given.name: given.value for given in requested}
        if changes.get("use_sim_time", (was := node.get_parameter("use_sim_time").value)) != was:
            raise InputError("use_sim_time: start the node again to change its clock")
        own = {k: v for k, v in changes.items() if k not in (*OF_EVERY_NODE, "vehicle")}
        current = instance.parameters
        return with_changes(type(current), current.model_dump(mode="json"), own, node.get_name())

    def refusal(action: Callable[[], object]) -> Any:
        try:
            action()
        except InputError as error:
            node.get_logger().warning(f"refused: {error}", throttle_duration_sec=1.0)
            return SetParametersResult(successful=False, reason=str(error))
        return None

    def change(requested: list[Any]) -> Any:
        if refused := refusal(lambda: instance.reconfigure(wanted(requested))):
            return refused
        node.get_logger().info(", ".join(f"{p.name} is now {p.value}"[:200] for p in requested))
        changed()
        return SetParametersResult(successful=True)

    def set_kindly(asked: list[Any]) -> Any:
        """rclpy checks a range before it asks `change`, and refuses what would change nothing."""
        if refused := refusal(lambda: wanted(asked)):
            return refused
        news = [each for each in asked if not _is_in_force(node, each)]
        return (
            set_atomically([_as_declared(node, each) for each in news])
            if news
            else SetParametersResult(successful=True)
        )

    words = "The car that the node was set up for: a built-in name or a file."
    descriptor = ParameterDescriptor(description=words, read_only=True)
    node.declare_parameter("vehicle", vehicle, descriptor, ignore_override=True)
    declare(node, instance.parameters, changeable=True)
    node.add_on_set_parameters_callback(change)
    node.set_parameters_atomically = set_kindly


def announcer(link: Link, instance: Instance) -> Callable[[], None]:
    """A function that tells the recorder which parameters are in force."""
    publisher = link.publisher(IN_FORCE_TOPIC, IN_FORCE_TYPE)

    def announce() -> None:
        values = {name: value for name, _, value in leaves(instance.parameters)}
        publisher.publish(String(data=json.dumps({link.node.get_name(): values})))

    return announce
