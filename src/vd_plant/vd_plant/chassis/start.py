"""The motion with which the 14-DOF car starts."""

import numpy as np

from vd_core.car.driveline import drive_range, drive_share
from vd_core.roads.line import RoadLine, along
from vd_core.vehicle import Vehicle, axle_of, radius_of, static_load, stiffness_per_load
from vd_plant.chassis.state import Motion
from vd_plant.world.slope import gravity_on


def rolling(car: Vehicle, speed: float, line: RoadLine, distance: float) -> Motion:
    """At a distance along the line, if there is one."""
    motion = Motion(vx=speed, spin=[speed / radius_of(car, wheel) for wheel in range(4)])
    if line.steps:
        motion.x, motion.y = along(line, line.x, distance), along(line, line.y, distance)
        motion.yaw = along(line, line.heading, distance)
    return motion


def hold_on_hill(car: Vehicle, grade: float, motion: Motion) -> None:
    """Wind up the motors and the treads, so that the car does not begin by rolling back."""
    pull, torques, treads = -car.mass * gravity_on(max(grade, 0.0), 0.0)[0], [], []
    for wheel in range(4):
        radius, load = radius_of(car, wheel), static_load(car, wheel)
        torques.append(
            min(drive_share(car, wheel) * pull * radius, drive_range(car, wheel, 0.0)[1])
        )
        treads.append(
            torques[-1] / (radius * load * stiffness_per_load(axle_of(car, wheel).tyre, load))
        )
    motion.drive_torque, motion.tread_x = np.array(torques), np.array(treads)
