"""Any scenario: ros2 launch vd_bringup scenario.launch.py scenario:=braking_step_120"""

from launch import LaunchDescription

from vd_bringup.launching import describe


def generate_launch_description() -> LaunchDescription:
    return describe("braking_step_240")
