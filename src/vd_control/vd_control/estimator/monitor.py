"""Finds a sensor that has failed, by the others, and puts something sound in its place."""

from typing import Annotated

from vd_control.estimator.axles import Axles, excess
from vd_control.estimator.slide import Slide
from vd_control.estimator.tyres import Conditions, load_of
from vd_core.car.actuator import Differential
from vd_core.car.motors import motor_of
from vd_core.car.tyre import longitudinal_stiffness
from vd_core.numerics import lag_share
from vd_core.records import PerAxle, PerWheel, Record, Shape
from vd_core.vehicle import Vehicle, axle_of, radius_of, side_of

FROZEN = 0.06  # s without the least change, after which a reading may be stuck
HEALING = 0.5  # s for which a sensor must agree again
FREE = 0.035  # force over load, below which a wheel rolls true
IDLE = 0.012  # force over load that even ice gives a wheel that is slipping
RECOVERING = 0.3  # s that a wheel may take for that after it has slipped
AVERAGING = 0.04  # s
QUICKEST_YAW = 15.0  # rad/s^2; no tyres turn a car faster
QUICKEST_HANDS = 40.0  # rad/s
MOVING = 5.0  # m/s; below this the sensors cannot vouch for each other


class Watch(Record):
    last: float
    held: float  # s since the reading changed
    jitter: float  # the size of its usual change
    change: float  # its last one
    noisy: float  # share of its changes that turn round at once, as noise does
    step: float  # by which it has jumped, in all
    suspected: float  # s for which it has disagreed
    failed: float  # s until it is trusted again


class Monitor(Record):
    gyro: Watch
    forward: Watch
    lateral: Watch
    steering: Watch
    wheels: Annotated[list[Watch], Shape(4)]
    missed: PerWheel  # change of speed since each wheel's reading changed
    by_wheels: PerAxle  # yaw rate
    free: PerAxle  # s for which both its wheels have rolled freely
    unequal: PerAxle  # the share by which the axle's tyres differ in size
    yaw_rate: float  # the gyro's, smoothed as those are


def _read(watch: Watch, reading: float, dt: float) -> None:
    change = reading - watch.last
    watch.jitter += lag_share(dt, 0.5) * (abs(change) - watch.jitter)
    if change != 0.0:
        turns = change * watch.change < 0.0 and watch.held < FROZEN / 6.0
        watch.noisy, watch.change = watch.noisy + 0.01 * (turns - watch.noisy), change
    watch.held, watch.last = watch.held + dt if change == 0.0 else 0.0, reading


def _has_frozen(watch: Watch) -> bool:
    """A sensor that has always had noise is stuck as soon as it has none."""
    return watch.held > FROZEN and watch.noisy > 0.3


def _judge(watch: Watch, wrong: bool, patience: float, dt: float) -> None:
    """It has failed once it has been `wrong` for that many seconds."""
    watch.suspected = watch.suspected + dt if wrong else 0.0
    if wrong and (watch.suspected > patience or watch.failed > 0.0):
        watch.failed = HEALING
    elif watch.held < FROZEN:
        watch.failed = max(watch.failed - dt, 0.0)


def checked_acceleration(watch: Watch, reading: float, expected: float, dt: float) -> float:
    """A bank or a grade looks like an offset, so only a reading that is stuck can be told."""
    _read(watch, reading, dt)
    denied = watch.held > FROZEN and abs(reading - expected) > 1.0
    _judge(watch, denied or _has_frozen(watch), 0.0, dt)
    return expected if watch.failed > 0.0 and watch.held > FROZEN else reading


def _yaw_rate_by_wheels(car: Vehicle, given: Conditions, end: int) -> float:
    axle, difference = axle_of(car, 2 * end), 0.0
    for wheel in range(2 * end, 2 * end + 2):
        slip = given.push[wheel] / longitudinal_stiffness(axle.tyre, load_of(car, given, wheel))
        difference -= side_of(wheel) * (given.tread[wheel] - slip * given.speed)
    return difference / axle.track


def _is_joined(differential: Differential) -> bool:
    return differential.hold + differential.hold_share > 0.0


def tied_wheels(car: Vehicle, wheel: int) -> tuple[int, int]:
    """The first of those that can pass torque to this one, and one past the last."""
    if _is_joined(car.differential):
        return 0, 4
    if _is_joined(axle_of(car, wheel).differential):
        return wheel - wheel % 2, wheel - wheel % 2 + 2
    return wheel, wheel + 1


def _rolls_freely(car: Vehicle, given: Conditions, wheel: int) -> bool:
    load = given.load[wheel]
    rolls = abs(given.slip_ratio[wheel]) < 0.015
    return bool(rolls and abs(given.push[wheel]) < FREE * load and load > 0.5 * car.mass)


def checked_yaw_rate(
    car: Vehicle, own: Monitor, given: Conditions, gyro: float, ay: float, dt: float
) -> float:
    """The gyro has failed if it jumps, or if free wheels and the accelerometer both deny it."""
    watch, speed, share = own.gyro, given.speed, lag_share(dt, AVERAGING)
    jumps = abs(gyro - watch.last) > 0.02 + 8.0 * watch.jitter + QUICKEST_YAW * (watch.held + dt)
    watch.step = watch.step * (watch.failed > 0.0) + jumps * (gyro - watch.last)
    _read(watch, gyro, dt)
    own.yaw_rate += share * (gyro - own.yaw_rate)
    by_force = ay / max(speed, MOVING) - own.yaw_rate
    tolerance = 0.03 + 0.0007 * speed * (1.0 + abs(ay))  # a tyre's radius changes with its load
    witnesses = denials = doubts = 0
    for end in range(2):
        seen = _yaw_rate_by_wheels(car, given, end) - own.unequal[end] * speed
        own.by_wheels[end] += share * (seen - own.by_wheels[end])
        gap = own.by_wheels[end] - own.yaw_rate
        sound = own.wheels[2 * end].failed + own.wheels[2 * end + 1].failed == 0.0
        sound &= not _is_joined(axle_of(car, 2 * end).differential)
        free = _rolls_freely(car, given, 2 * end) and _rolls_freely(car, given, 2 * end + 1)
        own.free[end] = own.free[end] + dt if sound and free else 0.0
        if own.free[end] > RECOVERING:
            witnesses += 1
            doubts += abs(gap) > abs(watch.step) / 2.0 > 0.02
            denials += abs(gap) > tolerance and 0.7 < by_force / gap < 1.4
            if speed > MOVING and abs(by_force) < 0.02:
                own.unequal[end] += lag_share(dt, 2.0) * gap / speed
    stuck = _has_frozen(watch) or (watch.held > FROZEN and abs(by_force) > 0.04)
    if speed > MOVING and (jumps or stuck) and watch.jitter > 0.0:
        watch.failed = HEALING
    if witnesses > 0 or speed <= MOVING:
        _judge(watch, speed > MOVING and max(denials, doubts) == witnesses, 0.15, dt)
    if watch.failed == 0.0:
        return gyro
    return float(own.by_wheels[1] if witnesses == 2 else ay / max(speed, MOVING))


def check_wheel(
    car: Vehicle,
    own: Monitor,
    given: Conditions,
    wheel: int,
    spin: PerWheel,
    torque: float,
    ax: float,
    dt: float,
) -> None:
    """A wheel's sensor has failed if it stands still, or runs astray with no torque to cause it."""
    watch, radius = own.wheels[wheel], radius_of(car, wheel)
    axle = axle_of(car, wheel)
    quickest = 2.0 * (axle.brake.high + motor_of(car, wheel).high) / axle.wheel_inertia
    jumps = abs(spin[wheel] - watch.last) > 2.0 / radius + quickest * (watch.held + dt)
    jumps &= watch.jitter > 0.0 and watch.last != 0.0
    _read(watch, spin[wheel], dt)
    own.missed[wheel] = own.missed[wheel] + dt * ax if watch.held > 0.0 else 0.0
    stuck = abs(own.missed[wheel]) > 0.3 and watch.held > FROZEN / 2.0 and spin[wheel] != 0.0
    tread, room = radius * spin[wheel], 0.5 + 0.04 * abs(given.speed) + abs(own.yaw_rate)
    apart = abs(tread - given.speed) > room and abs(given.speed) > MOVING
    for other in range(4):  # wheels that agree with each other show the estimate to be wrong
        apart &= other == wheel or abs(tread - radius_of(car, other) * spin[other]) > room / 2.0
    if (stuck or jumps) and abs(given.speed) > 1.0:
        watch.failed = HEALING
    elif abs(given.speed) < 0.3 and abs(tread) < 0.3:
        watch.failed = 0.0  # at rest, nothing speaks against it
    causing = torque * (1.0 if tread > given.speed else -1.0) > IDLE * radius * given.load[wheel]
    first, end = tied_wheels(car, wheel)
    causing |= end - first > 1 and abs(torque) > 2.0 * FREE * radius * given.load[wheel]
    braked = torque * given.speed < -2.0 * FREE * radius * given.load[wheel] * abs(given.speed)
    if (apart and (not causing or watch.failed > 0.0)) or not (
        apart or braked
    ):  # in braking, no agreement counts
        _judge(watch, apart, 0.1, dt)


def check_steering(
    own: Monitor, axles: Axles, slide: Slide, angle: float, speed: float, dt: float
) -> None:
    """No hands make it jump. No tyre gives more than its slip allows, or slips far for nothing."""
    watch, front, room = own.steering, axles.views[0], 2.5 * slide.tolerance + 0.005
    if abs(angle - watch.last) > 0.4 + QUICKEST_HANDS * dt and speed > MOVING:
        watch.failed = max(watch.failed, 0.1)  # until the tyres have had time to answer
    watch.last = angle
    impossible = slide.mismatch * front.force < 0.0 or front.use < FREE
    impossible &= axles.skidding < 0.05
    impossible &= room > 2.0 * abs(excess(axles.views[1]))
    wrong = speed > MOVING and abs(slide.mismatch) > room and (impossible or watch.failed > 0.0)
    _judge(watch, wrong, 0.3, dt / (4.0 if watch.failed > 0.0 else 1.0))
