"""All four controllers: ros2 launch vd_bringup full_vehicle.launch.py without:=afs,speed_pattern"""

from launch import LaunchDescription

from vd_bringup.launching import Shortcut, describe


def generate_launch_description() -> LaunchDescription:
    return describe("full_vehicle", Shortcut("mode", "chassis_lq.mode", "passive, xyz or xyza."))
