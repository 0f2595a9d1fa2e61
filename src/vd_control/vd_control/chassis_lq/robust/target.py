"""What the driver asks for: the passive car's steady turn, reached sooner and without overshoot."""

from vd_control.chassis_lq.parameters import LqParameters
from vd_control.chassis_lq.robust.tuning import Tuning, at_speed
from vd_control.chassis_lq.schedule import SLOWEST
from vd_core.numerics import GRAVITY, clip, lag_share
from vd_core.records import Record
from vd_core.vehicle import Vehicle

SLUGGISH = 0.2  # s; a passive car's yaw rate follows the steering at least this quickly
CRAB_SHARE = 0.5  # of the passive car's outward side slip, which steering both axles takes away


class Target(Record):
    yaw_rate: float
    slow_yaw_rate: float
    side_slip: float  # of a linear car that turns so
    moment: float  # that such a car needs beyond its tyres' own
    crab: float  # rad by which both axles steer alike


def update_target(
    car: Vehicle,
    parameters: LqParameters,
    tuning: Tuning,
    own: Target,
    steer: float,
    speed: float,
    friction: float,
    front_steer: float,
) -> None:
    """`front_steer` is 1 while active front steering follows what is asked of it."""
    dt, a, b, v = parameters.period, car.front.distance, car.rear.distance, max(speed, SLOWEST)
    tabled = at_speed(tuning.yaw_gain, speed)
    gain = tabled * clip(speed / SLOWEST, -1.0, 1.0)
    most = parameters.friction_share * friction * GRAVITY / max(abs(speed * gain), 1e-3)
    steer = clip(steer, -most, most)
    own.slow_yaw_rate += lag_share(dt, SLUGGISH) * (gain * steer - own.slow_yaw_rate)
    turning = lag_share(dt, parameters.target_lag) * (gain * steer - own.yaw_rate) / dt
    own.yaw_rate += dt * turning

    front, rear, r = tuning.stiffness[0], tuning.stiffness[1], own.yaw_rate
    # The model's own steering is that at which it turns as the passive car does.
    slips = car.mass * v * (b / front - a / rear) / car.wheelbase
    steer *= tabled / parameters.target_gain * (car.wheelbase / v + slips)
    steady = (front * (steer - a * r / v) + rear * b * r / v - car.mass * v * r) / (front + rear)
    own.side_slip += lag_share(dt, car.mass * v / (front + rear)) * (steady - own.side_slip)
    tyres = a * front * (steer - own.side_slip - a * r / v) - b * rear * (b * r / v - own.side_slip)
    own.moment = car.yaw_inertia * turning - tyres

    # At low speed a car's nose points out of the bend, and so it should. Only the opposite is met.
    outward = car.mass * v * a / (car.wheelbase * rear) - (b - parameters.yaw_centre) / v
    own.crab = front_steer * CRAB_SHARE * max(outward, 0.0) * r * (car.rear_steer.high > 0.0)
