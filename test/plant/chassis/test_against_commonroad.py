"""The passive chassis against CommonRoad's multi-body model of the same car."""

from math import radians

import numpy as np
import pytest
from scipy.integrate import odeint
from vehiclemodels.init_mb import init_mb
from vehiclemodels.parameters_vehicle2 import parameters_vehicle2
from vehiclemodels.vehicle_dynamics_mb import vehicle_dynamics_mb

from helpers import run, values

SPEED, TIME = 80 / 3.6, np.arange(0, 4.001, 0.002)


def commonroad(peer, steer):
    def rates(x, _):
        rate = vehicle_dynamics_mb(x, [0, 0], peer)
        rate[3] = 0  # speed frozen, as ours is
        return rate

    states = odeint(rates, init_mb([0, 0, steer, SPEED, 0, 0, 0], peer), TIME)
    return states[:, 5], -states[:, 6]  # its z axis points down


def matched(peer, steer):
    """Its tyre stiffness goes with load, and it has no roll steer, compliance or aero."""
    overrides = ["vehicle.aero.air_density=0", "vehicle.rolling_resistance=0"]
    for axle, bar in (("front", -peer.K_tsf), ("rear", -peer.K_tsr)):
        overrides.append(
            f"vehicle.{axle}={{anti_roll_bar: {bar}, roll_centre: 0, roll_steer: 0, "
            f"compliance_steer: 0, tyre: {{stiffness: {-peer.tire.p_ky1 * 1000}, "
            f"nominal_load: 1000, load_sensitivity: 0, camber_ratio: 0, "
            f"static_friction: {peer.tire.p_dy1}, sliding_friction: {peer.tire.p_dy1}}}}}"
        )
    result = run(
        "braking_step_120", *overrides, "nodes.chassis_lq=null", "duration=4",
        f"chassis.initial_speed={SPEED}", f"driver.steering={20 * steer}", "driver.acceleration=0",
    )  # fmt: skip
    return values(result, "state/chassis.yaw_rate"), values(result, "state/chassis.roll")


def gain_rise_and_roll(yaw_rate, roll):
    start, end = (TIME[np.argmax(yaw_rate >= share * yaw_rate[-1])] for share in (0.1, 0.9))
    return yaw_rate[-1], end - start, roll[-1]


@pytest.mark.parametrize(("degrees", "camber"), [(1.0, True), (0.25, False)])
def test_step_steer_is_within_five_per_cent(degrees, camber):
    peer, steer = parameters_vehicle2(), radians(degrees)
    if not camber:  # off in both: its camber force jumps at zero, which distorts a small step
        peer.tire.p_hy1 = peer.tire.p_vy1 = peer.tire.p_hy3 = peer.tire.p_vy3 = 0
    ours, theirs = (gain_rise_and_roll(*model(peer, steer)) for model in (matched, commonroad))
    print(np.divide(ours, theirs))
    assert ours == pytest.approx(theirs, rel=0.05)
