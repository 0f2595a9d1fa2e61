"""The built-in nodes and scenarios."""

from pathlib import Path

from vd_core.files.documents import Library

SCENARIOS = Library("scenario", Path(__file__).parent / "scenarios")

# Each node's module and purpose, in the order in which the nodes step.
_NODES = {
    "driver": (
        "vd_plant.driver",
        "Steers, drives and brakes as the scenario says, or laps a road.",
    ),
    "steering_robot": (
        "vd_plant.driver.steering_robot",
        "Drives the tests whose steering depends on how the car has answered.",
    ),
    "teleop": ("vd_hardware.teleop", "Lets you drive by joystick, keyboard or cmd_vel."),
    "chassis": ("vd_plant.chassis", "The simulated car, with its tyres, driveline and road."),
    "wheel_slip": (
        "vd_plant.wheel_slip",
        "A simpler simulated car, which goes only in a straight line.",
    ),
    "sensors": ("vd_plant.sensors", "A simulated IMU and encoders, with their errors."),
    "estimator": ("vd_control.estimator", "Works out the car's motion from its sensors."),
    "steering_rig": (
        "vd_plant.steering_rig",
        "Simulated active steering gear, with the driver's arms.",
    ),
    "speed_pattern": (
        "vd_control.speed_pattern",
        "Speed control within limits on acceleration and jerk.",
    ),
    "chassis_lq": ("vd_control.chassis_lq", "Stability, body and aero control."),
    "afs": ("vd_control.afs", "Active front steering, which adds an angle to the driver's."),
    "traction_limiter": ("vd_control.traction_limiter", "Anti-lock braking and traction control."),
}
BLOCKS = {name: module for name, (module, _) in _NODES.items()}
PURPOSES = {name: purpose for name, (_, purpose) in _NODES.items()}
