"""`odom` against the derivative of its own pose, as REP 105 and nav_msgs define it."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from helpers import run, values


def test_the_twist_is_the_rate_of_the_pose_in_the_child_frame():
    result = run("step_steer", "vehicle=van", "chassis_lq.mode=passive")

    def columns(name, axes="xyz"):
        return np.column_stack([values(result, f"odom.{name}.{axis}") for axis in axes])

    dt = np.diff(result.run.signals["state/chassis.vx"].time[:2])[0]
    place = columns("pose.pose.position")
    turn = Rotation.from_quat(columns("pose.pose.orientation", "xyzw"))
    velocity = turn[1:-1].inv().apply((place[2:] - place[:-2]) / (2 * dt))
    turning = (turn[:-2].inv() * turn[2:]).as_rotvec() / (2 * dt)
    assert np.abs(turn.as_euler("xyz")[:, 0]).max() > 0.02  # it does roll
    assert columns("twist.twist.linear")[1:-1] == pytest.approx(velocity, abs=5e-4)
    assert columns("twist.twist.angular")[1:-1] == pytest.approx(turning, abs=5e-4)
