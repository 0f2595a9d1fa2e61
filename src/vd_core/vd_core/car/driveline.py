"""From a force on the car to torques at its wheels."""

from math import sqrt

from vd_core.car.aero import body_drag
from vd_core.msg import WheelCommand
from vd_core.numerics import GRAVITY, clip
from vd_core.vehicle import Vehicle, axle_of, weight_share

CREEP_SPEED = 0.1  # m/s; the least divisor in a published slip


def slip_ratio(tread_speed: float, hub_speed: float) -> float:
    """As published: positive when the tyre pushes forwards."""
    return (tread_speed - hub_speed) / max(abs(tread_speed), abs(hub_speed), CREEP_SPEED)


def running_resistance(car: Vehicle, speed: float) -> float:
    """Rolling resistance and body drag on a level road, in N, positive rearwards."""
    rolling = car.rolling_resistance * car.mass * GRAVITY
    return rolling * clip(speed / 0.1, -1.0, 1.0) + body_drag(car.aero, speed)


def drive_share(car: Vehicle, wheel: int) -> float:
    """One wheel's share of the driving force: by static load among the driven wheels."""
    if axle_of(car, wheel).motor.high == 0.0:
        return 0.0
    both_driven = car.front.motor.high > 0.0 and car.rear.motor.high > 0.0
    return weight_share(car, wheel) if both_driven else 0.5


def brake_share(car: Vehicle, wheel: int) -> float:
    if car.front_brake_share == 0.0:
        return weight_share(car, wheel)
    return (car.front_brake_share if wheel < 2 else 1.0 - car.front_brake_share) / 2.0


def distribute(car: Vehicle, force: float, command: WheelCommand) -> None:
    """Write the command: motors give a positive force in N, and brakes a negative one."""
    torque = force * car.wheel_radius
    for wheel in range(4):
        command.drive_torque[wheel] = max(torque, 0.0) * drive_share(car, wheel)
        command.brake_torque[wheel] = max(-torque, 0.0) * brake_share(car, wheel)


def add_torque(command: WheelCommand, wheel: int, torque: float) -> None:
    """Add forward torque to a command, so that a brake and a motor never fight for it."""
    if torque > 0.0:
        released = min(torque, command.brake_torque[wheel])
        command.brake_torque[wheel] -= released
        command.drive_torque[wheel] += torque - released
    else:
        released = min(-torque, max(command.drive_torque[wheel], 0.0))
        command.drive_torque[wheel] -= released
        command.brake_torque[wheel] += -torque - released


def effective_mass(car: Vehicle) -> float:
    """The car's mass with that of its spinning wheels, in kg."""
    return car.mass + 2.0 * (car.front.wheel_inertia + car.rear.wheel_inertia) / car.wheel_radius**2


def equilibrium_share(car: Vehicle, wheel: int, slip: float) -> float:
    """The share of a wheel's torque that reaches the road while its slip stays constant.

    This is a(slip) of Inoue (2013, eq 8). The rest speeds the wheel up, or slows it in braking.
    """
    wheel_mass = axle_of(car, wheel).wheel_inertia / car.wheel_radius**2
    if slip < 0.0:
        return 1.0 / (1.0 + (1.0 + slip) * wheel_mass / (car.mass * weight_share(car, wheel)))
    moved = car.mass * (drive_share(car, wheel) or weight_share(car, wheel)) * (1.0 - slip)
    return moved / (moved + wheel_mass)


def slip_law_gain(car: Vehicle, wheel: int, limit: float, matched_slip: float) -> float:
    """The K at which Inoue's eq 12 passes the whole request at `matched_slip`."""
    return equilibrium_share(car, wheel, matched_slip) / sqrt(limit - abs(matched_slip))
