"""Roll, pitch and yaw from the quaternions of a recording."""

import numpy as np
from transforms3d.euler import quat2euler

from vd_analysis.signals import Signals
from vd_core.records import Array


def quaternions_at(signals: Signals, orientation: str, time: Array) -> Array:
    """A row of w, x, y and z for each time, from a field such as `imu.orientation`."""
    return np.column_stack([signals[f"{orientation}.{axis}"].at(time) for axis in "wxyz"])


def angles_of(quaternions: Array) -> Array:
    """A row of roll, pitch and yaw, in rad, for each. A quaternion need not have length 1."""
    angles = (quat2euler(row.tolist()) for row in quaternions)
    return np.fromiter(angles, np.dtype((float, 3)), len(quaternions))
