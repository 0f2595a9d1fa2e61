"""What the wheels' speeds and torques say: each tyre's force and slip, and the car's speed."""

from math import copysign, cos, inf, sin

from vd_control.estimator.actuators import Actuators
from vd_control.estimator.monitor import Monitor, check_wheel, tied_wheels
from vd_control.estimator.speed import GATE, SpeedFilter, correct_speed
from vd_control.estimator.tyres import LEAST_SPEED, SMOOTHING, Conditions, load_of
from vd_core.car.driveline import brake_share, drive_share, running_resistance, slip_ratio
from vd_core.car.tyre import longitudinal_stiffness
from vd_core.numerics import GRAVITY, clip, lag_share, smoothstep
from vd_core.records import PerWheel, Record
from vd_core.vehicle import (
    Vehicle,
    axle_of,
    radius_at,
    radius_of,
    side_of,
    static_load,
    wheel_position,
)

TORQUE_MEMORY = 0.1  # s for which a wheel may still slip after its force has gone
CALMING, MOST_CALM_SLIP = 0.4, 0.08  # s, and slip
HELD_SLIP = 0.2  # of the expected one; a bump may leave a wheel so little for a moment
DRIFT, SCALE_ERROR, MOST_DRIFT = 0.02, 0.015, 0.7  # m/s^2; of the acceleration; m/s
SPRINGING = 0.1  # s for which a tyre that grips again may swing its wheel past the car's speed
LOCKED = 0.3  # m/s of tread, below which a brake's torque does not show the road's


class Wheels(Record):
    spin: PerWheel  # with a failed sensor's replaced
    last_spin: PerWheel
    slip_ratio: PerWheel
    expected_slip: PerWheel  # of a tyre that stays linear lengthways
    smooth_torque: PerWheel
    recent_torque: PerWheel
    changing: PerWheel  # 1 while its torque changes faster than its slip can be foretold
    drift: float  # m/s by which the speed may have strayed since a wheel last showed it
    surprise: PerWheel  # the speed that each shows, less the estimate
    trend: PerWheel  # that, smoothed
    calm: PerWheel  # s for which it has kept its slip unaided, as only a wheel that grips can
    past: PerWheel  # s for which it has shown less slip than its force needs
    limited: PerWheel  # s for which it still counts as held by the traction limiter


def first_speed(car: Vehicle, own: Wheels, given: Conditions, spin: PerWheel) -> float:
    """The median of the wheels', which one failed sensor does not move."""
    total, least, most = 0.0, inf, -inf
    for wheel in range(4):
        own.spin[wheel] = own.last_spin[wheel] = spin[wheel]
        given.load[wheel] = static_load(car, wheel)
        tread = radius_at(car, wheel, given.load[wheel], spin[wheel]) * spin[wheel]
        total, least, most = total + tread, min(least, tread), max(most, tread)
    return (total - least - most) / 2.0


def read_wheels(
    car: Vehicle,
    own: Wheels,
    monitor: Monitor,
    given: Conditions,
    spin: PerWheel,
    ax: float,
    dt: float,
) -> None:
    """The other wheel of its axle stands in for one whose sensor has failed."""
    for wheel in range(4):
        check_wheel(car, monitor, given, wheel, spin, own.recent_torque[wheel], ax, dt)
    for wheel in range(4):
        own.spin[wheel], radius = spin[wheel], radius_of(car, wheel)
        if monitor.wheels[wheel].failed > 0.0 and monitor.wheels[wheel ^ 1].failed == 0.0:
            turning = side_of(wheel) * axle_of(car, wheel).track * monitor.yaw_rate
            own.spin[wheel] = spin[wheel ^ 1] - turning / radius
        if radius * abs(own.spin[wheel] - own.last_spin[wheel]) > 0.5 + 500.0 * dt:
            own.last_spin[wheel] = own.spin[wheel]  # no force makes such a jump
        radius = radius_at(car, wheel, given.load[wheel], own.spin[wheel])
        given.tread[wheel] = radius * own.spin[wheel]


def measure_push(
    car: Vehicle,
    own: Wheels,
    given: Conditions,
    actuators: Actuators,
    wheel: int,
    ax: float,
    commanded: bool,
    dt: float,
) -> None:
    """The road takes what does not speed a wheel up. With no commands, the force is shared out."""
    axle, radius, share = axle_of(car, wheel), radius_of(car, wheel), lag_share(dt, SMOOTHING)
    spin, torque = own.spin[wheel], actuators.late_torque[wheel].value
    force = (torque - axle.wheel_inertia * (spin - own.last_spin[wheel]) / dt) / radius
    if not commanded:
        force = car.mass * ax + running_resistance(car, given.speed)
        force *= drive_share(car, wheel) if force > 0.0 else brake_share(car, wheel)
    elif radius * abs(spin) < LOCKED < abs(given.speed):
        braking = actuators.wheels.brake[wheel] / radius
        force = clip(given.load[wheel] * ax / GRAVITY, -braking, braking)
    given.push[wheel] += share * (force - given.push[wheel])
    stiffness = longitudinal_stiffness(axle.tyre, load_of(car, given, wheel))
    stiffness *= max(given.side_secant[wheel], 0.1)
    own.expected_slip[wheel], own.last_spin[wheel] = given.push[wheel] / stiffness, spin

    own.smooth_torque[wheel] += share * (torque - own.smooth_torque[wheel])
    coming = (actuators.torque[wheel] - own.smooth_torque[wheel]) / radius
    own.changing[wheel] = abs(coming) > 0.03 * load_of(car, given, wheel)
    given.coming_push[wheel] = coming * (1.0 - smoothstep(abs(given.slip_ratio[wheel]), 0.03, 0.08))
    fading = own.recent_torque[wheel] * (1.0 - lag_share(dt, TORQUE_MEMORY))
    now = torque if abs(torque) > radius * abs(given.push[wheel]) else radius * given.push[wheel]
    first, end = tied_wheels(car, wheel)
    for other in range(first, end):  # through a differential that locks, any wheel's may reach it
        theirs = actuators.late_torque[other].value
        now = theirs if abs(theirs) > abs(now) else now
    own.recent_torque[wheel] = now if abs(now) > abs(fading) else fading


def measure_slip(
    car: Vehicle,
    own: Wheels,
    given: Conditions,
    wheel: int,
    vy: float,
    yaw_rate: float,
    cut: float,
    dt: float,
) -> None:
    """`cut` is the torque that the traction limiter withholds."""
    (ahead, left), tread = wheel_position(car, wheel), given.tread[wheel]
    cosine, sine = cos(given.steer[wheel]), sin(given.steer[wheel])
    hub = cosine * (given.speed - left * yaw_rate) + sine * (vy + ahead * yaw_rate)
    surprise = own.surprise[wheel] = (tread - hub) / max(cosine, 0.3)
    own.slip_ratio[wheel] = slip_ratio(tread, hub)
    felt = (tread - hub) / max(abs(tread), abs(hub), LEAST_SPEED)
    given.slip_ratio[wheel] += lag_share(dt, SMOOTHING) * (felt - given.slip_ratio[wheel])

    own.limited[wheel] = CALMING / 2.0 if cut != 0.0 else max(own.limited[wheel] - dt, 0.0)
    own.trend[wheel] += lag_share(dt, 0.2) * (surprise - own.trend[wheel])
    steady = abs(surprise - own.trend[wheel]) < 0.1 + 0.002 * abs(given.speed)
    near = abs(surprise) < MOST_CALM_SLIP * abs(given.speed)
    own.calm[wheel] = own.calm[wheel] + dt if steady and near and cut == 0.0 else 0.0


def _is_credible(own: Wheels, monitor: Monitor, speed: float, wheel: int) -> bool:
    """Not if its sensor has failed, nor if it alone is far from the estimate."""
    room = 0.3 + GATE * abs(speed)
    alone = abs(own.surprise[wheel]) > room
    for other in range(4):
        alone &= other == wheel or abs(own.surprise[wheel] - own.surprise[other]) > room
    return not alone and monitor.wheels[wheel].failed == 0.0


def use_wheels(
    car: Vehicle,
    own: Wheels,
    monitor: Monitor,
    given: Conditions,
    speed: SpeedFilter,
    ax: float,
    dt: float,
) -> None:
    """The wheels that slip least correct the speed."""
    least = inf
    own.drift = min(own.drift + dt * (DRIFT + SCALE_ERROR * abs(ax)), MOST_DRIFT)
    for wheel in range(4):
        if _is_credible(own, monitor, given.speed, wheel):
            least = min(least, abs(own.expected_slip[wheel]))
    for wheel in range(4):
        expected, torque = own.expected_slip[wheel], own.recent_torque[wheel]
        if abs(expected) > 3.0 * least + 0.0015 or not _is_credible(
            own, monitor, given.speed, wheel
        ):
            continue
        pushed = abs(torque) > 0.02 * load_of(car, given, wheel) * radius_of(car, wheel)
        push = copysign(1.0, torque) if pushed and own.calm[wheel] < CALMING else 0.0
        if own.changing[wheel] > 0.0 and own.limited[wheel] == 0.0:
            continue
        # One that is held at its peak can only show that the estimate has strayed towards it.
        held = pushed and own.limited[wheel] > 0.0
        expected *= HELD_SLIP if held else 1.0
        past = torque * (own.surprise[wheel] - expected * abs(given.speed)) < 0.0
        own.past[wheel] = own.past[wheel] + dt if past else 0.0
        if not held or own.past[wheel] > SPRINGING:
            correct_speed(speed, given.speed + own.surprise[wheel], expected, push, dt)
            own.drift *= 1.0 - lag_share(dt, 0.3) * (push == 0.0)
