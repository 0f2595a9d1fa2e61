"""What motors and brakes make of their commands, by their models."""

from math import copysign

from vd_core.numerics import lag_share
from vd_core.records import PerWheel, Record


def follow(
    target: float, lag: float, rate: float, position: float, dt: float
) -> tuple[float, float]:
    """Where an actuator is after `dt`, and its mean on the way."""
    gap, share = target - position, lag_share(dt, lag)
    if abs(share * gap) > rate * dt:
        change = copysign(rate * dt, gap)
        return position + change, position + change / 2.0
    return position + share * gap, position + (1.0 - share * lag / dt) * gap


class Delivered(Record):
    """What motors and brakes give now, by their models."""

    drive: PerWheel
    brake: PerWheel
