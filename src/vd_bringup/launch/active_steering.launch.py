"""Aoki's active steering: ros2 launch vd_bringup active_steering.launch.py mode:=hybrid"""

from launch import LaunchDescription

from vd_bringup.launching import Shortcut, describe


def generate_launch_description() -> LaunchDescription:
    return describe(
        "afs_hold",
        Shortcut(
            "mode", "afs.mode", "angle_only, variable_assist, reference_model, hybrid, two_dof."
        ),
        Shortcut("pattern", "afs.pattern", "1 to 6."),
        Shortcut("grip", "steering_rig.arm.grip", "The driver's, in N m/rad."),
    )
