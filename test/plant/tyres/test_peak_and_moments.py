from math import pi, sqrt

import numpy as np
import pytest

from helpers import metrics, run, values, wheels
from vd_core.car.brush_tyre import brush_forces
from vd_core.vehicle import load_vehicle

STOP = ("chassis.initial_speed=27.778", "driver.acceleration=-20", "duration=4.5")


@pytest.mark.parametrize(("load", "scale"), [(2200, 1.05), (4400, 1), (8800, 0.9)])
@pytest.mark.parametrize("road", [1, 0.3])
def test_a_peaked_tyre_reaches_its_static_friction_and_locks_at_its_sliding_one(load, scale, road):
    tyre, slips = load_vehicle("rear_ev").front.tyre, np.linspace(0, 1, 2001)
    friction = np.array([brush_forces(tyre, load, road, slip, 0)[0] for slip in slips]) / load
    assert friction.max() == pytest.approx(1.1 * scale * road, rel=1e-4)
    assert friction[-1] == pytest.approx(0.85 * scale * road)
    assert np.count_nonzero(np.diff(np.sign(np.diff(friction)))) == 1


def test_the_limiter_stops_rear_ev_at_least_a_tenth_shorter_than_locked_wheels():
    locked = run("full_throttle", *STOP, "nodes.traction_limiter=null")
    assert not wheels(locked, "state/wheels.spin")[:, 500:1000].round(3).any()
    limited = metrics("full_throttle", *STOP)
    assert limited["speed_end"] == pytest.approx(0, abs=0.01)
    assert limited["distance"] < 0.9 * locked.metrics["distance"].value


@pytest.mark.parametrize("moments", [True, False])
def test_aligning_torque_is_part_of_the_yaw_balance(moments):
    result = run(
        "full_throttle",
        *(f"vehicle.{end}.tyre.moments={moments}" for end in ("front", "rear")),
        "driver={acceleration: [], hold_speed: 20, steering: 0.02}",
        "vehicle.rolling_resistance=0",  # which would be more at the outer wheels
        "chassis.initial_speed=20",
        "duration=4",
    )
    side = wheels(result, "state/wheels.force_y")[:, -1]
    unbalanced = 1.5 * side[:2].sum() - 1.38 * side[2:].sum()
    assert unbalanced / side.sum() == pytest.approx(0.03 * moments, abs=0.002)  # the trail


def test_steering_at_rest_takes_a_torque_that_rolling_lets_go():
    result = run(
        "full_throttle",
        "driver={acceleration: [], hold_speed: [[2, 0], [3, 1]], steering: [[0, 0], [1, 2]]}",
        "duration=4",
    )
    torque, load = values(result, "state/steering.load_torque"), 1800 * 9.81 * 1.38 / 5.76
    friction = 1.1 * (1.1 - 0.1 * load / 4400)
    assert torque[900] == pytest.approx(
        2 * 2 / 3 * friction * load * sqrt(load / (pi * 220e3)) / 14, rel=0.02
    )
    assert abs(torque[-1]) < 0.05 * torque[900]
