"""The yaw rates that keep the rear tyres short of sliding (after Beal and Gerdes 2013).

The rear slip angle grows at the yaw rate less ay / v, both of which are measured. It may approach
its limit no faster than in proportion to the room that is left. The limit is a multiple of the slip
that the measured acceleration needs of tyres that grip, so it suits any road without knowing it.
"""

from math import atan2, hypot

from vd_control.chassis_lq.ports import Inputs
from vd_control.chassis_lq.robust.target import SLUGGISH
from vd_core.car.tyre import peak_friction, stiffness_per_load
from vd_core.numerics import GRAVITY, clip, lag_share, smoothstep
from vd_core.records import PerAxle, Record
from vd_core.vehicle import Vehicle, axle_of, static_load

SMOOTHING = 0.04  # s; of ay, through which steering would otherwise feed straight back
REMEMBERING = 0.7  # s for which an acceleration that was reached counts
UNTRIED = 0.35  # g beyond that, with which a road is credited while the tyres grip
RECKONING, BLIND = (
    2.0,
    (0.5, 0.85),
)  # s, and the levels of that over which its side slip loses trust
CREEP = 0.02  # rad/s; a steady turn is helped to within half of this of the measured ay / v
TOWN_SPEED = (13.0, 17.0)  # m/s
# Each limit as a multiple of the slip that linear tyres would need, and an angle in rad on top.
HELPING, HOLDING, PEAK = (1.65, 0.004), (2.2, 0.012), (3.0, 0.01)


class Envelope(Record):
    ay: float
    slow_ay: float
    friction: float
    reckoning: float  # rises to 1 as the estimator goes on without its tyre model
    used: float  # g
    grip: float  # g that the road is credited with
    front_slip: float  # as the driver steers, over that of the tyre's peak
    # For turning right and then left: the most yaw rate that control may add to, and may leave.
    helped: PerAxle
    allowed: PerAxle


def road_friction(car: Vehicle, inputs: Inputs) -> float:
    """Under the car as a whole, and that of a dry road where it is not known."""
    grip = load = 0.0
    for wheel in range(4):
        grip += inputs.tyres.friction[wheel] * inputs.tyres.load[wheel]
        load += inputs.tyres.load[wheel]
    if grip > 0.0:
        return grip / min(load, car.mass * GRAVITY)  # in g, so that downforce counts
    return peak_friction(car.rear.tyre, static_load(car, 2))


def slip_limit(car: Vehicle, grip: float, end: int, limit: tuple[float, float]) -> float:
    stiffness = stiffness_per_load(axle_of(car, 2 * end).tyre, static_load(car, 2 * end))
    return limit[0] * grip / stiffness + limit[1]


def update_envelope(
    car: Vehicle, own: Envelope, inputs: Inputs, crab: float, rate: float, asked: float, dt: float
) -> None:
    """`asked` is the change of ay, in m/s^2, that the steering has just asked for."""
    chassis, estimate, speed = inputs.chassis, inputs.estimate, max(inputs.chassis.vx, 1.0)
    own.ay += lag_share(dt, SMOOTHING) * (chassis.ay - own.ay)
    now = hypot(own.ay, chassis.ax) / GRAVITY
    own.used += lag_share(dt, SMOOTHING if now > own.used else REMEMBERING) * (now - own.used)
    road = road_friction(car, inputs)
    own.friction += lag_share(dt, 0.1) * (road - own.friction) if own.friction else road
    hoped = own.used + UNTRIED * (1.0 - estimate.sliding)
    own.grip = clip(own.friction, own.used, hoped)
    rear_slip = atan2(car.rear.distance * chassis.yaw_rate - chassis.vy, speed) + crab
    steer = inputs.steering.hand_angle / car.steering.ratio
    front = steer - atan2(chassis.vy + car.front.distance * chassis.yaw_rate, speed)
    own.front_slip = front / slip_limit(car, own.grip, 0, PEAK)
    holding = slip_limit(car, own.grip, 1, HOLDING)
    helping = slip_limit(car, own.used, 1, HELPING)
    # A quick turn is helped further, for as long as the tyres are seen to follow it.
    own.slow_ay += lag_share(dt, SLUGGISH) * (own.ay - own.slow_ay)
    follows = smoothstep(abs(own.ay - own.slow_ay) / max(asked, 1e-3), 0.25, 0.6)
    lively = smoothstep(asked, 0.2, 0.6) * max(follows, 1.0 - smoothstep(abs(own.ay), 0.5, 1.5))
    helping += lively * (holding - helping)
    # The less sure the side slip, the less control adds beyond what is measured.
    own.reckoning += lag_share(dt, RECKONING) * (estimate.sliding - own.reckoning)
    unsure = min(estimate.side_slip_error, 0.05)
    for side in range(2):
        turn = 2.0 * side - 1.0
        steady, slip = turn * own.ay / speed, turn * rear_slip
        measured = (
            max(steady, 0.0)
            + (1.0 - smoothstep(own.reckoning, *BLIND)) * (CREEP + lively)
            - CREEP / 2.0
        )
        own.helped[side] = min(steady + (1.0 + lively) * rate * (helping - slip - unsure), measured)
        # It may stop a turn but never starts one, whatever the accelerometer says.
        own.allowed[side] = max(
            steady - turn * estimate.bank / speed + rate * (holding - slip), 0.0
        )


def bounded(own: Envelope, moment: float, yaw_rate: float, gain: float) -> float:
    """The nearest moment that adds no yaw past the one bound, and leaves none past the other."""
    left = max(own.helped[1] - yaw_rate, min(own.allowed[1] - yaw_rate, 0.0))
    right = max(own.helped[0] + yaw_rate, min(own.allowed[0] + yaw_rate, 0.0))
    return clip(moment, -gain * right, gain * left)


def ploughing(car: Vehicle, own: Envelope, speed: float, yaw_rate: float) -> float:
    """1 in the first seconds of deep understeer, at a speed at which braking the rear is safe."""
    deep = smoothstep(own.front_slip * (1.0 if own.ay > 0.0 else -1.0), 0.6, 1.1)
    tight = smoothstep(
        car.rear.distance * abs(yaw_rate) / max(speed, 1.0), 0.03, 0.05
    )  # slow enough
    fast, blind = smoothstep(speed, *TOWN_SPEED), smoothstep(own.reckoning, *BLIND)
    return deep * (1.0 - tight) * (1.0 - fast) * (1.0 - blind)
