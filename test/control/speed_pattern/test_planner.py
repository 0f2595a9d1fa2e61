import numpy as np
import pytest
from ruckig import InputParameter, Ruckig, Trajectory

from vd_control.speed_pattern.planner import Limits, Plan, follow, lowest_speed, make_plan
from vd_core.engine import compiler
from vd_core.records import pack

SAMPLES = 100


def plan_and_sample(plan, limits, start, target, samples):
    """Fills `samples` with the motion at equal times. Gives the duration and the lowest speed."""
    motion = (start[0], start[1], start[2])
    make_plan(plan[0], motion, target, limits[0])
    duration, lowest = plan[0].durations.sum(), lowest_speed(plan[0], motion)
    for row in samples:
        row[0], row[1], row[2] = motion
        motion = follow(plan[0], motion, duration * (1 - 1e-12) / (len(samples) - 1))
    return duration, lowest


def ours(start, target, a, j, s):
    limits = pack(Limits(acceleration=a, deceleration=a, jerk=j, jerk_rate=s))
    arguments = (
        pack(Plan()),
        limits,
        np.array(start, float),
        float(target),
        np.empty((SAMPLES, 3)),
    )
    return *compiler.compile_like(plan_and_sample, *arguments)(*arguments), arguments[-1]


def ruckig_duration(start, target, limits):
    """Its position, velocity and acceleration are our speed, acceleration and jerk."""
    given, trajectory = InputParameter(1), Trajectory(1)
    given.current_position, given.current_velocity, given.current_acceleration = (
        [x] for x in start
    )
    given.max_velocity, given.max_acceleration, given.max_jerk = ([x] for x in limits)
    given.target_position = [target]
    Ruckig(1).calculate(given, trajectory)
    return trajectory.duration


@pytest.mark.parametrize(("change", "duration"), [(10, 7.5), (3, 4.0), (0.25, 4 ** (1 / 3))])
def test_rest_to_rest_durations_in_closed_form(change, duration):
    assert ours([0, 0, 0], change, 2, 1, 2)[0] == pytest.approx(duration)


def test_ten_thousand_states_agree_with_ruckig_and_keep_their_limits():
    random, inside = np.random.default_rng(7), 0
    for _ in range(10_000):
        limits = a_max, j_max, s_max = random.uniform([0.5, 0.3, 0.5], [4, 3, 8])
        _, a, j = start = random.uniform(
            [0, -1.2 * a_max, -1.2 * j_max], [30, 1.2 * a_max, 1.2 * j_max]
        )
        target = start[0] + random.normal() * random.choice([0.3, 10])
        duration, lowest, samples = ours(start, target, *limits)
        reach = max(abs(a), abs(a + j * abs(j) / (2 * s_max)))
        theirs = ruckig_duration(start, target, limits)
        if reach <= a_max and abs(j) <= j_max:
            inside += 1
            assert abs(duration - theirs) < 1e-8
        else:  # ruckig first brakes back inside the limits, which can take longer
            assert duration <= theirs + 1e-8

        a_max, j_max, dt = max(a_max, reach), max(j_max, abs(j)), duration / (SAMPLES - 1)
        assert np.abs(samples[-1] - [target, 0, 0]).max() < 1e-6
        assert np.all(np.abs(samples[:, 1:]) <= np.array([a_max, j_max]) + 1e-9)
        assert np.all(
            np.abs(np.diff(samples, axis=0)) <= np.array([a_max, j_max, s_max]) * dt + 1e-9
        )
        assert -1e-9 <= samples[:, 0].min() - lowest <= j_max * dt**2 + 1e-6
    assert 5000 < inside < 8000
