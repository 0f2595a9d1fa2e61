"""Open-loop laws for the rudders and wings (Mori 2019, eqs 25, 52 and 53)."""

from vd_core.car.aero import (
    rudder_of,
    surface_forces,
    wing_of,
)
from vd_core.msg import ChassisActuators
from vd_core.numerics import clip
from vd_core.vehicle import Vehicle


def set_wings(
    car: Vehicle, pressure: float, lift: float, moment: float, command: ChassisActuators
) -> tuple[float, float, float]:
    """Set the wings to cancel a lift and a moment as far as they can.

    Returns the lift and moment that are left, and the wings' drag. That drag has a moment of its
    own, which a few passes settle.
    """
    aero, limits = car.aero, car.aero.wing_actuator
    span = aero.front_wing.position - aero.rear_wing.position
    down = down_moment = drag = drag_moment = 0.0
    for _ in range(3):  # with reciprocals, no pass has to wait for a division
        unbalanced = drag_moment - moment - aero.rear_wing.position * lift
        front = unbalanced * (1.0 / span) if span != 0.0 else 0.0
        down = down_moment = drag = drag_moment = 0.0
        for end in range(2):
            wing, wanted = wing_of(aero, end), front if end == 0 else lift - front
            slope = pressure * wing.area * wing.lift_slope
            angle = clip(wanted * (1.0 / slope), limits.low, limits.high) if slope > 0.0 else 0.0
            command.wing_angle[end] = angle
            wing_down, wing_drag = surface_forces(wing, pressure, angle)
            down += wing_down
            down_moment += wing.position * wing_down
            drag += wing_drag
            drag_moment += wing.height * wing_drag
    return lift - down, moment + down_moment - drag_moment, drag


def set_rudder(
    car: Vehicle, pressure: float, end: int, angle: float, command: ChassisActuators
) -> float:
    """Set one rudder within its limits, and return its drag in N."""
    limits = car.aero.rudder_actuator
    command.rudder_angle[end] = clip(angle, limits.low, limits.high)
    return surface_forces(rudder_of(car.aero, end), pressure, command.rudder_angle[end])[1]
