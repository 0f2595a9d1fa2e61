"""Quaternions and angles inside a compiled step, which cannot call transforms3d.

The angles are roll, pitch and yaw about the fixed axes, as in transforms3d's `sxyz`.
"""

from math import atan2

from vd_core.msg import Quaternion
from vd_core.numerics import cos_sin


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
