"""Slip and wheel spin that stay sound down to standstill.

Slip is a sliding speed over a rolling speed, which is 0/0 at rest. Below a low speed the tread
therefore turns into a damped spring, whose deflection is a state. Above it, slip is exact.
"""

from vd_core.numerics import clip
from vd_core.vehicle import Axle

TREAD_LENGTH = 0.15  # m; slip stiffness over this is the standing tyre's spring rate
BRAKE_GRAB_TIME = 0.002  # s in which a brake that can hold a wheel stops it
CREEP_SPEED = 0.1  # m/s; the least divisor in a published slip


def slip_ratio(tread_speed: float, hub_speed: float) -> float:
    """As published: positive when the tyre pushes forwards."""
    return (tread_speed - hub_speed) / max(abs(tread_speed), abs(hub_speed), CREEP_SPEED)


def low_speed_of(axle: Axle, radius: float) -> float:
    """The speed, in m/s, above which exact slip keeps wheel spin slow enough for a 1 ms step."""
    return max(5.0, 1e-3 * axle.tyre.stiffness * radius**2 / axle.wheel_inertia)


def effective_slip(
    deflection: float, sliding_speed: float, rolling_speed: float, low_speed: float
) -> tuple[float, float]:
    """The slip that the tyre feels, and the rate of the tread's deflection (itself a slip)."""
    excess = (sliding_speed - rolling_speed * deflection) / max(rolling_speed, low_speed)
    return deflection + excess, excess * min(low_speed, 50.0) / TREAD_LENGTH


def spin_acceleration(inertia: float, spin: float, torque: float, friction_torque: float) -> float:
    """In rad/s^2. Dry friction opposes the spin, and holds the wheel still when it can."""
    holding = torque + inertia * spin / BRAKE_GRAB_TIME
    return (torque - clip(holding, -friction_torque, friction_torque)) / inertia
