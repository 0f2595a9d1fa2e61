"""The road's friction under each wheel, and whether it is known or only guessed.

A tyre shows the friction only near its peak. Short of that, it shows how much there is at least.
"""

from math import hypot

from vd_control.estimator.axles import Axles
from vd_control.estimator.tyres import Conditions, load_of
from vd_control.grip import real_slip, use_at
from vd_core.car.tyre import longitudinal_stiffness, peak_friction, stiffness_per_load
from vd_core.numerics import clip, lag_share, smoothstep
from vd_core.records import PerWheel, Record
from vd_core.vehicle import Vehicle, axle_of

LEAST_FRICTION, MOST_FRICTION = 0.05, 1.5
SLIDING = (0.4, 0.55)  # secants between which a tyre shows the friction; wear explains more
HEADROOM = 1.04  # the friction is at least this much more than a tyre that grips is seen to use
LEARNING = 0.06  # s


class Frictions(Record):
    road: PerWheel  # scales the tyre's own
    known: PerWheel
    use: PerWheel  # force over load


def _learn(own: Frictions, wheel: int, friction: float, weight: float, dt: float) -> None:
    share = weight * lag_share(dt, LEARNING)
    own.road[wheel] += share * (clip(friction, LEAST_FRICTION, MOST_FRICTION) - own.road[wheel])
    own.known[wheel] += share * (1.0 - own.known[wheel])


def _observe(
    car: Vehicle, own: Frictions, given: Conditions, axles: Axles, wheel: int, doubt: float
) -> tuple[float, float]:
    """The friction that a wheel shows, or shows at least; and how surely it is the first."""
    tyre, load, view = axle_of(car, wheel).tyre, load_of(car, given, wheel), axles.views[wheel // 2]
    own.use[wheel] = hypot(given.push[wheel], view.force * given.side_share[wheel]) / load
    slipping = real_slip(given.slip_ratio[wheel])
    along = slipping * longitudinal_stiffness(tyre, load) / load
    elastic = hypot(along, view.slip * stiffness_per_load(tyre, load))
    secant = own.use[wheel] / max(elastic, 1e-3)
    sliding = 1.0 - smoothstep(secant, *SLIDING)
    # A side slip counts only in a slide, since otherwise it is the estimate's own error.
    real = max(
        smoothstep(along, 0.1, 0.3), smoothstep(doubt, 0.4, 0.9) * smoothstep(elastic, 0.15, 0.3)
    )
    used = own.use[wheel] / peak_friction(tyre, load)
    return used * (sliding / use_at(min(secant, SLIDING[1])) + (1.0 - sliding) * HEADROOM), (
        sliding * real * (max(abs(given.speed), abs(given.tread[wheel])) > 0.5)
    )


def update_frictions(
    car: Vehicle,
    own: Frictions,
    given: Conditions,
    axles: Axles,
    doubt: float,
    memory: float,
    dt: float,
) -> None:
    """A friction that was seen counts as known for about `memory` seconds."""
    for wheel in range(4):
        friction, weight = _observe(car, own, given, axles, wheel, doubt)
        weight *= smoothstep(given.load[wheel] / car.mass, 0.2, 0.6)  # not of one in the air
        own.known[wheel] *= 1.0 - lag_share(dt, memory)
        _learn(own, wheel, friction, weight, dt)
        behind = wheel ^ 2  # it runs on the same side of the road
        _learn(own, behind, friction, 0.5 * weight * (1.0 - own.known[behind]), dt)
        short = min(friction, MOST_FRICTION) - own.road[wheel]
        own.road[wheel] += lag_share(dt, LEARNING) * max(short, 0.0) * (1.0 - weight)


def forget(own: Frictions, usual: float, memory: float, dt: float) -> None:
    for wheel in range(4):
        own.road[wheel] += lag_share(dt, memory) * (usual - own.road[wheel])
