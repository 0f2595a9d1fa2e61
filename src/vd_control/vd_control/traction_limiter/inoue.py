"""Inoue's (2013) law of slip, and the guard that holds its limit where that alone is too slow.

Speeds and torques here are positive in the direction of travel.
"""

from math import sqrt

from vd_control.traction_limiter.parameters import LimiterParameters
from vd_control.traction_limiter.peak_seeker import PeakSeeker, seek, wobbled_target
from vd_control.traction_limiter.rolling import Rolling
from vd_control.wheel_torques import Delivered
from vd_core.car.driveline import equilibrium_share, slip_law_gain
from vd_core.car.motors import motor_of, wheels_with
from vd_core.numerics import clip, lag_share
from vd_core.records import Record
from vd_core.vehicle import Vehicle, axle_of, radius_of

GUARD_SHARE = 0.93  # of the slip limit; the rest is room for the guard's own overshoot


class Config(Record):
    car: Vehicle
    parameters: LimiterParameters
    seeks: bool
    lag: float


class Wheel(Record):
    spin: float  # at the last step
    road_torque: float  # observed; positive when the tyre pushes forwards
    slip: float  # filtered as the road torque is
    seeker: PeakSeeker


def paper_share(
    car: Vehicle, parameters: LimiterParameters, index: int, slip: float, sense: float
) -> float:
    """Eq 12: the share of the request that passes. `sense` is 1 in driving and -1 in braking."""
    limit, size = parameters.slip_limit, max(sense * slip, 0.0)
    if size >= limit:
        return 0.0
    gain = parameters.gain or slip_law_gain(car, index, limit, sense * parameters.matched_slip)
    return min(1.0, gain * sqrt(limit - size) / equilibrium_share(car, index, sense * size))


def _observe(config: Config, wheel: Wheel, given: Delivered, at: Rolling, slip: float) -> None:
    """The road takes whatever torque does not speed the wheel up."""
    dt, inertia = config.parameters.period, axle_of(config.car, at.wheel).wheel_inertia
    torque = given.mean_drive[at.wheel] - at.travel * given.mean_brake[at.wheel]
    taken = torque - inertia * (at.spin - wheel.spin) / dt
    wheel.road_torque += lag_share(dt, config.lag) * (taken - wheel.road_torque)
    wheel.slip += lag_share(dt, config.lag) * (slip - wheel.slip)
    wheel.spin = at.spin


def _ceiling(config: Config, wheel: Wheel, given: Delivered, at: Rolling, limit: float) -> float:
    """The most torque, in the sense of the request, that brings the tread to the limit gently."""
    index, sense, travel = at.wheel, at.sense, at.travel
    axle, radius = axle_of(config.car, index), radius_of(config.car, index)
    ratio = 1.0 / (1.0 - limit) if sense > 0.0 else 1.0 - limit  # tread speed over road speed
    allowed = max(abs(ratio - 1.0) * at.speed, config.parameters.launch_speed)
    room = allowed - sense * (at.tread - at.speed)
    speeding_up = sense * ratio * at.ax + room / (4.0 * config.lag)
    wanted = sense * travel * wheel.road_torque + axle.wheel_inertia / radius * speeding_up
    # Ask for more of the change than is wanted, to make up for the actuator's lag.
    delivered = sense * (travel * given.drive[index] - given.brake[index])
    lag = motor_of(config.car, index).lag if sense > 0.0 else axle.brake.lag
    first, end = wheels_with(config.car, index)
    if sense > 0.0 and end - first > 1:  # a shared motor is hurried once for all its wheels
        return float(wanted)
    return float(delivered + max(1.0, lag / config.lag) * (wanted - delivered))


def passed_share(
    time: float, config: Config, wheel: Wheel, given: Delivered, at: Rolling
) -> tuple[float, float]:
    """How much of a wheel's request passes, and the slip that it is held to."""
    parameters, limit, share = config.parameters, config.parameters.slip_limit, 1.0
    least = parameters.launch_speed / parameters.slip_limit if parameters.guard else 0.1
    slip = (at.tread - at.speed) / max(abs(at.tread), abs(at.speed), least)
    _observe(config, wheel, given, at, slip)
    if at.limits:
        held = wobbled_target(wheel.seeker, time) if config.seeks else GUARD_SHARE * limit
        if config.seeks:
            limit = wheel.seeker.target
        else:
            share = paper_share(config.car, parameters, at.wheel, slip, at.sense)
        if parameters.guard or config.seeks:
            share = clip(_ceiling(config, wheel, given, at, held) / at.asked, 0.0, share)
    if config.seeks:
        limited = share < 1.0 and at.speed * wheel.seeker.target > parameters.launch_speed
        force, most = at.sense * at.travel * wheel.road_torque, GUARD_SHARE * parameters.slip_limit
        seek(wheel.seeker, at.sense * wheel.slip, force, limited, most, parameters.period)
    return share, limit
