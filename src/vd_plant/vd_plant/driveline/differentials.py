"""Locked and limited-slip differentials, as clutches of dry friction between the wheels.

A clutch and a brake on the same wheel depend on each other, so their torques are found together,
by a few rounds of projected Gauss-Seidel.
"""

from vd_core.car.actuator import Differential
from vd_core.engine.compiler import not_inlined
from vd_core.numerics import clip
from vd_core.records import PerAxle, PerWheel, Record
from vd_core.vehicle import Vehicle, axle_of, radius_of, side_of
from vd_plant.tyres.contact import BRAKE_GRAB_TIME

ROUNDS = 4


class Shafts(Record):
    """The torques on each wheel, in N m."""

    drive: PerWheel  # from its motor
    free: PerWheel  # that, less the road's
    most_friction: PerWheel  # of its brake and its rolling resistance
    friction: PerWheel
    coupling: PerWheel  # from the clutches
    across: PerAxle  # what each axle's clutch passes from left to right
    along: float  # what the centre one passes rearwards, as a force at the road


def has_clutches(car: Vehicle) -> bool:
    parts = (car.differential, car.front.differential, car.rear.differential)
    return any(part.hold or part.hold_share for part in parts)


def _capacity(differential: Differential, carried: float) -> float:
    return differential.hold + differential.hold_share * abs(carried)


def _urge(car: Vehicle, shafts: Shafts, spin: PerWheel, wheel: int) -> float:
    """The spin that the wheel is heading for, over the time in which friction grabs."""
    net = shafts.free[wheel] + shafts.coupling[wheel] - shafts.friction[wheel]
    return float(spin[wheel] / BRAKE_GRAB_TIME + net / axle_of(car, wheel).wheel_inertia)


def _lever(car: Vehicle, wheel: int) -> float:
    """The torque that a wheel gives up for each newton that the centre clutch passes rearwards."""
    return (0.5 if wheel < 2 else -0.5) * radius_of(car, wheel)


def _centre(car: Vehicle, shafts: Shafts, spin: PerWheel) -> None:
    """The axles are geared so that, when it is locked, their treads have the same speed."""
    apart = give = carried = 0.0
    for wheel in range(4):
        lever = _lever(car, wheel)
        apart += lever * _urge(car, shafts, spin, wheel)
        give += lever * lever / axle_of(car, wheel).wheel_inertia
        carried += shafts.drive[wheel]
    most = _capacity(car.differential, carried) / car.front_radius
    change = clip(shafts.along + apart / give, -most, most) - shafts.along
    shafts.along += change
    for wheel in range(4):
        shafts.coupling[wheel] -= _lever(car, wheel) * change


def _axle(car: Vehicle, shafts: Shafts, spin: PerWheel, end: int) -> None:
    axle, left, right = axle_of(car, 2 * end), 2 * end, 2 * end + 1
    apart = _urge(car, shafts, spin, left) - _urge(car, shafts, spin, right)
    carried = (
        shafts.drive[left] + shafts.drive[right] + shafts.coupling[left] + shafts.coupling[right]
    )
    most, before = _capacity(axle.differential, carried), shafts.across[end]
    shafts.across[end] = clip(before + axle.wheel_inertia * apart / 2.0, -most, most)
    shafts.coupling[left] -= shafts.across[end] - before
    shafts.coupling[right] += shafts.across[end] - before


@not_inlined
def couple(car: Vehicle, shafts: Shafts, spin: PerWheel, acceleration: PerWheel) -> None:
    """Write each wheel's acceleration, in rad/s^2. The search starts from the last torques."""
    for wheel in range(4):
        rearwards = _lever(car, wheel) * shafts.along
        shafts.coupling[wheel] = -rearwards - side_of(wheel) * shafts.across[wheel // 2]
    for _ in range(ROUNDS):
        if car.differential.joins:
            _centre(car, shafts, spin)
        for end in range(2):
            _axle(car, shafts, spin, end)
        for wheel in range(4):
            stopping = axle_of(car, wheel).wheel_inertia * _urge(car, shafts, spin, wheel)
            most = shafts.most_friction[wheel]
            shafts.friction[wheel] = clip(shafts.friction[wheel] + stopping, -most, most)
    for wheel in range(4):
        net = shafts.free[wheel] + shafts.coupling[wheel] - shafts.friction[wheel]
        acceleration[wheel] = net / axle_of(car, wheel).wheel_inertia
