"""Each axle's slip angle by two routes: from the car's motion, and from the force that it carries.

The forces follow from the measured accelerations, with no tyre model. Gripping tyres need a known
slip for them. Whatever more the motion shows is an error of the side slip, or else a slide.
"""

from math import cos, sin
from typing import Annotated

from vd_control.estimator.tyres import (
    LEAST_SPEED,
    SMOOTHING,
    Conditions,
    gripping_stiffness,
    load_of,
    slip_angle,
)
from vd_control.grip import secant_along
from vd_control.lateness import Late, delay
from vd_core.car.tyre import relaxation_length
from vd_core.numerics import lag_share
from vd_core.records import PerAxle, Record, Shape
from vd_core.vehicle import Vehicle, axle_of, side_of, wheel_position

MOST_RELAXATION = 0.05  # s; at low speed, the slip angles are too small for more to matter


class AxleView(Record):
    force: float  # N, to the left
    use: float  # of the friction that the road is taken to have
    needed: float  # the slip angle at which gripping tyres carry that force
    slip: float  # the one that the motion shows
    slip_rate: float
    steer: Late
    relaxed: float
    leftwards: float  # the left tyre's share of the force, less a half, when both slip alike


class Axles(Record):
    views: Annotated[list[AxleView], Shape(2)]
    yaw_rate: float  # smoothed
    turning: float  # its rate
    ay: float
    skidding: float  # the greatest size of slip ratio
    air: PerAxle  # force and moment


def _measure_forces(car: Vehicle, own: Axles, given: Conditions) -> None:
    side = car.mass * own.ay - own.air[0]
    moment = car.yaw_inertia * own.turning - own.air[1]
    for wheel in range(4):
        (ahead, left), push = wheel_position(car, wheel), given.push[wheel]
        cosine, sine = cos(given.steer[wheel]), sin(given.steer[wheel])
        side -= sine * push
        moment -= (ahead * sine - left * cosine) * push + left * sine * given.side_force[wheel]
    front = (car.rear.distance * side + moment) / car.wheelbase
    own.views[0].force = front / max(cos((given.steer[0] + given.steer[1]) / 2.0), 0.5)
    own.views[1].force = side - front


def _compare(
    car: Vehicle,
    view: AxleView,
    given: Conditions,
    end: int,
    friction: float,
    vy: float,
    yaw_rate: float,
    dt: float,
) -> None:
    load = load_of(car, given, 2 * end) + load_of(car, given, 2 * end + 1)
    stiffness = difference = slip = steer = view.use = 0.0
    for wheel in range(2 * end, 2 * end + 2):
        share = load_of(car, given, wheel) / load
        carried = 0.5 + side_of(wheel) * view.leftwards
        own, use = gripping_stiffness(car, given, wheel, friction, carried * view.force)
        difference += side_of(wheel) * own
        tyre, push = axle_of(car, wheel).tyre, given.push[wheel]
        given.side_share[wheel] = share * secant_along(
            tyre, share * load, push, given.slip_ratio[wheel]
        )
        stiffness, view.use = stiffness + own, view.use + share * use
        slip += own * slip_angle(car, given, wheel, vy, yaw_rate)
        steer += given.steer[wheel] / 2.0
    left = given.side_share[2 * end] / (given.side_share[2 * end] + given.side_share[2 * end + 1])
    given.side_share[2 * end], given.side_share[2 * end + 1] = left, 1.0 - left
    view.leftwards += 0.5 * (difference / (2.0 * stiffness) - view.leftwards)
    view.needed = view.force / stiffness
    speed = max(abs(given.speed), LEAST_SPEED)
    unfelt = (steer - delay(view.steer, steer, given.latency, dt)) * given.speed / speed
    relaxation = min(relaxation_length(axle_of(car, 2 * end).tyre) / speed, MOST_RELAXATION)
    view.relaxed += lag_share(dt, relaxation) * (slip / stiffness - unfelt - view.relaxed)
    view.slip_rate = lag_share(dt, SMOOTHING) * (view.relaxed - view.slip) / dt
    view.slip += dt * view.slip_rate


def update_axles(
    car: Vehicle,
    own: Axles,
    given: Conditions,
    friction: float,
    vy: float,
    ay: float,
    yaw_rate: float,
    dt: float,
) -> None:
    share = lag_share(dt, SMOOTHING)
    own.turning = share * (yaw_rate - own.yaw_rate) / dt
    own.yaw_rate += dt * own.turning
    own.ay += share * (ay - own.ay)
    own.air[0] += share * (given.air_force - own.air[0])
    own.air[1] += share * (given.air_moment - own.air[1])
    own.skidding = 0.0
    for wheel in range(4):
        own.skidding = max(own.skidding, abs(given.slip_ratio[wheel]))
    _measure_forces(car, own, given)
    for end in range(2):
        _compare(car, own.views[end], given, end, friction, vy, yaw_rate, dt)


def excess(view: AxleView) -> float:
    """The slip angle that the force does not account for."""
    return view.slip - view.needed
