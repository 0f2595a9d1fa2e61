"""How fast a driver dares to go along a road, on a share of the grip that the car should have."""

from collections.abc import Callable
from math import hypot, sqrt
from typing import Annotated

import numpy as np

from vd_core.car.aero import body_drag, body_lift, dynamic_pressure
from vd_core.car.driveline import brake_share, drive_range, drive_share, running_resistance
from vd_core.car.tyre import peak_friction
from vd_core.numerics import GRAVITY, clip
from vd_core.records import Array, Record, Shape
from vd_core.roads.line import PerStep, RoadLine, along
from vd_core.vehicle import Axle, Vehicle, axle_of, radius_of, static_load, weight_share
from vd_plant.world.slope import curving, gravity_on

SPEEDS = 41
TIPPING = 0.8  # of the acceleration that would lift the inner wheels, at most
CRAWL = 1.0  # m/s; the least that is planned
PerSpeed = Annotated[Array, Shape(SPEEDS)]


class LapPlan(Record):
    """Accelerations are in m/s^2."""

    top_speed: float
    # The most that the driver asks of the tyres on a level road, at speeds from 0 to the top:
    cornering: PerSpeed
    braking: PerSpeed
    driving: PerSpeed
    unloading: PerSpeed  # of an inner wheel at that cornering, as a share
    downforce: PerSpeed  # over the mass
    # What the road asks of them to the left, and how it presses on them; at rest, and over speed^2:
    lean: PerStep
    turn: PerStep
    weight: PerStep
    pressing: PerStep
    pull: PerStep  # of gravity, forwards
    speed: PerStep


def has_brakes(car: Vehicle) -> bool:
    return car.front.brake.high + car.rear.brake.high > 0.0


def _load(car: Vehicle, wheel: int, speed: float) -> float:
    pressure = dynamic_pressure(car.aero, speed) * car.aero.frontal_area
    shift = body_drag(car.aero, speed) * car.cg_height / (2 * car.wheelbase)
    lift = pressure * axle_of(car, wheel).lift_coefficient / 2
    return static_load(car, wheel) - lift + (shift if wheel > 1 else -shift)


def _roll_stiffness(axle: Axle) -> float:
    return axle.spring * axle.track**2 / 2 + axle.anti_roll_bar


def _overturning(car: Vehicle, ay: float) -> float:
    """In N m, the worse way for a car that is loaded to one side. A body that leans adds to it."""
    stiffness = sum(  # of springs and tyres in series
        1 / (1 / _roll_stiffness(axle) + 2 / (axle.tyre.vertical_stiffness * axle.track**2))
        for axle in (car.front, car.rear)
    )
    upright = max(1 - car.sprung_mass * GRAVITY * car.roll_arm / stiffness, 0.1)
    return car.mass * (ay * car.cg_height + GRAVITY * abs(car.cg_offset)) / upright


def _shift(car: Vehicle, wheel: int, moment: float) -> float:
    """The load that goes from the inner wheel to the outer, by each axle's roll stiffness."""
    axle, both = axle_of(car, wheel), _roll_stiffness(car.front) + _roll_stiffness(car.rear)
    return moment * _roll_stiffness(axle) / (both * axle.track)


def _grip(car: Vehicle, wheel: int, load: float) -> float:
    return max(load, 0.0) * peak_friction(axle_of(car, wheel).tyre, load)


def _greatest(holds: Callable[[float], bool]) -> float:
    low, high = 0.0, 20 * GRAVITY
    for _ in range(18):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return max(low, 1e-3)


def _cornering(car: Vehicle, speed: float, share: float, road: float) -> float:
    """That of the weaker axle. One that is driven must also keep up the speed."""
    loads, resistance = {w: _load(car, w, speed) for w in (0, 2)}, running_resistance(car, speed)
    righting = sum(load * axle_of(car, wheel).track for wheel, load in loads.items())

    def holds(ay: float) -> bool:
        moment = _overturning(car, ay)
        for wheel, load in loads.items():
            shift = min(_shift(car, wheel, moment), load)
            grip = _grip(car, wheel, load + shift) + _grip(car, wheel, load - shift)
            sideways = weight_share(car, wheel) * car.mass * ay
            if 2 * hypot(sideways, drive_share(car, wheel) * resistance) > share * road * grip:
                return False
        return moment <= TIPPING * righting

    return _greatest(holds)


def _unloading(car: Vehicle, speed: float, ay: float) -> float:
    """The share of its load that an inner wheel loses, on the axle where that is more."""
    moment = _overturning(car, ay)
    return min(max(_shift(car, w, moment) / max(_load(car, w, speed), 1e-6) for w in (0, 2)), 1.0)


def _straight_on(car: Vehicle, speed: float, share: float, road: float, sense: float) -> float:
    """In driving (`sense` 1) or braking (-1), until the first axle has used its share."""
    by_brakes = sense < 0 and has_brakes(car)
    parts, loads, limits = [], [], []
    for wheel in (0, 2):
        parts.append((brake_share if by_brakes else drive_share)(car, wheel))
        loads.append(_load(car, wheel, speed))
        most = axle_of(car, wheel).brake.high if by_brakes else -drive_range(car, wheel, speed)[0]
        limits.append(np.inf if sense > 0 else most / radius_of(car, wheel))

    def holds(ax: float) -> bool:
        shift, given = sense * car.mass * ax * car.cg_height / (2 * car.wheelbase), 0.0
        for end, part in enumerate(parts):
            given += 2 * (force := min(part * car.mass * ax, limits[end]))
            if force > share * road * _grip(car, 2 * end, loads[end] + (shift if end else -shift)):
                return False
        return given >= 0.9 * car.mass * ax or sense > 0

    return _greatest(holds)


def at_speed(plan: LapPlan, values: Array, speed: float) -> float:
    place = clip(speed / plan.top_speed, 0.0, 1.0) * (SPEEDS - 1)
    i = min(int(place), SPEEDS - 2)
    return float(values[i] + (place - i) * (values[i + 1] - values[i]))


def room(plan: LapPlan, line: RoadLine, distance: float, speed: float) -> float:
    """The share of a level straight's braking or driving that the road leaves here."""
    downforce, squared = at_speed(plan, plan.downforce, speed), speed * speed
    pressed = along(line, plan.weight, distance) + along(line, plan.pressing, distance) * squared
    pressed = max((pressed + downforce) / max(GRAVITY + downforce, 1e-3), 1e-3)
    sideways = along(line, plan.lean, distance) + along(line, plan.turn, distance) * squared
    used = min(abs(sideways) / (pressed * at_speed(plan, plan.cornering, speed)), 1.0)
    inner = 1.0 - used * at_speed(plan, plan.unloading, speed)
    return min(pressed, 1.0) * inner * sqrt(1.0 - used * used)


def _corner_speeds(plan: LapPlan) -> Array:
    """At each step, the least speed at which the bend asks for more than the driver will give."""
    fastest, before = np.full(len(plan.turn), plan.top_speed), np.zeros(len(plan.turn))
    speeds = np.geomspace(CRAWL, plan.top_speed, 150)
    for slower, speed in zip(np.append(CRAWL, speeds), speeds, strict=False):
        downforce = at_speed(plan, plan.downforce, speed)
        pressed = (plan.weight + plan.pressing * speed**2 + downforce) / max(
            GRAVITY + downforce, 1e-3
        )
        outwards = np.where(plan.turn < 0, -1, 1) * (plan.lean + plan.turn * speed**2)
        excess = np.maximum(outwards, 0) - pressed * at_speed(plan, plan.cornering, speed)
        new = (excess > 0) & (fastest == plan.top_speed)
        fastest[new] = slower + (speed - slower) * (before[new] / (before[new] - excess[new]))
        before = np.minimum(excess, 0)
    return fastest


def _brake_in_time(plan: LapPlan, line: RoadLine) -> None:
    """Backwards from the slowest point, no step may be faster than the next can be reached from."""
    speeds, last = plan.speed, int(np.argmin(plan.speed)) if line.closed else line.steps
    for step in range(last - 1, last - 1 - line.steps, -1):
        here, after = (
            step % line.steps,
            float(speeds[(step + 1) % line.steps if line.closed else step + 1]),
        )
        if after < speeds[here]:
            slowing = at_speed(plan, plan.braking, after) * room(
                plan, line, here * line.spacing, after
            )
            slowing -= plan.pull[here]
            reachable = sqrt(max(after**2 + 2 * slowing * line.spacing, CRAWL**2))
            speeds[here] = min(speeds[here], reachable)
    if line.closed:
        speeds[-1] = speeds[0]


def plan_lap(
    car: Vehicle, line: RoadLine, slopes: tuple[float, float], road: float, share: float, top: float
) -> LapPlan:
    """`slopes` are a grade and a bank beyond the line's own, and `road` is its friction."""
    speeds, banks = np.linspace(0, top, SPEEDS).tolist(), line.bank + slopes[1]
    pull, across, lightening = np.vectorize(gravity_on)(line.grade + slopes[0], banks)
    helping, pressing = np.vectorize(curving)(line.bend, line.dip, banks)
    cornering = [_cornering(car, speed, share, road) for speed in speeds]
    plan = LapPlan(
        top_speed=top,
        cornering=cornering,
        unloading=[_unloading(car, v, ay) for v, ay in zip(speeds, cornering, strict=True)],
        braking=[_straight_on(car, speed, share, road, -1.0) for speed in speeds],
        driving=[_straight_on(car, speed, share, road, 1.0) for speed in speeds],
        downforce=[-body_lift(car, dynamic_pressure(car.aero, v))[0] / car.mass for v in speeds],
        lean=-across,
        turn=line.bend - helping,
        weight=GRAVITY - lightening,
        pressing=pressing,
        pull=pull,
    )
    plan.speed = _corner_speeds(plan)
    _brake_in_time(plan, line)
    return plan
