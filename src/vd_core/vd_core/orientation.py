"""Quaternions and angles inside a compiled step, which cannot call transforms3d.

The angles are roll, pitch and yaw about the fixed axes, as in transforms3d's `sxyz`.
"""

from math import asin, atan2

from vd_core.msg import Quaternion
from vd_core.numerics import clip, cos_sin

Vector = tuple[float, float, float]


def yaw_of(turn: Quaternion) -> float:
    """The yaw of a message's quaternion, in rad from -pi to pi."""
    return atan2(2.0 * (turn.w * turn.z + turn.x * turn.y), 1.0 - 2.0 * (turn.y**2 + turn.z**2))


def set_angles(turn: Quaternion, roll: float, pitch: float, yaw: float) -> None:
    cr, sr = cos_sin(roll / 2)
    cp, sp = cos_sin(pitch / 2)
    cy, sy = cos_sin(yaw / 2)
    turn.w = cr * cp * cy + sr * sp * sy
    turn.x = sr * cp * cy - cr * sp * sy
    turn.y = cr * sp * cy + sr * cp * sy
    turn.z = cr * cp * sy - sr * sp * cy


def tilt_of(turn: Quaternion) -> tuple[float, float]:
    """Its roll and pitch, in rad."""
    roll = atan2(2.0 * (turn.w * turn.x + turn.y * turn.z), 1.0 - 2.0 * (turn.x**2 + turn.y**2))
    return roll, asin(clip(2.0 * (turn.w * turn.y - turn.z * turn.x), -1.0, 1.0))


def into_body(level: Vector, roll: float, pitch: float) -> Vector:
    """A vector of the level frame, which only yaws with the car, in the axes of the body."""
    (cr, sr), (cp, sp), (x, y, z) = cos_sin(roll), cos_sin(pitch), level
    up = sp * x + cp * z
    return cp * x - sp * z, cr * y + sr * up, cr * up - sr * y


def out_of_body(body: Vector, roll: float, pitch: float) -> Vector:
    """The inverse of `into_body`."""
    (cr, sr), (cp, sp), (x, y, z) = cos_sin(roll), cos_sin(pitch), body
    up = sr * y + cr * z
    return cp * x + sp * up, cr * y - sr * z, cp * up - sp * x


def body_rates(rates: Vector, roll: float, pitch: float) -> Vector:
    """The angular velocity in the axes of the body, from the rates of roll, pitch and yaw."""
    x, y, z = into_body((0.0, rates[1], rates[2]), roll, pitch)
    return rates[0] + x, y, z
