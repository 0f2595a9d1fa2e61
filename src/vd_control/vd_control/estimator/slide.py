"""Tells a slow slide from a bank.

Both make the accelerometer read less than speed times yaw rate. On a bank the tyres still grip, so
the front and rear slip angles differ by what their forces need. In a slide they do not. That
difference is the same for any side slip, so no estimate can hide it.

A car with neutral balance can slide without that. It then loses more speed than its accelerometer
reads, since part of the side force points backwards along its path (Farrelly and Wellstead 1996).

Either shows only once the slide has begun. Beside the filter, the side slip is therefore kept by
dead reckoning, which is slow to believe in a new bank, and which the filter returns to.
"""

from math import hypot

from vd_control.estimator.axles import Axles, excess
from vd_core.numerics import GRAVITY, clip, lag_share, smoothstep
from vd_core.records import Record

PLAY = 0.003  # rad of mismatch that any car may show
WEAR = 0.14  # share of the slip angles by which tyres and payload may differ from the description
TIMING = 0.03  # s by which steering, tyres and sensors may be out of step
AVERAGING = 0.1  # s
UNLOADED = (0.03, 0.07)  # g; with less side force than this, no tyre slides on any road
CALMING = (0.25, 1.5)  # s in which a slide is forgotten, with that evidence and without
STRAIGHT = (0.2, 0.5)  # m/s^2 of speed times yaw rate, below which any drift is a bank
BELIEVING = (5.0, 25.0)  # s in which the reckoning takes over the filter's speed and bank in a bend
HIDDEN = (0.015, 0.03)  # rad of side slip that the filter has missed, from which that is a slide
GRADE_PLAY = 0.03  # m/s^2
TILT_SHARE = 0.7
LEAK = (
    15.0  # s in which even a slide is drawn to the tyres' slip, so that no drift goes on for ever
)
AT_THE_PEAK = 2.0  # times the slip that gripping tyres would need


class Slide(Record):
    mismatch: float  # front less rear, in rad; it has the sign of the turn in understeer
    tolerance: float
    steering_offset: float
    use: float  # of the friction, by the rear axle
    earlier_use: float
    most_use: float
    gripping: float  # 1 while there is positive evidence of it
    turning: float  # 1 in a bend, and fading after it
    doubt: float  # 0 while the tyres grip, and 1 in a slide
    vy: float  # by dead reckoning
    bank: float
    grade: float  # as it was before the bend


def side_load(axles: Axles) -> float:
    """0 with next to no force across the car, and 1 with some."""
    return smoothstep(max(axles.views[0].use, axles.views[1].use), *UNLOADED)


def hidden_slide(own: Slide, axles: Axles, grade: float, play: float) -> float:
    """How much faster than estimated the car slides outwards, in m/s, by its loss of speed."""
    turned = TILT_SHARE * hypot(own.grade, own.bank)  # on a slope, turning changes the grade
    return (grade - own.grade + play - max(turned - GRADE_PLAY, 0.0)) / max(
        abs(axles.yaw_rate), 0.02
    )


def rear_has_reserve(axles: Axles) -> float:
    """1 if the front tyres show the road to give far more than the rear ones use."""
    used = smoothstep(axles.views[1].use / max(axles.views[0].use, 1e-3), 0.45, 0.62)
    return (1.0 - used) * (1.0 - smoothstep(axles.skidding, 0.06, 0.12))


def _watch_force(own: Slide, axles: Axles, dt: float) -> float:
    """1 while the side force changes as only gripping tyres' can, and 0 while it stays level."""
    own.use += lag_share(dt, AVERAGING) * (axles.views[1].use - own.use)
    own.earlier_use += lag_share(dt, 2.0 * AVERAGING) * (own.use - own.earlier_use)
    own.most_use = max(own.use, own.most_use * (1.0 - lag_share(dt, 10.0)))
    fallen = 1.0 - smoothstep(own.use / max(own.most_use, 1e-3), 0.8, 0.92)
    rising = smoothstep(own.use - own.earlier_use, 0.025, 0.05)
    return max(fallen, rising) * (1.0 - smoothstep(abs(axles.views[1].slip), 0.12, 0.2))


def judge_grip(own: Slide, axles: Axles, vy: float, speed: float, grade: float, dt: float) -> None:
    front, rear, share = axles.views[0], axles.views[1], lag_share(dt, AVERAGING)
    own.mismatch += share * (excess(front) - excess(rear) - own.steering_offset - own.mismatch)
    slips, rates = abs(front.needed) + abs(rear.needed), abs(front.slip_rate - rear.slip_rate)
    own.tolerance += share * (PLAY + WEAR * slips + TIMING * rates - own.tolerance)
    seen = smoothstep(abs(own.mismatch), own.tolerance, 2.0 * own.tolerance)
    own.gripping = (1.0 - seen) * max(_watch_force(own, axles, dt), 1.0 - side_load(axles))

    outwards = (vy - own.vy) * (1.0 if axles.yaw_rate > 0.0 else -1.0)
    by_speed = hidden_slide(own, axles, grade, GRADE_PLAY)
    hill = smoothstep(hidden_slide(own, axles, grade, -GRADE_PLAY) - 1.5 * outwards, 0.3, 0.8)
    hidden = (1.0 - hill) * min(outwards, by_speed) / max(speed, 10.0)
    hidden /= 1.0 + smoothstep(own.use, 0.35, 0.7)  # the tyres' own slip is then less sure
    seen = max(seen, smoothstep(hidden, *HIDDEN) * (1.0 - own.gripping))
    fading = dt * (own.gripping / CALMING[0] + 1.0 / CALMING[1])
    own.doubt = max(seen * smoothstep(speed, 3.0, 6.0), own.doubt * max(1.0 - fading, 0.0))
    if abs(axles.ay) < UNLOADED[0] * GRAVITY and abs(own.mismatch + own.steering_offset) < 0.02:
        own.steering_offset += lag_share(dt, 2.0) * own.mismatch * (speed > 6.0)


def reckon(
    own: Slide, vy: float, bank: float, grade: float, ay: float, turning: float, dt: float
) -> None:
    """Follow the filter: at once on a straight or while the tyres show grip, and else slowly."""
    straight = 1.0 - smoothstep(abs(turning), *STRAIGHT)
    own.turning = max(1.0 - straight, own.turning * (1.0 - lag_share(dt, 1.5)))
    settled = max(straight, own.gripping) * (1.0 - own.doubt) ** 2
    own.vy += dt * (ay - turning - own.bank + (1.0 / BELIEVING[0] + 4.0 * settled) * (vy - own.vy))
    own.bank += dt * (1.0 / BELIEVING[1] + 2.0 * settled) * (bank - own.bank)
    own.grade += dt * (1.0 / BELIEVING[1] + 5.0 * settled) * (grade - own.grade)


def bound_drift(own: Slide, axles: Axles, speed: float, grade: float, dt: float) -> None:
    """What even sliding tyres tell of the side slip keeps the reckoning from drifting off."""
    rear, turn = axles.views[1], 1.0 if axles.views[1].force > 0.0 else -1.0
    own.vy += dt * own.doubt / LEAK * speed * (rear.slip - AT_THE_PEAK * rear.needed)
    reserve = rear_has_reserve(axles) * (own.mismatch * axles.ay > -own.tolerance * abs(axles.ay))
    inwards = own.doubt * max(reserve, 1.0 - side_load(axles)) * speed * excess(rear)
    # No tyre carries a force with less slip than a gripping one needs.
    lacking = speed * max(
        turn * (0.8 * clip(rear.needed, -0.06, 0.06) - rear.slip) - TIMING * abs(rear.slip_rate),
        0.0,
    )
    hidden = clip(hidden_slide(own, axles, grade, -GRADE_PLAY), 0.0, 1.0) * (
        turn * axles.yaw_rate > 0.05
    )
    hidden *= 1.0 - smoothstep(
        turn * own.mismatch, own.tolerance, 3.0 * own.tolerance
    )  # understeer
    outwards = own.doubt * turn * (2.0 * lacking + 0.3 * hidden) - 2.0 * inwards
    own.vy -= dt * outwards
    own.bank += dt * 0.15 * outwards
