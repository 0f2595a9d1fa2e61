"""The built-in nodes and scenarios."""

from pathlib import Path

from vd_core.files.documents import Library

SCENARIOS = Library("scenario", Path(__file__).parent / "scenarios")

# Each node's module, in the order in which the nodes step.
BLOCKS = {
    "driver": "vd_plant.driver",
    "steering_robot": "vd_plant.driver.steering_robot",
    "teleop": "vd_hardware.teleop",
    "chassis": "vd_plant.chassis",
    "wheel_slip": "vd_plant.wheel_slip",
    "sensors": "vd_plant.sensors",
    "estimator": "vd_control.estimator",
    "steering_rig": "vd_plant.steering_rig",
    "speed_pattern": "vd_control.speed_pattern",
    "chassis_lq": "vd_control.chassis_lq",
    "afs": "vd_control.afs",
    "traction_limiter": "vd_control.traction_limiter",
}
