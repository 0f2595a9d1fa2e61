"""The energy meter of the 14-DOF car."""

from math import cos, sin

from vd_core.car.motors import supply_power
from vd_core.engine.lanes import each_wheel, summed
from vd_core.msg import EnergyState
from vd_core.vehicle import Vehicle
from vd_plant.chassis.state import Forces, Motion


def _at_the_wheels(forces: Forces, motion: Motion, dt: float, energy: EnergyState) -> float:
    """Gives the power that the wheels get from the driveline."""
    received = 0.0
    for wheel in each_wheel():
        corner, spin = forces.corners[wheel], motion.spin[wheel]
        received += summed((forces.shafts.drive[wheel] + forces.shafts.coupling[wheel]) * spin)
        energy.brakes += dt * summed(motion.brake_torque[wheel] * abs(spin))
        energy.rolling += dt * summed(corner.rolling_torque * abs(spin))
        sliding = corner.radius * spin - corner.forward_speed
        energy.slip += dt * summed(corner.force_x * sliding - corner.force_y * corner.lateral_speed)
    return received


def meter(car: Vehicle, forces: Forces, motion: Motion, dt: float, energy: EnergyState) -> None:
    """Add a step of `dt` seconds. Each term comes from its own forces, and none from the others."""
    drawn, returned = supply_power(car, forces.shafts.drive, motion.spin)
    energy.power = drawn - returned + car.battery.auxiliary_power
    energy.used += dt * (drawn + car.battery.auxiliary_power)
    energy.recovered += dt * returned
    energy.auxiliary += dt * car.battery.auxiliary_power
    energy.driveline += dt * (drawn - returned - _at_the_wheels(forces, motion, dt, energy))
    energy.air -= dt * forces.air_power
    if forces.gravity_x != 0.0 or forces.gravity_y != 0.0:
        cosine, sine = cos(motion.yaw), sin(motion.yaw)
        east, north = cosine * motion.vx - sine * motion.vy, sine * motion.vx + cosine * motion.vy
        energy.climb -= dt * car.mass * (forces.gravity_x * east + forces.gravity_y * north)
