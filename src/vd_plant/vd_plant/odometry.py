"""A plant's pose and speed as nav_msgs/Odometry."""

from vd_core.msg import Odometry
from vd_core.orientation import set_angles


def write_pose(
    odom: Odometry, position: tuple[float, float, float], angles: tuple[float, float, float]
) -> None:
    """`angles` are roll, pitch and yaw."""
    pose = odom.pose.pose
    pose.position.x, pose.position.y, pose.position.z = position
    set_angles(pose.orientation, *angles)


def write_twist(
    odom: Odometry, linear: tuple[float, float, float], angular: tuple[float, float, float]
) -> None:
    twist = odom.twist.twist
    twist.linear.x, twist.linear.y, twist.linear.z = linear
    twist.angular.x, twist.angular.y, twist.angular.z = angular
