"""The settings of driving by hand."""

from collections.abc import Mapping

from vd_core.block import Parameters, period_setting
from vd_core.errors import InputError
from vd_core.schema import Model, setting
from vd_hardware.teleop.ports import AXES, BUTTONS


class Joystick(Model):
    """The defaults suit an Xbox controller under ROS's `joy` node."""

    dead_man_button: int = setting(
        4, "", "Index of the button that must be held to drive.", ge=0, lt=BUTTONS
    )
    stop_button: int = setting(1, "", "Index of the emergency-stop button.", ge=0, lt=BUTTONS)
    speed_axis: int = setting(
        1, "", "Index of the speed axis; positive is forwards.", ge=0, lt=AXES
    )
    steering_axis: int = setting(
        3, "", "Index of the steering axis; positive is to the left.", ge=0, lt=AXES
    )
    dead_zone: float = setting(
        0.05, "1", "Stick travel around the centre that is ignored.", ge=0, le=0.5
    )


class TeleopParameters(Parameters):
    period: float = period_setting(0.01)
    input_timeout: float = setting(
        0.5,
        "s",
        "The dead-man timeout: a source that is silent for longer is dropped.",
        ge=0.002,
        le=60,
    )
    joystick: Joystick = Joystick()
    full_travel_speed: float = setting(
        10.0,
        "m/s",
        "Speed that the joystick or the keyboard asks for at full travel.",
        gt=0,
        le=300,
    )
    top_speed: float = setting(
        30.0, "m/s", "Limit on forward speed, for every source.", gt=0, le=300
    )
    reverse_speed: float = setting(
        2.0, "m/s", "Limit on reverse speed, for every source.", ge=0, le=30
    )
    acceleration: float = setting(
        2.0, "m/s^2", "Acceleration limit when there is no `speed_pattern`.", gt=0, le=100
    )
    deceleration: float = setting(
        3.0,
        "m/s^2",
        "Deceleration when a source asks for a lower speed, or when no source is active.",
        gt=0,
        le=100,
    )
    emergency_deceleration: float = setting(
        8.0,
        "m/s^2",
        "Deceleration with the stick fully back, and in an emergency stop without `speed_pattern`.",
        gt=0,
        le=100,
    )
    gain: float = setting(2.0, "1/s", "Acceleration for each m/s of speed error.", gt=0, le=50)
    steering_rate: float = setting(
        0.6, "rad/s", "Largest steering rate of the road wheels.", gt=0, le=100
    )

    def beside(self, others: Mapping[str, Parameters]) -> Parameters:
        for script in sorted({"driver", "steering_robot"} & others.keys()):
            raise InputError(f"teleop takes the {script}'s place; set nodes.{script} to null")
        return self
