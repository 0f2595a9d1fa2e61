"""The gains of the chassis controller (Mori 2019, up to eq 50)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from vd_control.chassis_lq.riccati import solve_riccati, transposed
from vd_control.linear_model import (
    HEAVE_RATE,
    PITCH_RATE,
    ROLL,
    SIDE_SLIP,
    STATES,
    YAW_RATE,
    linear_model,
)
from vd_core.records import Array
from vd_core.vehicle import (
    Vehicle,
)

# What the gains multiply: the state's error, and then these.
TARGET, FRONT_STEER, PITCH_DISTURBANCE, HEAVE_DISTURBANCE = range(STATES, STATES + 4)
SIGNALS = STATES + 4


@dataclass(frozen=True)
class Design:
    refined: bool
    rudder_gains: tuple[float, ...] | None  # None where the rudders are stowed
    state_weights: tuple[float, ...]
    input_weights: tuple[float, ...]
    target_lag: float
    target_gain: float
    yaw_centre: float


def gains(
    car: Vehicle, design: Design, speed: ArrayLike, ax: ArrayLike, yaw_gain: ArrayLike
) -> Array:
    """The matrix that turns the SIGNALS into the inputs (eq 50); for arrays, a stack of them."""
    a, b, e = linear_model(car, speed, ax, design.refined, design.rudder_gains)
    b = b * np.array([car.rear_steer.high > 0, True, *[car.suspension.high > 0] * 4])
    weights = np.array(design.input_weights)
    p = solve_riccati(a, b / np.sqrt(weights), np.diag(design.state_weights))
    steer_by_costate = transposed(b) / weights[:, None]
    inverse = np.linalg.pinv(b[..., :ROLL, :])

    target = np.zeros((*a.shape[:-2], ROLL, 1))  # x1m for a unit of yaw rate
    target[..., SIDE_SLIP, 0], target[..., YAW_RATE, 0] = np.divide(design.yaw_centre, speed), 1
    approach = target / design.target_lag
    if design.refined:
        disturbance = -inverse
    else:  # eq 49
        closed = p @ b @ steer_by_costate - transposed(a)
        disturbance = -steer_by_costate @ np.linalg.solve(closed, p)
    columns = [
        -steer_by_costate @ p,
        -inverse @ (a[..., :ROLL, :ROLL] @ target + approach),
        -inverse @ (e[..., :ROLL, None] - approach * np.asarray(yaw_gain)[..., None, None]),
        disturbance[..., PITCH_RATE : HEAVE_RATE + 1],
    ]
    return np.concatenate(columns, axis=-1)
