"""The single-track car that the yaw gains are designed on, as responses over frequency.

It has the actuators' lags and the tyres' relaxation, and any share of its tyres' stiffness.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vd_control.linear_model import Response, axle_stiffness
from vd_core.car.tyre import relaxation_length
from vd_core.vehicle import Vehicle

DIFFERENTIATING = 0.02  # s; the filter on the yaw rate's change


class Lever(NamedTuple):
    """A way of making a yaw moment."""

    lag: float  # s
    arm: float = np.inf  # m ahead of the centre of gravity, where it pushes sideways to do so
    relaxation: float = 0.0  # m that the car rolls before its force builds up
    lead: float = 0.0  # s by which its controller looks ahead


def actuation(lever: Lever, speed: ArrayLike, s: Response) -> Response:
    ahead = 1 + lever.lead * s / (1 + DIFFERENTIATING * s)
    return ahead / ((1 + lever.lag * s) * (1 + lever.relaxation / np.asarray(speed) * s))


def responses(
    car: Vehicle, lever: Lever, speed: ArrayLike, s: Response, grip: float = 1.0
) -> tuple[Response, Response]:
    """Side slip and yaw rate, for each N m that is asked of the lever."""
    v, a, b = np.asarray(speed, float), car.front.distance, car.rear.distance
    front, rear = (
        grip * axle_stiffness(car, end, 0.0, True) / (1 + relaxation_length(axle.tyre) / v * s)
        for end, axle in enumerate((car.front, car.rear))
    )
    # The two equations of motion, with a side force and a moment on their right-hand sides.
    force_by_slip, force_by_yaw = (
        car.mass * v * s + front + rear,
        car.mass * v + (a * front - b * rear) / v,
    )
    moment_by_slip = a * front - b * rear
    moment_by_yaw = car.yaw_inertia * s + (a * a * front + b * b * rear) / v
    given = actuation(lever, v, s) / (force_by_slip * moment_by_yaw - force_by_yaw * moment_by_slip)
    return (
        given * (moment_by_yaw / lever.arm - force_by_yaw),
        given * (force_by_slip - moment_by_slip / lever.arm),
    )
