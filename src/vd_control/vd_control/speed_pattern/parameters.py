"""The settings of the speed pattern."""

from typing import Literal

from vd_control.speed_pattern.tracker import Tracking
from vd_core.block import Parameters, period_setting
from vd_core.schema import Model, setting


class Emergency(Model):
    deceleration: float = setting(
        8.0, "m/s^2", "Deceleration limit in an emergency stop.", gt=0, le=100
    )
    jerk: float = setting(20.0, "m/s^3", "Jerk limit in an emergency stop.", gt=0, le=1e4)
    jerk_rate: float = setting(
        200.0, "m/s^4", "Jerk-rate limit in an emergency stop.", gt=0, le=1e6
    )


class PatternParameters(Parameters):
    period: float = period_setting(0.01)
    shape: Literal["pattern", "ramp"] = setting(
        "pattern", "", "`pattern` keeps to all three limits; `ramp` limits only the acceleration."
    )
    source: Literal["speed", "pedal"] = setting(
        "speed", "", "Which field of `request/speed` is followed."
    )
    acceleration_limit: float = setting(
        2.0, "m/s^2", "Largest planned acceleration or deceleration.", gt=0, le=100
    )
    jerk_limit: float = setting(1.0, "m/s^3", "Largest planned jerk, of either sign.", gt=0, le=1e4)
    jerk_rate_limit: float = setting(
        2.0,
        "m/s^4",
        "Largest planned rate of change of jerk (6 C in Saitoh and Hori's paper).",
        gt=0,
        le=1e6,
    )
    emergency: Emergency = Emergency()
    friction: float = setting(
        0.0,
        "1",
        "Tyre-road friction coefficient to plan with; 0 reads it from `state/wheels`.",
        ge=0,
        le=3,
    )
    friction_share: float = setting(
        0.8, "1", "Share of the friction that a plan may use.", gt=0, le=10
    )
    top_speed: float = setting(
        40.0, "m/s", "Speed up to which the accelerator pedal takes the car.", gt=0, le=300
    )
    leash: float = setting(
        0.5,
        "m/s",
        "How far the planned speed may be from the car's while the limiter or an actuator holds "
        "the car back.",
        gt=0,
    )
    tracking: Tracking = Tracking()
