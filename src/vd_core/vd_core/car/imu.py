"""Between the level frame of `state/chassis` and an IMU that is fixed to the body."""

from vd_core.numerics import GRAVITY
from vd_core.orientation import Vector as Vector


def to_body(ax: float, ay: float, az: float, roll: float, pitch: float) -> Vector:
    """What the accelerometers read, gravity included, for small angles."""
    up = az + GRAVITY
    return ax - pitch * up, ay + roll * up, up + pitch * ax - roll * ay


def to_level(x: float, y: float, z: float, roll: float, pitch: float) -> Vector:
    """The inverse of `to_body`."""
    up = (z - pitch * x + roll * y) / (1.0 + pitch * pitch + roll * roll)
    return x + pitch * up, y - roll * up, up - GRAVITY
