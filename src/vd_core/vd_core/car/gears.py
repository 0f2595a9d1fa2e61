"""Forward and reverse gear."""

from vd_core.car.driveline import apply_force, distribute
from vd_core.car.motors import REVERSING
from vd_core.msg import WheelCommand
from vd_core.vehicle import Vehicle

CHANGING = 0.05  # m/s that must be wanted the other way before the gear is changed


def in_reverse(was: bool, wanted_speed: float) -> bool:
    return wanted_speed < (CHANGING if was else -CHANGING)


def push(car: Vehicle, force: float, speed: float, reverse: bool, command: WheelCommand) -> None:
    """Ask for a forward force in N. In reverse, the motors push only backwards."""
    if not reverse:
        apply_force(car, force, speed, command)
    elif force < 0.0 and speed < REVERSING:
        distribute(car, -force, command)
        for wheel in range(4):
            command.drive_torque[wheel] = -command.drive_torque[wheel]
    else:
        distribute(car, -abs(force), command)
