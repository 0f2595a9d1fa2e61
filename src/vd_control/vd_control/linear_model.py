"""The car as a linear model, which controllers are designed on (Mori 2019, from eq 24)."""

from functools import partial
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vd_core.car.aero import dynamic_pressure, roll_lever
from vd_core.car.tyre import peak_friction
from vd_core.numerics import GRAVITY
from vd_core.records import Array
from vd_core.vehicle import (
    Vehicle,
    axle_of,
    static_load,
    stiffness_per_load,
    wheel_position,
)

Response = NDArray[np.complexfloating[Any, Any]]

# The model's states, its inputs, and the front road-wheel angle.
SIDE_SLIP, YAW_RATE, ROLL_RATE, PITCH_RATE, HEAVE_RATE, ROLL, PITCH, HEAVE = range(8)
REAR_STEER, YAW_MOMENT, SUSPENSION = range(3)  # the last stands for four forces
STATES, INPUTS = 8, 6


def axle_stiffness(car: Vehicle, end: int, ax: float, refined: bool) -> float:
    """In N/rad, with the load that `ax` shifts and the friction that it uses."""
    axle, rest = axle_of(car, 2 * end), static_load(car, 2 * end)
    shift = car.mass * ax * car.cg_height / (2 * car.wheelbase)
    load = max(rest + (shift if end else -shift), 0.1 * rest)
    left_over = sqrt(max(1 - (ax / (peak_friction(axle.tyre, rest) * GRAVITY)) ** 2, 0.05))
    stiffness = 2 * load * stiffness_per_load(axle.tyre, load) * left_over
    return stiffness / (1 + axle.compliance_steer * stiffness) if refined else stiffness


def linear_model(
    car: Vehicle,
    speed: ArrayLike,
    ax: ArrayLike,
    refined: bool,
    rudder_gains: tuple[float, ...] | None,
) -> tuple[Array, Array, Array]:
    """A, B and E of x' = A x + B u + E (front steer), on rigid tyres.

    Each quantity below is a row of coefficients of (x, u, front steer), so that the equations
    of motion can be written as they are. Arrays of speed and ax give a stack of models.
    """
    speed, ax = (np.asarray(each, float)[..., None] for each in (speed, ax))
    basis = np.eye(STATES + INPUTS + 1)
    side_slip, yaw_rate, roll_rate, pitch_rate, heave_rate, roll, pitch, heave = basis[:STATES]
    rear_steer, yaw_moment, *actuator, front_steer = basis[STATES:]
    side_force, roll_moment, pitch_moment, lift = np.zeros((4, len(basis)))

    for end, steer in enumerate((front_steer, rear_steer)):
        axle, (x, half_track) = axle_of(car, 2 * end), wheel_position(car, 2 * end)
        slip = steer + axle.roll_steer * half_track * roll - side_slip - x * yaw_rate / speed
        if refined:
            slip = slip + axle.tyre.camber_ratio * (axle.camber_gain * half_track - 1) * roll
            slip -= car.sprung_mass / car.mass * car.roll_arm * roll_rate / speed
        force = np.vectorize(partial(axle_stiffness, car, end))(ax, refined) * slip
        side_force, yaw_moment = side_force + force, yaw_moment + x * force
        roll_moment = roll_moment - axle.anti_roll_bar * roll
        if rudder_gains:
            rudder = (car.aero.front_rudder, car.aero.rear_rudder)[end]
            attack = rudder_gains[end] * steer - side_slip - rudder.position * yaw_rate / speed
            pressure = dynamic_pressure(car.aero, 1.0) * speed**2
            force = pressure * rudder.area * rudder.lift_slope * attack
            side_force, yaw_moment = side_force + force, yaw_moment + rudder.position * force
            roll_moment = roll_moment - roll_lever(car, rudder) * force

    for wheel in range(4):
        axle, (x, y) = axle_of(car, wheel), wheel_position(car, wheel)
        stroke = heave - x * pitch + y * roll
        stroke_rate = heave_rate - x * pitch_rate + y * roll_rate
        force = actuator[wheel] - axle.spring * stroke - axle.damper * stroke_rate
        lift, roll_moment = lift + force, roll_moment + y * force
        pitch_moment = pitch_moment - x * force

    ay = side_force / car.mass
    roll_moment = roll_moment + car.sprung_mass * car.roll_arm * (ay + GRAVITY * roll)
    rows = np.stack(
        np.broadcast_arrays(
            ay / speed - yaw_rate,
            yaw_moment / car.yaw_inertia,
            roll_moment / car.effective_roll_inertia,
            pitch_moment / car.pitch_inertia,
            lift / car.sprung_mass,
            roll_rate,
            pitch_rate,
            heave_rate,
        ),
        axis=-2,
    )
    return rows[..., :STATES], rows[..., STATES:-1], rows[..., -1]


def passive_yaw_gain(car: Vehicle, speed: ArrayLike) -> Array:
    """Steady yaw rate over road-wheel angle, in 1/s. A car that oversteers counts as neutral."""
    a, _, e = linear_model(car, speed, 0.0, refined=True, rudder_gains=None)
    gain = np.linalg.solve(a, -e[..., None])[..., YAW_RATE, 0]
    neutral = np.divide(speed, car.wheelbase)
    return np.where((gain > 0) & (gain < neutral), gain, neutral)


def stability_factor(car: Vehicle) -> float:
    """K, in s^2/m^2, of the passive yaw gain v / (wheelbase (1 + K v^2))."""
    speed = 20.0
    return (speed / (car.wheelbase * float(passive_yaw_gain(car, speed))) - 1) / speed**2
