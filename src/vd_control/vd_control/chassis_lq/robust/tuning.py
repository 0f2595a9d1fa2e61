"""The robust design's gains, from the vehicle file alone.

Each is the highest at which its loop keeps a set distance from instability, with gripping tyres
and with sliding ones, with a car that is lighter than described, and with sensors that come late.
"""

from functools import lru_cache
from math import sqrt
from typing import Annotated

import numpy as np

from vd_control.chassis_lq.parameters import LqParameters
from vd_control.chassis_lq.robust.yaw_model import Lever, actuation, responses
from vd_control.chassis_lq.schedule import FASTEST, SLOWEST, SPEEDS, speed_cell
from vd_control.linear_model import axle_stiffness, passive_yaw_gain
from vd_core.car.motors import wheels_with
from vd_core.car.tyre import relaxation_length
from vd_core.records import Array, PerAxle, Record, Shape
from vd_core.vehicle import Vehicle

UNANNOUNCED = 0.024  # s of delay that every loop bears, beyond its stated latency
SENSITIVITY = 1.7  # the greatest, which leaves a gain margin of 2.4 and a phase margin of 34 deg
LIGHTER = 1.2  # the described inertia over the least that is expected
RIG_LAG = 0.03  # s from a request to `afs` until the road wheels follow
SLIP_RATE = 0.35  # the limit on side slip is approached this much more slowly than a yaw rate
MOST_LEAD = 0.1  # s
BODY_SHARE = 0.35  # of the body's damping loops: their bandwidth times their lag and delay
GRID = np.geomspace(SLOWEST, FASTEST, SPEEDS)
OverSpeed = Annotated[Array, Shape(SPEEDS)]


class Tuning(Record):
    active: bool
    aero: bool
    yaw_gain: OverSpeed  # of the target, in 1/s
    fine: OverSpeed  # N m for each rad/s, of the steering and the motors
    coarse: OverSpeed  # the same, of the brakes
    slip_rate: OverSpeed  # 1/s
    lead: float
    stiffness: PerAxle
    rear_steer_share: float
    body_damping: Annotated[Array, Shape(3)]  # in roll, pitch and heave


def at_speed(table: Array, speed: float) -> float:
    i, share = speed_cell(speed)
    return float((1.0 - share) * table[i] + share * table[i + 1])


def has_own_motor(car: Vehicle, wheel: int) -> bool:
    """An electric one that can both push and hold back."""
    first, end = wheels_with(car, wheel)
    motor = car.front.motor if wheel < 2 else car.rear.motor
    return end - first == 1 and motor.low < 0.0 < motor.high and motor.recovers > 0.0


def fine_levers(car: Vehicle, aero: bool) -> dict[str, Lever]:
    """Those that wear nothing, and so may work all the time."""
    levers = {}
    if car.steering.active:
        levers["front"] = Lever(RIG_LAG, car.front.distance, relaxation_length(car.front.tyre))
    if car.rear_steer.high > 0:
        relaxation = relaxation_length(car.rear.tyre)
        levers["rear"] = Lever(car.rear_steer.lag, -car.rear.distance, relaxation)
    for end, axle in enumerate((car.front, car.rear)):
        rudder = (car.aero.front_rudder, car.aero.rear_rudder)[end]
        if aero and rudder.area * rudder.position * car.aero.rudder_actuator.high:
            levers[f"rudder {end}"] = Lever(car.aero.rudder_actuator.lag, rudder.position)
        if has_own_motor(car, 2 * end):
            levers[f"motors {end}"] = Lever(axle.motor.lag)
    return levers


def brake_lever(car: Vehicle) -> Lever:
    """They act on the yaw rate as it will be after their lag, up to a limit that noise sets."""
    lag = max((axle.brake.lag for axle in (car.front, car.rear) if axle.brake.high), default=0)
    return Lever(lag, lead=min(lag, MOST_LEAD))


def _highest_gain(car: Vehicle, lever: Lever, delay: float) -> Array:
    """For each speed. In a slide the loop also holds the side slip, which adds an integrator."""
    s = 1j * np.geomspace(2.0, 200.0, 60)
    rates = np.geomspace(0.5, 30.0, 60)[:, None, None]  # the gain over the yaw inertia
    late, speed = LIGHTER * rates * np.exp(-delay * s), GRID[:, None]
    gripping = late * car.yaw_inertia * responses(car, lever, speed, s)[1]
    sliding = late * actuation(lever, speed, s) * (s + SLIP_RATE * rates) / s**2
    distance = np.minimum(np.abs(1 + gripping), np.abs(1 + sliding)).min(-1)
    allowed = np.logical_and.accumulate(distance >= 1 / SENSITIVITY).sum(0)
    return car.yaw_inertia * rates.ravel()[np.maximum(allowed - 1, 0)]  # type: ignore[no-any-return]


def _against_default(parameters: LqParameters, name: str, index: int) -> float:
    """In an LQ design, a gain goes with the root of its weight. Here the default counts as 1."""
    return sqrt(getattr(parameters, name)[index] / LqParameters.model_fields[name].default[index])


def tune(car: Vehicle, parameters: LqParameters) -> Tuning:
    return _tuned(car, parameters.model_dump_json())


@lru_cache(maxsize=16)
def _tuned(car: Vehicle, settings: str) -> Tuning:
    parameters = LqParameters.model_validate_json(settings)
    state, cost = (
        [_against_default(parameters, name, i) for i in range(len(getattr(parameters, name)))]
        for name in ("state_weights", "input_weights")
    )
    aero, delay = parameters.mode == "xyza", UNANNOUNCED + parameters.latency + parameters.period
    coarse = _highest_gain(car, brake_lever(car), delay)
    gains = [_highest_gain(car, lever, delay) for lever in set(fine_levers(car, aero).values())]
    fine = np.min(gains, 0) if gains else coarse
    inertias = np.array([car.effective_roll_inertia, car.pitch_inertia, car.sprung_mass])
    body = inertias * BODY_SHARE / (delay + car.suspension.lag) * state[2:5] / np.mean(cost[2:])
    return Tuning(
        active=parameters.mode != "passive",
        aero=aero,
        yaw_gain=parameters.target_gain * passive_yaw_gain(car, GRID),
        fine=fine * state[1] / cost[1],
        coarse=coarse * state[1] / cost[1],
        slip_rate=SLIP_RATE * np.minimum(fine, coarse) / car.yaw_inertia * state[0] / state[1],
        lead=brake_lever(car).lead,
        stiffness=[axle_stiffness(car, end, 0.0, True) for end in range(2)],
        rear_steer_share=1 / cost[0] ** 2,
        body_damping=body,
    )
