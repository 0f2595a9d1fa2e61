"""A plant's pose and speed as nav_msgs/Odometry."""

from vd_core.msg import Odometry
from vd_core.numerics import cos_sin


def write_pose(
    odom: Odometry, position: tuple[float, float, float], angles: tuple[float, float, float]
) -> None:
    """`angles` are roll, pitch and yaw. This is transforms3d's `euler2quat`, in compilable form."""
    pose = odom.pose.pose
    pose.position.x, pose.position.y, pose.position.z = position
    cr, sr = cos_sin(angles[0] / 2)
    cp, sp = cos_sin(angles[1] / 2)
    cy, sy = cos_sin(angles[2] / 2)
    pose.orientation.w = cr * cp * cy + sr * sp * sy
    pose.orientation.x = sr * cp * cy - cr * sp * sy
    pose.orientation.y = cr * sp * cy + sr * cp * sy
    pose.orientation.z = cr * cp * sy - sr * sp * cy


def write_twist(
    odom: Odometry, linear: tuple[float, float, float], angular: tuple[float, float, float]
) -> None:
    twist = odom.twist.twist
    twist.linear.x, twist.linear.y, twist.linear.z = linear
    twist.angular.x, twist.angular.y, twist.angular.z = angular
