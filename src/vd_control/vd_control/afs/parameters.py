"""The settings of active front steering."""

from typing import Literal

from vd_control.afs.sources import SpeedRatio, YawFeedback
from vd_core.block import Parameters, period_setting
from vd_core.schema import Model, setting

Mode = Literal["angle_only", "variable_assist", "reference_model", "hybrid", "two_dof"]
Source = Literal["none", "pattern", "topic", "yaw_rate", "d_star", "ratio", "allocation"]


class Servo(Model):
    stiffness: float = setting(
        ..., "N m/rad", "Proportional gain of the position loop.", gt=0, le=1e5
    )
    damping: float = setting(
        ..., "N m s/rad", "Derivative gain of the position loop.", ge=0, le=1e3
    )


class AfsParameters(Parameters):
    period: float = period_setting(0.001)
    mode: Mode = setting("two_dof", "", "How the torque at the hand wheel is controlled.")
    source: Source = setting("pattern", "", "Where the added steering angle comes from.")
    pattern: int = setting(2, "", "Which test pattern `source: pattern` plays.", ge=1, le=6)
    start: float = setting(2.0, "s", "Time at which the test pattern begins.", ge=0)
    assist_law: Literal["exact", "printed"] = setting(
        "exact",
        "",
        "Law of variable assist: `exact` balances the load; `printed` is Aoki's eq 5.1.",
    )
    road_feel: float = setting(
        1.0, "1", "Share of the road's torque that the driver feels in `two_dof` mode.", ge=0, le=1
    )
    observer_bandwidth: float = setting(
        100.0, "rad/s", "Bandwidth of the road-torque observer.", gt=0
    )
    bandwidth: float = setting(
        80.0,
        "rad/s",
        "Bandwidth of the filter on the added angle. Test patterns bypass it.",
        gt=0,
        le=300,
    )
    angle_limit: float = setting(
        3.0, "rad", "Largest added angle. Test patterns ignore it.", gt=0, le=20
    )
    rate_limit: float = setting(
        6.0,
        "rad/s",
        "Largest rate of the added angle, so that the motors can follow. Test patterns ignore it.",
        gt=0,
        le=100,
    )
    ring_servo: Servo = Servo(stiffness=400, damping=2.5)
    main_servo: Servo = Servo(stiffness=2000, damping=20)
    feedback: YawFeedback = YawFeedback()
    ratio: SpeedRatio = SpeedRatio()
