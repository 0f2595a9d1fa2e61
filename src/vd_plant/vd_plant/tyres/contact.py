"""Slip and wheel spin that stay sound down to standstill.

Slip is a sliding speed over a rolling speed, which is 0/0 at rest. Below a low speed the tread
therefore turns into a damped spring, whose deflection is a state. Above it, slip is exact.
"""

from vd_core.engine.lanes import any_of, where
from vd_core.numerics import clip
from vd_core.vehicle import Axle

TREAD_LENGTH = 0.15  # m; slip stiffness over this is the standing tyre's spring rate
SHORTEST_LAG = 0.001  # s; of relaxation, so that it stays stable at any speed
BRAKE_GRAB_TIME = 0.002  # s in which a brake that can hold a wheel stops it


def settling_speed(stiffness: float, radius: float, inertia: float) -> float:
    """The speed, in m/s, at which a wheel's slip settles with a time constant of 1 ms."""
    return 1e-3 * stiffness * radius**2 / inertia


def low_speed_of(axle: Axle, radius: float) -> float:
    """The speed, in m/s, above which exact slip keeps wheel spin slow enough for a 1 ms step."""
    tir = axle.tyre.tir
    stiffness = tir.pkx1 * tir.lkx * axle.tyre.nominal_load if tir else axle.tyre.stiffness
    return max(5.0, settling_speed(stiffness, radius, axle.wheel_inertia))


def effective_slip(
    deflection: float,
    sliding_speed: float,
    rolling_speed: float,
    low_speed: float,
    relaxation: float,
) -> tuple[float, float]:
    """The slip that the tyre feels, and the rate of the tread's deflection (itself a slip).

    With a `relaxation` length, in m, the tyre feels the deflection alone once it is rolling.
    """
    unmatched = sliding_speed - rolling_speed * deflection
    excess = unmatched / max(rolling_speed, low_speed)
    rate = excess * (min(low_speed, 50.0) * (1.0 / TREAD_LENGTH))
    relaxed = relaxation > 0.0
    if any_of(relaxed):
        damping = max(0.0, 1.0 - rolling_speed / (2.0 * low_speed)) / low_speed
        length = max(max(relaxation, TREAD_LENGTH), rolling_speed * SHORTEST_LAG)
        excess = where(relaxed, damping * unmatched, excess)
        rate = where(relaxed, unmatched / length, rate)
    return deflection + excess, rate


def tread_mode(rolling_speed: float, low_speed: float, relaxation: float) -> float:
    """The fastest, in 1/s, that the deflection of `effective_slip` settles."""
    return where(relaxation > 0.0, rolling_speed, low_speed) / max(relaxation, TREAD_LENGTH)


def spin_acceleration(inertia: float, spin: float, torque: float, friction_torque: float) -> float:
    """In rad/s^2. Dry friction opposes the spin, and holds the wheel still when it can."""
    holding = torque + inertia * spin * (1.0 / BRAKE_GRAB_TIME)
    return (torque - clip(holding, -friction_torque, friction_torque)) / inertia
