"""How the suspension turns, tilts and lifts a wheel. Stroke is in m, positive in rebound."""

from vd_core.car.curves import curve_at, has_points
from vd_core.car.driveline import brake_share, drive_share
from vd_core.vehicle import Vehicle, axle_of, side_of, weight_share


def toe_steer(car: Vehicle, wheel: int, stroke: float) -> float:
    """What static toe and roll steer add to the wheel's angle, in rad to the left."""
    axle = axle_of(car, wheel)
    if has_points(axle.toe_curve):
        return -side_of(wheel) * (axle.toe + curve_at(axle.toe_curve, axle.sag - stroke, False))
    return side_of(wheel) * (axle.roll_steer * (stroke - axle.sag) - axle.toe)


def wheel_lean(car: Vehicle, wheel: int, stroke: float, roll: float) -> float:
    """The wheel's tilt against the road, in rad with its top to the left."""
    axle = axle_of(car, wheel)
    gained = axle.camber_gain * (stroke - axle.sag)
    if has_points(axle.camber_curve):
        gained = curve_at(axle.camber_curve, axle.sag - stroke, False)
    return side_of(wheel) * (axle.camber + gained) - roll


def jacking_force(car: Vehicle, wheel: int, push: float) -> float:
    """What the links make of a tyre's forward force, in N, upwards on the body.

    Their slope is such that, with the car's usual split of force between its axles, they carry
    `anti_dive` or `anti_squat` of the load that shifts.
    """
    axle = axle_of(car, wheel)
    anti = axle.anti_dive if push < 0.0 else axle.anti_squat
    if anti == 0.0:
        return 0.0
    share = brake_share(car, wheel) if push < 0.0 else drive_share(car, wheel)
    slope = anti * car.cg_height / (2.0 * car.wheelbase * (share or weight_share(car, wheel)))
    return -slope * push if wheel < 2 else slope * push
