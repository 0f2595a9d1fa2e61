"""What the controller can rely on, as sensors and the active front steering fail and return."""

from vd_control.chassis_lq.ports import Inputs
from vd_control.chassis_lq.robust.tuning import RIG_LAG
from vd_core.numerics import clip, lag_share
from vd_core.records import Record
from vd_core.vehicle import Vehicle

RETURNING = 0.3  # s in which control returns after a sensor has
GIVING_UP, RETRYING = 0.3, 10.0  # s for front steering that does not follow


class Trust(Record):
    """Each from 0 to 1."""

    yaw_rate: float
    steering: float
    front_steer: float
    disobeyed: float
    expected: float  # rad that the front steering should have added by now


def update_trust(car: Vehicle, own: Trust, inputs: Inputs, asked: float, dt: float) -> None:
    own.yaw_rate = min(1.0 - inputs.estimate.gyro_failed, own.yaw_rate + dt / RETURNING)
    own.steering = min(1.0 - inputs.estimate.steering_failed, own.steering + dt / RETURNING)
    own.expected += lag_share(dt, RIG_LAG) * (asked - own.expected)
    added = (inputs.steering.pinion_angle - inputs.steering.hand_angle) / car.steering.ratio
    ignored = abs(own.expected) > 0.003 and added / own.expected < 0.25
    own.disobeyed = clip(
        own.disobeyed + dt * (1.0 / GIVING_UP if ignored else -1.0 / RETRYING), 0.0, 2.0
    )
    own.front_steer = (
        car.steering.active * inputs.afs.live * clip(2.0 - 2.0 * own.disobeyed, 0.0, 1.0)
    )
