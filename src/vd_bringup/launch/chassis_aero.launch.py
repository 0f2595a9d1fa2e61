"""Mori's braking turn: ros2 launch vd_bringup chassis_aero.launch.py mode:=xyz"""

from launch import LaunchDescription

from vd_bringup.launching import Shortcut, describe


def generate_launch_description() -> LaunchDescription:
    return describe(
        "braking_step_240",
        Shortcut("mode", "chassis_lq.mode", "passive, xyz or xyza."),
        Shortcut("design", "chassis_lq.design", "refined or paper."),
    )
