"""On a real car: ros2 launch vd_bringup car.launch.py vehicle:=FILE params_file:=FILE"""

from launch import LaunchDescription

from vd_bringup.launching import describe_car


def generate_launch_description() -> LaunchDescription:
    return describe_car()
