"""A plant's pose and speed as nav_msgs/Odometry, whose twist is in the axes of the body."""

from math import cos, sin

from vd_core.msg import Odometry
from vd_core.orientation import Vector, out_of_body, set_angles, tilt_of
from vd_core.records import copy


def write_pose(odom: Odometry, position: Vector, angles: Vector) -> None:
    """`angles` are roll, pitch and yaw."""
    pose = odom.pose.pose
    pose.position.x, pose.position.y, pose.position.z = position
    set_angles(pose.orientation, *angles)


def write_twist(odom: Odometry, linear: Vector, angular: Vector) -> None:
    twist = odom.twist.twist
    twist.linear.x, twist.linear.y, twist.linear.z = linear
    twist.angular.x, twist.angular.y, twist.angular.z = angular


def level(odom: Odometry, out: Odometry) -> None:
    """A copy with the velocity along the road, and the yaw rate as its only angular velocity."""
    copy(odom, out)
    (roll, pitch), v, w = (
        tilt_of(odom.pose.pose.orientation),
        odom.twist.twist.linear,
        odom.twist.twist.angular,
    )
    yaw_rate = (sin(roll) * w.y + cos(roll) * w.z) / cos(pitch)
    write_twist(out, out_of_body((v.x, v.y, v.z), roll, pitch), (0.0, 0.0, yaw_rate))
