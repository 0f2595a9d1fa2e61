"""What the teleop node reads and writes. ROS's own messages become rows like the suite's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, cast

import numpy as np

from vd_core.block import Messages, topic
from vd_core.msg import SpeedRequest
from vd_core.ports import Port
from vd_core.records import Array, MessageRecord, Shape
from vd_core.ros.messages import NANOSECONDS, Column, Layout, learn_type, typestore
from vd_core.topics import TOPICS

AXES, BUTTONS = 16, 32
KEYBOARD, JOY = "keyboard", "sensor_msgs/msg/Joy"


class Joy(MessageRecord):
    axes: Annotated[Array, Shape(AXES)]
    buttons: Annotated[Array, Shape(BUTTONS)]


class Twist(MessageRecord):
    speed: float
    yaw_rate: float


class Ackermann(MessageRecord):
    speed: float
    steering_angle: float
    acceleration: float
    jerk: float


def _padded(values: Sequence[float], size: int) -> list[float]:
    return [*values[:size], *[0.0] * (size - len(values))]


def _joy(message: Any) -> list[float]:
    return _padded(message.axes, AXES) + _padded(message.buttons, BUTTONS)


def _twist(message: Any) -> list[float]:
    twist = getattr(message, "twist", message)
    return [twist.linear.x, twist.angular.z]


def _ackermann(message: Any) -> list[float]:
    return [getattr(message.drive, name) for name in Ackermann.__annotations__]


@dataclass(frozen=True, eq=False)
class ForeignLayout(Layout):
    """Of a message that is more than a header and float64 values."""

    pick: Callable[[Any], list[float]]

    def decode(self, data: bytes) -> tuple[int, Array]:
        learn_type(self.type_name)
        try:
            message = typestore().deserialize_cdr(data, self.type_name)
        except Exception as error:  # the generated code fails in many ways
            raise ValueError(error) from None
        # A joystick counts from its arrival: its stop button must work whatever its clock says.
        stamp = (
            message.header.stamp if hasattr(message, "header") and self.type_name != JOY else None
        )
        return stamp.sec * NANOSECONDS + stamp.nanosec if stamp else 0, np.array(
            self.pick(message), float
        )


@dataclass(frozen=True, kw_only=True)
class ForeignPort(Port):
    record: type[MessageRecord]
    pick: Callable[[Any], list[float]]

    @cached_property
    def layout(self) -> Layout:
        fields: list[tuple[Any, ...]] = [(name, np.float64) for name in self.record.__annotations__]
        columns = [Column(name, low=-300, high=300) for name in self.record.__annotations__]
        if self.record is Joy:
            fields = [("axes", np.float64, (AXES,)), ("buttons", np.float64, (BUTTONS,))]
            columns = [Column(f"axes[{index}]", low=-1.1, high=1.1) for index in range(AXES)]
            columns += [Column(f"buttons[{index}]") for index in range(BUTTONS)]
        return ForeignLayout(self.type_name, fields, columns, (), self.pick)


def _foreign(name: str, type_name: str, record: type[MessageRecord]) -> Any:
    pick = {Joy: _joy, Twist: _twist, Ackermann: _ackermann}[record]
    return ForeignPort(
        name,
        type_name,
        optional=True,
        sporadic=True,
        latching=AXES if record is Joy else None,
        record=record,
        pick=pick,
    )


class Inputs(Messages):
    chassis = topic("state/chassis")
    steering = topic("state/steering", optional=True)
    joy: Joy = _foreign("joy", JOY, Joy)
    keyboard: Joy = _foreign(KEYBOARD, JOY, Joy)
    ackermann: Ackermann = _foreign(
        "ackermann_cmd", "ackermann_msgs/msg/AckermannDriveStamped", Ackermann
    )
    twist: Twist = _foreign("cmd_vel", "geometry_msgs/msg/Twist", Twist)
    stamped: Twist = _foreign("cmd_vel_stamped", "geometry_msgs/msg/TwistStamped", Twist)
    request = topic("request/speed", optional=True)


class Outputs(Messages):
    steer = topic("command/steer")
    wheels = topic("command/wheels")
    request = cast(
        SpeedRequest, Port("request/speed", TOPICS["request/speed"], False, private=True)
    )
