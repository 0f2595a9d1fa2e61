"""Time-optimal speed plans under limits on acceleration, jerk and jerk rate (Saitoh and Hori).

A plan is up to seven segments of constant jerk rate, and ends at the target with no acceleration
and no jerk. The paper gives no switching times; docs/reference/nodes/speed_pattern.md
derives them.
"""

from math import sqrt
from typing import Annotated

from vd_core.records import Array, Record, Shape

SEGMENTS = 7
HOLD = 3  # the segment of constant acceleration; three lead to it and three lead away
Motion = tuple[float, float, float]  # speed, acceleration, jerk


class Limits(Record):
    acceleration: float
    deceleration: float
    jerk: float
    jerk_rate: float


class Plan(Record):
    durations: Annotated[Array, Shape(SEGMENTS)]
    jerk_rates: Annotated[Array, Shape(SEGMENTS)]
    target: float


def _after(motion: Motion, rate: float, t: float) -> Motion:
    """Eqs 6 to 8."""
    v, a, j = motion
    return v + t * (a + t * (j / 2.0 + t * rate / 6.0)), a + t * (j + t * rate / 2.0), j + t * rate


def _through(plan: Plan, first: int, last: int, motion: Motion) -> Motion:
    for index in range(first, last):
        motion = _after(motion, plan.jerk_rates[index], plan.durations[index])
    return motion


def _move(plan: Plan, first: int, motion: Motion, goal: float, limits: Limits) -> None:
    """Write the three segments that reach an acceleration, with no jerk left, in the least time."""
    _, a, j = motion
    most = limits.jerk_rate
    sign = 1.0 if goal - a - j * abs(j) / (2.0 * most) >= 0.0 else -1.0
    gap, start = sign * (goal - a), sign * j
    peak = min(limits.jerk, sqrt(max(0.0, most * gap + start * start / 2.0)))
    rise = abs(peak - start) / most
    left = gap - (start + peak) * rise / 2.0 - peak * peak / (2.0 * most)
    plan.durations[first], plan.jerk_rates[first] = rise, sign * (most if peak >= start else -most)
    plan.durations[first + 1] = max(0.0, left / peak) if peak == limits.jerk else 0.0
    plan.jerk_rates[first + 1] = 0.0
    plan.durations[first + 2], plan.jerk_rates[first + 2] = peak / most, -sign * most


def _switch_at(plan: Plan, time: float, motion: Motion, goal: float, limits: Limits) -> float:
    """Head for the acceleration `goal` until `time`, then level off. Gives the final speed."""
    _move(plan, 0, motion, goal, limits)
    for index in range(HOLD):
        plan.durations[index] = min(plan.durations[index], time)
        time -= plan.durations[index]
    plan.durations[HOLD], plan.jerk_rates[HOLD] = 0.0, 0.0
    motion = _through(plan, 0, HOLD, motion)
    _move(plan, HOLD + 1, motion, 0.0, limits)
    return _through(plan, HOLD + 1, SEGMENTS, motion)[0]


def level_off(plan: Plan, motion: Motion, limits: Limits) -> None:
    """Plan the quickest way to a constant speed, whichever that is."""
    plan.target = _switch_at(plan, 0.0, motion, 0.0, limits)


def make_plan(plan: Plan, motion: Motion, target: float, limits: Limits) -> None:
    level_off(plan, motion, limits)
    if abs(target - plan.target) > 1e-12:
        sign = 1.0 if target > plan.target else -1.0
        goal = limits.acceleration if sign > 0.0 else -limits.deceleration
        missing = target - _switch_at(plan, 1e18, motion, goal, limits)
        if sign * missing >= 0.0:
            plan.durations[HOLD] = missing / goal
        else:
            early, late = 0.0, plan.durations[0] + plan.durations[1] + plan.durations[2]
            for _ in range(52):
                middle = (early + late) / 2.0
                if sign * (_switch_at(plan, middle, motion, goal, limits) - target) < 0.0:
                    early = middle
                else:
                    late = middle
    plan.target = target


def lowest_speed(plan: Plan, motion: Motion) -> float:
    lowest = motion[0]
    for index in range(SEGMENTS):
        rate, duration, (_, a, j) = plan.jerk_rates[index], plan.durations[index], motion
        if rate != 0.0:  # speed has its minimum where acceleration rises through zero
            turn = (sqrt(max(0.0, j * j - 2.0 * rate * a)) - j) / rate
        else:
            turn = -a / j if j > 0.0 else 0.0
        lowest = min(lowest, _after(motion, rate, min(max(turn, 0.0), duration))[0])
        motion = _after(motion, rate, duration)
    return min(lowest, motion[0])


def follow(plan: Plan, motion: Motion, dt: float) -> Motion:
    """Use up `dt` of the plan, and give the motion then."""
    for index in range(SEGMENTS):
        used = min(plan.durations[index], dt)
        motion = _after(motion, plan.jerk_rates[index], used)
        plan.durations[index] -= used
        dt -= used
    return (plan.target, 0.0, 0.0) if dt > 0.0 else motion
