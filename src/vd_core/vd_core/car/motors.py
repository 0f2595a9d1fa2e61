"""What a car's motors can do: which wheels share one, and its limits of torque, power and speed."""

from vd_core.car.actuator import Motor
from vd_core.engine.compiler import not_inlined
from vd_core.numerics import clip
from vd_core.records import PerWheel
from vd_core.vehicle import Vehicle, axle_of, radius_of

REVERSING = 0.5  # m/s forwards, below which reverse gear can be used
FADING = 1.0  # m/s of tread, below which regeneration lets go of a wheel that is locking


def motor_of(car: Vehicle, wheel: int) -> Motor:
    return car.motor if car.motor.high > 0.0 else axle_of(car, wheel).motor


def wheels_with(car: Vehicle, wheel: int) -> tuple[int, int]:
    """The first of the wheels that share this one's motor, and one past the last."""
    if car.motor.high > 0.0:
        return 0, 4
    if axle_of(car, wheel).differential.joins:
        return wheel - wheel % 2, wheel - wheel % 2 + 2
    return wheel, wheel + 1


def motor_share(car: Vehicle, wheel: int) -> float:
    """The share of its motor's torque that a wheel gets through open differentials."""
    if car.motor.high > 0.0:
        return (car.front_drive_share if wheel < 2 else 1.0 - car.front_drive_share) / 2.0
    return 0.5 if axle_of(car, wheel).differential.joins else 1.0


def _within(power: float, spin: float, torque: float) -> float:
    return power / abs(spin) if torque * abs(spin) > power else torque


def torque_range(car: Vehicle, wheel: int, spin: float, speed: float) -> tuple[float, float]:
    """In N m, of a wheel's whole motor, at the mean `spin` of its wheels and the car's `speed`."""
    motor, tread = motor_of(car, wheel), spin * radius_of(car, wheel)
    backwards = motor.reverse if motor.reverse and speed < REVERSING else -motor.low
    if car.regeneration > 0.0 and speed > FADING:
        backwards *= clip(tread / FADING, 0.0, 1.0)
    driving, braking = (motor.high, backwards) if spin >= 0.0 else (backwards, motor.high)
    driving = _within(motor.most_given, spin, driving)
    braking = _within(motor.most_taken, spin, braking)
    if motor.top_speed:
        taper = max(0.02 * motor.top_speed, 0.5)
        driving *= clip((motor.top_speed - abs(tread)) / taper, 0.0, 1.0)
    return (-braking, driving) if spin >= 0.0 else (-driving, braking)


def motor_power(car: Vehicle, wheel: int, torque: PerWheel, spin: PerWheel) -> float:
    """What a wheel's whole motor gives, in W; negative when it brakes."""
    first, end = wheels_with(car, wheel)
    power = 0.0
    for each in range(first, end):
        power += torque[each] * spin[each]
    return power


def supply_power(car: Vehicle, torque: PerWheel, spin: PerWheel) -> tuple[float, float]:
    """What the motors draw from battery or fuel, and what they return to the battery, in W."""
    drawn = returned = 0.0
    for wheel in range(4):
        if wheel == wheels_with(car, wheel)[0]:
            motor, power = motor_of(car, wheel), motor_power(car, wheel, torque, spin)
            if power > 0.0:
                drawn += power / motor.efficiency
            else:
                returned -= power * motor.efficiency * motor.recovers
    return drawn, returned


def _spare_battery(car: Vehicle, spin: PerWheel, torque: PerWheel) -> None:
    """All the motors that drive, or all that brake, give way by the same share."""
    most, most_back = car.battery.most_drawn, car.battery.most_returned
    drawn, returned = supply_power(car, torque, spin)
    driving = (most + returned) / drawn if most < drawn - returned else 1.0
    braking = (most_back + drawn) / returned if most_back < returned - drawn else 1.0
    for wheel in range(4):
        torque[wheel] *= driving if motor_power(car, wheel, torque, spin) > 0.0 else braking


@not_inlined
def deliver(car: Vehicle, speed: float, spin: PerWheel, asked: PerWheel, given: PerWheel) -> None:
    """Write what each wheel is `given` of the drive torques, before any differential locks.

    A motor that several wheels share is asked for the sum of their torques.
    """
    for wheel in range(4):
        first, end = wheels_with(car, wheel)
        if wheel != first:
            continue
        total = mean_spin = 0.0
        for each in range(first, end):
            total, mean_spin = total + asked[each], mean_spin + motor_share(car, each) * spin[each]
        low, high = torque_range(car, wheel, mean_spin, speed)
        for each in range(first, end):
            given[each] = motor_share(car, each) * clip(total, low, high)
    if car.battery.is_limited:
        _spare_battery(car, spin, given)
