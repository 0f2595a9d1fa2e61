"""How the suspension turns, tilts and lifts a wheel. Stroke is in m, positive in rebound."""

from vd_core.car.curves import curve_at, has_points
from vd_core.car.driveline import brake_share, drive_share
from vd_core.engine.lanes import any_of, one_by_one, where
from vd_core.vehicle import Vehicle, axle_of, side_of, weight_share


def toe_steer(car: Vehicle, wheel: int, stroke: float) -> float:
    """What static toe and roll steer add to the wheel's angle, in rad to the left."""
    axle = axle_of(car, wheel)
    outwards = axle.roll_steer * (stroke - axle.sag)
    curved = one_by_one(has_points, axle.toe_curve)
    if any_of(curved):
        inwards = one_by_one(curve_at, axle.toe_curve, axle.sag - stroke, False)
        outwards = where(curved, -inwards, outwards)
    return side_of(wheel) * (outwards - axle.toe)


def wheel_lean(car: Vehicle, wheel: int, stroke: float, roll: float) -> float:
    """The wheel's tilt against the road, in rad with its top to the left."""
    axle = axle_of(car, wheel)
    gained = axle.camber_gain * (stroke - axle.sag)
    curved = one_by_one(has_points, axle.camber_curve)
    if any_of(curved):
        measured = one_by_one(curve_at, axle.camber_curve, axle.sag - stroke, False)
        gained = where(curved, measured, gained)
    return side_of(wheel) * (axle.camber + gained) - roll


def _usual_share(car: Vehicle, wheel: int, push: float) -> float:
    """One wheel's share of the car's forward force, when that has this sign."""
    share = brake_share(car, wheel) if push < 0.0 else drive_share(car, wheel)
    return share or weight_share(car, wheel)


def jacking_force(car: Vehicle, wheel: int, push: float) -> float:
    """What the links make of a tyre's forward force, in N, upwards on the body.

    Their slope is such that, with the car's usual split of force between its axles, they carry
    `anti_dive` or `anti_squat` of the load that shifts.
    """
    axle = axle_of(car, wheel)
    anti = where(push < 0.0, axle.anti_dive, axle.anti_squat)
    if not any_of(anti):
        return 0.0
    share = one_by_one(_usual_share, car, wheel, push)
    slope = anti * car.cg_height / (2.0 * car.wheelbase * share)
    return where(wheel < 2, -slope, slope) * push
