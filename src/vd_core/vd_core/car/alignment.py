"""How the suspension turns and tilts a wheel. Stroke is in m, positive in rebound."""

from vd_core.vehicle import Vehicle, axle_of, side_of


def toe_steer(car: Vehicle, wheel: int, stroke: float) -> float:
    """What static toe and roll steer add to the wheel's angle, in rad to the left."""
    axle = axle_of(car, wheel)
    return side_of(wheel) * (axle.roll_steer * stroke - axle.toe)


def wheel_lean(car: Vehicle, wheel: int, stroke: float, roll: float) -> float:
    """The wheel's tilt against the road, in rad with its top to the left."""
    axle = axle_of(car, wheel)
    return side_of(wheel) * (axle.camber + axle.camber_gain * stroke) - roll
