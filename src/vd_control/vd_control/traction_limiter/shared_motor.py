"""Traction control for wheels that share a motor, which cannot give each a torque of its own.

The motor follows the wheel with the most grip, and the brakes take the excess off the others, also
for as long as a slow engine needs to fall. At speed that would heat the brakes and pull the car
aside, so the motor then follows the wheel with the least grip.
"""

from vd_control.wheel_torques import Delivered
from vd_core.car.actuator import UNLIMITED
from vd_core.car.motors import motor_of, motor_share, wheels_with
from vd_core.msg import WheelCommand
from vd_core.numerics import clip, smoothstep
from vd_core.vehicle import Vehicle, axle_of

FADING = (8.0, 20.0)  # m/s over which the motor goes from the most grip to the least
HASTE = 3.0  # the most by which an actuator is hurried; a slow one would ring with more


def _hurried(wanted: float, now: float, lag: float, quickest: float) -> float:
    return now + clip(lag / quickest, 1.0, HASTE) * (wanted - now)


def brake_the_excess(
    car: Vehicle,
    speed: float,
    quickest: float,
    now: Delivered,
    request: WheelCommand,
    command: WheelCommand,
) -> None:
    """`command` comes with the drive torque that each wheel could bear."""
    for wheel in range(4):
        first, end = wheels_with(car, wheel)
        if wheel != first or end - first == 1:
            continue
        asked = given = cut = most = 0.0
        least, braked = UNLIMITED, True
        for each in range(first, end):
            asked, given = asked + request.drive_torque[each], given + now.drive[each]
            cut += request.drive_torque[each] - command.drive_torque[each]
            share = motor_share(car, each)
            if share > 0.0:
                borne = abs(command.drive_torque[each]) / share
                least, most = min(least, borne), max(most, borne)
                braked = braked and axle_of(car, each).brake.high > 0.0
        sense = 1.0 if asked > 0.0 else -1.0
        if sense * cut <= 0.0 or sense * speed < -1.0:  # nothing is cut, or the motor is braking
            continue
        most = min(most, max(motor_of(car, wheel).high, least))
        wanted = most + (smoothstep(abs(speed), *FADING) if braked else 1.0) * (least - most)
        total = clip(
            _hurried(wanted, sense * given, motor_of(car, wheel).lag, quickest), 0.0, abs(asked)
        )
        for each in range(first, end):
            if command.drive_torque[each] != request.drive_torque[each]:
                excess = sense * (now.drive[each] - command.drive_torque[each])
                own, brake = request.brake_torque[each], axle_of(car, each).brake
                hurried = _hurried(own + excess, now.brake[each], brake.lag, quickest)
                command.brake_torque[each] = max(hurried, command.brake_torque[each])
            command.drive_torque[each] = sense * total * motor_share(car, each)
