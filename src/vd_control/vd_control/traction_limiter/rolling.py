"""One wheel as a law of slip sees it: in the direction in which it travels."""

from math import cos, sin

from vd_control.traction_limiter.parameters import LimiterParameters
from vd_control.traction_limiter.ports import Inputs
from vd_core.msg import WheelCommand
from vd_core.records import Record
from vd_core.vehicle import Vehicle, radius_at, radius_of, wheel_position

STANDING = 0.3  # m/s; below this, brakes may lock and the request gives the direction of travel


class Rolling(Record):
    wheel: int
    travel: float  # 1 forwards and -1 backwards; the speeds and ax are positive that way
    sense: float  # 1 in driving and -1 in braking
    asked: float  # the size of the net torque
    limits: bool
    spin: float
    speed: float  # of the hub, along the wheel's heading
    sideways: float  # the size of its speed across that
    tread: float
    ax: float


def look_at(
    car: Vehicle,
    parameters: LimiterParameters,
    inputs: Inputs,
    request: WheelCommand,
    wheel: int,
    at: Rolling,
) -> None:
    chassis, steer, (x, y) = (
        inputs.chassis,
        inputs.wheels.steer_angle[wheel],
        wheel_position(car, wheel),
    )
    ahead, left = chassis.vx - y * chassis.yaw_rate, chassis.vy + x * chassis.yaw_rate
    hub, drive = cos(steer) * ahead + sin(steer) * left, request.drive_torque[wheel]
    at.wheel, at.spin = wheel, inputs.wheels.spin[wheel]
    at.travel = -1.0 if (hub if abs(hub) > STANDING else drive) < 0.0 else 1.0
    load, radius = inputs.wheels.load[wheel], radius_of(car, wheel)
    if parameters.is_smooth and load > 0.0:
        radius = radius_at(car, wheel, load, at.spin)
    at.speed, at.tread = at.travel * hub, at.travel * radius * at.spin
    at.sideways, at.ax = abs(cos(steer) * left - sin(steer) * ahead), at.travel * chassis.ax
    net = at.travel * drive - request.brake_torque[wheel]
    at.sense, at.asked = 1.0 if net > 0.0 else -1.0, abs(net)
    brakes = net < 0.0 and parameters.braking and at.speed > STANDING
    at.limits = parameters.enabled and (net > 0.0 or brakes)
