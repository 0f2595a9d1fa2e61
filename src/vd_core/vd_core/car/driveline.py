"""From a force on the car to torques at its wheels."""

from math import sqrt

from vd_core.car.actuator import UNLIMITED
from vd_core.car.aero import body_drag
from vd_core.car.motors import motor_of, motor_share, torque_range, wheels_with
from vd_core.msg import WheelCommand
from vd_core.numerics import GRAVITY, clip, smoothstep
from vd_core.vehicle import Vehicle, axle_of, radius_of, weight_share

CREEP_SPEED = 0.1  # m/s; the least divisor in a published slip
REGENERATING = (0.5, 2.0)  # m/s over which the motors take over from the brakes


def slip_ratio(tread_speed: float, hub_speed: float) -> float:
    """As published: positive when the tyre pushes forwards."""
    return (tread_speed - hub_speed) / max(max(abs(tread_speed), abs(hub_speed)), CREEP_SPEED)


def running_resistance(car: Vehicle, speed: float) -> float:
    """Rolling resistance and body drag on a level road, in N, positive rearwards."""
    rolling = car.rolling_coefficient * car.mass * GRAVITY
    return rolling * clip(speed / 0.1, -1.0, 1.0) + body_drag(car.aero, speed)


def drive_share(car: Vehicle, wheel: int) -> float:
    """One wheel's share of the driving force. Two driven axles share it by static load."""
    if car.motor.high > 0.0:
        return motor_share(car, wheel)
    if axle_of(car, wheel).motor.high == 0.0:
        return 0.0
    both_driven = car.front.motor.high > 0.0 and car.rear.motor.high > 0.0
    return weight_share(car, wheel) if both_driven else 0.5


def drive_range(car: Vehicle, wheel: int, speed: float) -> tuple[float, float]:
    """The least and greatest motor torque, in N m, at a wheel that rolls at the car's speed."""
    spin = speed / radius_of(car, wheel)
    low, high = torque_range(car, wheel, spin, speed)
    low, high = motor_share(car, wheel) * low, motor_share(car, wheel) * high
    if spin > 0.0 and car.battery.is_limited:
        part, efficiency = drive_share(car, wheel) / spin, motor_of(car, wheel).efficiency
        high = min(high, part * car.battery.most_drawn * efficiency)
        low = max(low, -part * car.battery.most_returned / efficiency)
    return low, high


def brake_share(car: Vehicle, wheel: int) -> float:
    """One wheel's share of the braking force. If only one axle has brakes, it takes it all."""
    if (car.front.brake.high > 0.0) != (car.rear.brake.high > 0.0):
        return 0.5 if axle_of(car, wheel).brake.high > 0.0 else 0.0
    if car.front_brake_share == 0.0:
        return weight_share(car, wheel)
    return (car.front_brake_share if wheel < 2 else 1.0 - car.front_brake_share) / 2.0


def force_of(car: Vehicle, torque: float) -> float:
    """The force, in N, whose torques at the four wheels add up to this."""
    rear = 2.0 * (drive_share(car, 2) if torque > 0.0 else brake_share(car, 2))
    return torque / (car.front_radius + rear * (car.rear_radius - car.front_radius))


def distribute(car: Vehicle, force: float, command: WheelCommand) -> None:
    """Write the command: motors give a positive force in N, and brakes a negative one."""
    for wheel in range(4):
        torque = force * radius_of(car, wheel)
        command.drive_torque[wheel] = max(torque, 0.0) * drive_share(car, wheel)
        command.brake_torque[wheel] = max(-torque, 0.0) * brake_share(car, wheel)


def regenerate(car: Vehicle, speed: float, deceleration: float, command: WheelCommand) -> None:
    """Hand a command's braking to the motors, up to a deceleration, and as far as they can take it.

    What is left goes first to the brakes of the other wheels, which restores the usual balance.
    """
    asked = 0.0
    for wheel in range(4):
        asked += command.brake_torque[wheel] / radius_of(car, wheel)
    wanted = min(asked, car.mass * deceleration) * smoothstep(speed, *REGENERATING)
    if wanted <= 0.0:
        return
    taken = left = 0.0
    for wheel in range(4):
        radius = radius_of(car, wheel)
        torque = min(wanted * drive_share(car, wheel) * radius, -drive_range(car, wheel, speed)[0])
        command.drive_torque[wheel] -= torque
        command.brake_torque[wheel] = max(command.brake_torque[wheel] - torque, 0.0)
        taken, left = taken + torque / radius, left + command.brake_torque[wheel] / radius
    for wheel in range(4):
        command.brake_torque[wheel] *= max(asked - taken, 0.0) / left if left > 0.0 else 0.0


def apply_force(car: Vehicle, force: float, speed: float, command: WheelCommand) -> None:
    """Write the command for a force in N on a car that moves forwards, with its regeneration."""
    distribute(car, force, command)
    regenerate(car, speed, car.regeneration, command)


def within_range(car: Vehicle, speed: float, command: WheelCommand) -> None:
    """Drop what is asked beyond the motors' limits, so that a change to the command is felt."""
    for wheel in range(4):
        most = drive_range(car, wheel, speed)[1]
        command.drive_torque[wheel] = min(command.drive_torque[wheel], most)


def share_motors(car: Vehicle, speed: float, command: WheelCommand) -> None:
    """Make a command one that the driveline can give, for a car that moves forwards.

    A motor that several wheels share gives what the most eager of them asks, and the brakes take
    the excess off the others.
    """
    for wheel in range(4):
        first, end = wheels_with(car, wheel)
        if wheel != first or end - first == 1:
            continue
        most, absorbed = -UNLIMITED, UNLIMITED
        for each in range(first, end):
            share = motor_share(car, each)
            if share > 0.0:
                spare = max(axle_of(car, each).brake.high - command.brake_torque[each], 0.0)
                most = max(most, command.drive_torque[each] / share)
                absorbed = min(absorbed, (command.drive_torque[each] + spare) / share)
        for each in range(first, end):
            given = min(most, absorbed) * motor_share(car, each)
            excess = min(given, drive_range(car, each, speed)[1]) - command.drive_torque[each]
            command.brake_torque[each] += max(excess, 0.0)
            command.drive_torque[each] = given


def add_torque(command: WheelCommand, wheel: int, torque: float) -> None:
    """Add forward torque to a command, so that a brake and a motor never fight for it."""
    if torque > 0.0:
        released = min(torque, command.brake_torque[wheel])
        command.brake_torque[wheel] -= released
        command.drive_torque[wheel] += torque - released
    else:
        released = min(-torque, max(command.drive_torque[wheel], 0.0))
        command.drive_torque[wheel] -= released
        command.brake_torque[wheel] += -torque - released


def effective_mass(car: Vehicle) -> float:
    """The car's mass with that of its spinning wheels, in kg."""
    rear = car.rear.wheel_inertia * (car.front_radius / car.rear_radius) ** 2
    return car.mass + 2.0 * (car.front.wheel_inertia + rear) / car.front_radius**2


def equilibrium_share(car: Vehicle, wheel: int, slip: float) -> float:
    """The share of a wheel's torque that reaches the road while its slip stays constant.

    This is a(slip) of Inoue (2013, eq 8). The rest speeds the wheel up, or slows it in braking.
    """
    wheel_mass = axle_of(car, wheel).wheel_inertia / radius_of(car, wheel) ** 2
    if slip < 0.0:
        return 1.0 / (1.0 + (1.0 + slip) * wheel_mass / (car.mass * weight_share(car, wheel)))
    moved = car.mass * (drive_share(car, wheel) or weight_share(car, wheel)) * (1.0 - slip)
    return moved / (moved + wheel_mass)


def slip_law_gain(car: Vehicle, wheel: int, limit: float, matched_slip: float) -> float:
    """The K at which Inoue's eq 12 passes the whole request at `matched_slip`."""
    return equilibrium_share(car, wheel, matched_slip) / sqrt(limit - abs(matched_slip))
