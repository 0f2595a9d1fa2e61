"""A car in steady cornering, braking and driving on a level road, without lift or control."""

from collections.abc import Callable
from typing import NamedTuple

from vd_core.car.alignment import toe_steer, wheel_lean
from vd_core.car.brush_tyre import brush_forces, sliding_slip
from vd_core.car.driveline import brake_share, drive_range, running_resistance
from vd_core.car.tyre import peak_friction
from vd_core.numerics import GRAVITY
from vd_core.vehicle import Vehicle, axle_of, radius_of, side_of, static_load

AXLES = (0, 2)  # by their left wheels
MOST_ACCELERATION, MOST_SPEED = 10 * GRAVITY, 300.0


def greatest(holds: Callable[[float], bool], most: float) -> float:
    """The value from 0 to `most` at which something stops being true."""
    low, high = 0.0, most
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def in_series(one: float, other: float) -> float:
    return one * other / (one + other)


def axle_mass(car: Vehicle, wheel: int) -> float:
    return 2 * static_load(car, wheel) / GRAVITY


class Roll(NamedTuple):
    """For each m/s^2 to the left. The lists are of the front and the rear."""

    body: float  # rad
    strokes: list[float]  # m of rebound at the inner wheel
    transfers: list[float]  # N from the inner wheel to the outer


def roll(car: Vehicle) -> Roll | None:
    """On springs, bars and tyres. None if those cannot hold the body up."""
    springs, tyres, links = [], [], []
    for wheel in AXLES:
        axle = axle_of(car, wheel)
        springs.append(axle.spring * axle.track**2 / 2 + axle.anti_roll_bar)
        tyres.append(axle.tyre.vertical_stiffness * axle.track**2 / 2)
        hubs = 2 * axle.unsprung_mass
        links.append((axle_mass(car, wheel) - hubs) * axle.roll_centre + hubs * car.wheel_radius)
    both, lever = list(map(in_series, springs, tyres)), car.sprung_mass * car.roll_arm
    if (upright := sum(both) - lever * GRAVITY) <= 0:
        return None
    tilts = [link / tyre for link, tyre in zip(links, tyres, strict=True)]  # by the links' moment
    body = (lever + both[0] * tilts[0] + both[1] * tilts[1]) / upright
    found = Roll(body, [], [])
    for end, wheel in enumerate(AXLES):
        moment, track = both[end] * (body - tilts[end]), axle_of(car, wheel).track
        found.strokes.append(moment / springs[end] * track / 2)
        found.transfers.append((moment + links[end]) / track)
    return found


def _loads(car: Vehicle, rolled: Roll, wheel: int, ay: float) -> tuple[float, float]:
    """Of an axle's inner and outer wheel."""
    rest = static_load(car, wheel)
    shift = max(min(rolled.transfers[wheel // 2] * ay, rest), -rest)
    return rest - shift, rest + shift


def _axle_slip(
    car: Vehicle, rolled: Roll, first: int, ay: float, ax: float, force: float, steer: float
) -> tuple[float, float]:
    """The slip angle at which an axle gives a side force, and its moment on the car there."""
    axle, gained = axle_of(car, first), _shift(car, ax if first else -ax)
    loads = [max(load + gained, 0.0) for load in _loads(car, rolled, first, ay)]
    rolling = car.rolling_coefficient

    def forces(slip: float) -> tuple[float, float]:
        side = moment = 0.0
        for wheel, load in enumerate(loads, first):
            stroke = side_of(wheel) * rolled.strokes[first // 2] * ay
            lean = axle.tyre.camber_ratio * wheel_lean(car, wheel, stroke, rolled.body * ay)
            own = slip + toe_steer(car, wheel, stroke) + lean
            _, across, aligning = brush_forces(axle.tyre, load, 1.0, 0.0, own)
            drag = rolling * load + across * steer  # which is more at the outer wheel
            side += across
            moment += aligning * axle.tyre.moments + side_of(wheel) * drag * axle.track / 2
        return side, moment

    reach = sliding_slip(axle.tyre, max(loads), 1.0)
    slip = greatest(lambda x: forces(x - reach)[0] < force, 2 * reach) - reach
    return slip + axle.compliance_steer * force, forces(slip)[1]


def understeer(car: Vehicle, rolled: Roll, ay: float, radius: float) -> float:
    """The road-wheel angle less wheelbase over radius, in rad, at a constant speed."""
    front = rear = shifted = 0.0  # the last in N, which the tyres' moments move to the front
    for _ in range(4):
        steer, ax = car.wheelbase / radius + front - rear, ay * (rear - car.rear.distance / radius)
        front, ahead = _axle_slip(car, rolled, 0, ay, ax, axle_mass(car, 0) * ay + shifted, steer)
        rear, behind = _axle_slip(car, rolled, 2, ay, ax, axle_mass(car, 2) * ay - shifted, 0.0)
        shifted = -(ahead + behind) / car.wheelbase
    return front - rear


def _grip(car: Vehicle, wheel: int, load: float) -> float:
    return load * peak_friction(axle_of(car, wheel).tyre, load) if load > 0 else 0.0


def cornering_limits(car: Vehicle, rolled: Roll) -> dict[str, float]:
    """The lateral acceleration at which each axle slides, and at which the car tips."""

    def slides_at(wheel: int) -> float:
        def holds(ay: float) -> bool:
            grip = sum(_grip(car, wheel, load) for load in _loads(car, rolled, wheel, ay))
            return grip >= axle_mass(car, wheel) * ay

        return greatest(holds, MOST_ACCELERATION)

    tracks = [axle_of(car, wheel).track for wheel in AXLES]
    righting = sum(static_load(car, w) * track for w, track in zip(AXLES, tracks, strict=True))
    tipping = sum(shift * track for shift, track in zip(rolled.transfers, tracks, strict=True))
    return {"front grip": slides_at(0), "rear grip": slides_at(2), "tipping": righting / tipping}


def _shift(car: Vehicle, ax: float) -> float:
    """The load that each rear wheel gains."""
    return car.mass * ax * car.cg_height / (2 * car.wheelbase)


def _grip_along(car: Vehicle, wheel: int, ax: float) -> float:
    return _grip(car, wheel, static_load(car, wheel) + _shift(car, ax if wheel else -ax))


def _straight_limit(car: Vehicle, way: int, torques: list[float]) -> float:
    """With each wheel at the lesser of its grip and its torque."""

    def holds(ax: float) -> bool:
        force = 0.0
        for wheel, torque in zip(AXLES, torques, strict=True):
            radius = radius_of(car, wheel)
            left = (torque - axle_of(car, wheel).wheel_inertia * ax / radius) / radius
            force += 2 * min(left, _grip_along(car, wheel, way * ax))
        return force >= car.mass * ax

    return greatest(holds, MOST_ACCELERATION)


def braking_limit(car: Vehicle) -> float:
    axles = car.front, car.rear
    return _straight_limit(car, -1, [axle.brake.high * axle.brake_gain for axle in axles])


def traction_limit(car: Vehicle) -> float:
    return _straight_limit(car, 1, [drive_range(car, wheel, 1.0)[1] for wheel in AXLES])


def locking(car: Vehicle, wheel: int) -> float:
    """The deceleration at which an axle locks, with the brakes in their fixed balance."""
    share = brake_share(car, wheel) * car.mass
    return greatest(lambda ax: share * ax <= _grip_along(car, wheel, -ax), MOST_ACCELERATION)


def top_speed(car: Vehicle) -> float:
    def holds(speed: float) -> bool:
        push = sum(2 * drive_range(car, w, speed)[1] / radius_of(car, w) for w in AXLES)
        return push > running_resistance(car, speed)

    return greatest(holds, MOST_SPEED)


def pitch_in_braking(car: Vehicle) -> float:
    """In rad for each m/s^2."""
    axles = car.front, car.rear
    give = sum((1 - a.anti_dive) / a.spring + 1 / a.tyre.vertical_stiffness for a in axles)
    return _shift(car, 1.0) * give / car.wheelbase
