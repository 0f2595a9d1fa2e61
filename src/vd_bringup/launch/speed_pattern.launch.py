"""Saitoh and Hori's speed pattern: ros2 launch vd_bringup speed_pattern.launch.py shape:=ramp"""

from launch import LaunchDescription

from vd_bringup.launching import Shortcut, describe


def generate_launch_description() -> LaunchDescription:
    return describe(
        "speed_step",
        Shortcut("shape", "speed_pattern.shape", "pattern or ramp."),
        Shortcut("cycle", "driver.cycle", "A CSV file, with scenario:=drive_cycle."),
    )
