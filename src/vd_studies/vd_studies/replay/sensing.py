"""A calibration at work: from logged steering to the car's, and from its motion to readings."""

from collections.abc import Callable
from math import cos, sin

import numpy as np

from vd_analysis.signals import Signal
from vd_core.car.calibration import Calibration
from vd_core.car.driveline import CREEP_SPEED
from vd_core.records import Array
from vd_core.vehicle import Vehicle

Motion = Callable[[str], Signal]
"""Gives a field of `state/chassis`."""

YAW_WINDOW = 0.04  # s over which the yaw rate is differentiated


def true_steering(logged: Signal, car: Vehicle) -> Signal:
    """Both are angles of the pinion."""
    known = car.calibration
    centred = logged.value - known.steering_offset * car.steering.ratio
    return Signal(logged.time + known.steering_delay, known.steering_gain * centred)


def reading(field: str, time: Array, motion: Motion, known: Calibration) -> Array:
    """What the log would hold of a field at these times, had the car moved so."""
    cosine, sine = cos(known.sensor_heading), sin(known.sensor_heading)
    if field == "yaw_rate":
        return motion(field).at(time - known.yaw_rate_delay) + known.yaw_rate_bias
    if field == "side_slip":
        ahead = motion("vx").at(time)
        left = motion("vy").at(time) + known.sensor_position * motion("yaw_rate").at(time)
        along = np.maximum(np.abs(cosine * ahead + sine * left), CREEP_SPEED)
        return np.asarray(np.arctan2(cosine * left - sine * ahead, along))
    if field == "ay":
        swing = known.sensor_position * motion("yaw_rate").rate(YAW_WINDOW).at(time)
        return cosine * (motion("ay").at(time) + swing) - sine * motion("ax").at(time)
    return motion(field).at(time)


def calibration_notes(known: Calibration) -> list[str]:
    values = known.model_dump(exclude_defaults=True)
    listed = ", ".join(f"{key} {value:g}" for key, value in values.items())
    note = f"The vehicle's calibration is applied: {listed}. --no-calibration leaves it out."
    return [note] if values else []
