"""Inoue's traction limiter: ros2 launch vd_bringup traction.launch.py enabled:=false"""

from launch import LaunchDescription

from vd_bringup.launching import Shortcut, describe


def generate_launch_description() -> LaunchDescription:
    return describe(
        "traction_ramp",
        Shortcut("enabled", "traction_limiter.enabled", "true or false."),
        Shortcut("mode", "traction_limiter.mode", "limit or peak_seeking."),
        Shortcut("surface", "wheel_slip.surface", "dry, wet, snow or ice."),
    )
