import numpy as np
import pytest

from vd_control.chassis_lq import design as lq
from vd_control.chassis_lq.schedule import apply_gains, tabulate
from vd_control.linear_model import PITCH_RATE, YAW_RATE, linear_model, passive_yaw_gain
from vd_core.engine.instance import Instance
from vd_core.records import flat
from vd_core.vehicle import load_vehicle
from vd_plant.chassis import node as chassis
from vd_plant.chassis.model import rates

Q, R = (700, 35, 1, 1, 1, 1, 1, 1), (200, *[1e-8] * 5)
SLOW = ("vy", "yaw_rate", "roll_rate", "pitch_rate", "heave_rate", "roll", "pitch", "heave")


def design(refined=True):
    return lq.Design(refined, (6, 3), Q, R, 0.035, 0.87, 0.0)


def linearised_plant(car, speed, rudder_gains):
    """A, B and E by differences, with hubs, wheels and compliance settled as the design assumes."""
    parameters = chassis.ChassisParameters(initial_speed=speed, frozen_speed=True)
    plant = Instance(chassis.BLOCK, parameters, car)
    state, config, inputs = plant.state[0], plant.config[0], plant.inputs.array[0]
    motion, rate = state.motion, state.rate
    state.forces.friction[:] = 1.0
    motion.deployment = float(rudder_gains is not None)
    fast = ("hub_height", "spin", "compliance_steer")

    def derivative(z):
        for name, value in zip(SLOW, z, strict=False):
            motion[name] = value * (speed if name == "vy" else 1)
        motion.rear_steer, moment, motion.suspension_force, steer = z[8], z[9], z[10:14], z[14]
        state.forces.front_steer = steer
        motion.drive_torque = moment * car.wheel_radius / car.front.track * np.array([-1, 1, 0, 0])
        motion.rudder_angle = np.multiply(rudder_gains or 0, [steer, motion.rear_steer])
        motion.hub_height, motion.compliance_steer = z[15:19], z[23:25]
        motion.spin = speed / car.wheel_radius + z[19:23]
        rates(config, inputs, state.forces, motion, rate)
        slow = [rate[name] / (speed if name == "vy" else 1) for name in SLOW]
        return np.concatenate([slow, rate.hub_rate, *(rate[name] for name in fast[1:])])

    assert flat(motion).any()
    sizes = np.array([1e-7] * 9 + [1e-2] * 5 + [1e-7] + [1e-11] * 4 + [1e-5] * 4 + [1e-7] * 2)
    jacobian = np.array(
        [(derivative(z) - derivative(-z)) / (2 * z.sum()) for z in np.diag(sizes)]
    ).T
    settled = np.linalg.solve(jacobian[8:, 15:], jacobian[8:, :15])
    return jacobian[:8, :15] - jacobian[:8, 15:] @ settled


@pytest.mark.parametrize("speed", [20.0, 66.7])
@pytest.mark.parametrize("rudder_gains", [None, (6, 3)])
def test_the_design_model_is_the_plant_linearised_on_rigid_tyres(speed, rudder_gains):
    axle = {"tyre": {"vertical_stiffness": 1e10}, "lift_coefficient": 0}
    no_drag = {"zero_lift_drag": 0}
    aero = {"drag_coefficient": 0, "front_rudder": no_drag, "rear_rudder": no_drag}
    aero |= {"front_wing": {"area": 0}, "rear_wing": {"area": 0}}
    car = load_vehicle(
        {"extends": "compact", "front": axle, "rear": axle, "aero": aero, "rolling_resistance": 0}
    )
    model = np.column_stack(linear_model(car, speed, 0.0, True, rudder_gains))
    plant = linearised_plant(car, speed, rudder_gains)
    column_size = np.abs(model).max(axis=0)
    assert plant / column_size == pytest.approx(model / column_size, rel=1e-3, abs=1e-5)


def test_passive_gain_is_the_single_track_formula():
    axle = {
        "roll_steer": 0,
        "compliance_steer": 0,
        "tyre": {"camber_ratio": 0, "load_sensitivity": 0},
    }
    car = load_vehicle({"extends": "compact", "front": axle, "rear": axle})
    understeer = 2700 / 9.81 * (1 / 45000 - 1 / 65000)
    assert passive_yaw_gain(car, 30) == pytest.approx(30 / (car.wheelbase + understeer * 30**2))


def test_feed_forward_makes_the_model_follow_the_target(car):
    a, b, e = linear_model(car, 40, -3, True, (6, 3))
    gains = lq.gains(car, design(), 40, -3, yaw_gain=3.0)
    target, steer = 0.05, 0.02
    effort = gains[:, lq.TARGET] * target + gains[:, lq.FRONT_STEER] * steer
    expected = np.eye(8)[YAW_RATE] * (3.0 * steer - target) / 0.035
    assert a[:, YAW_RATE] * target + b @ effort + e * steer == pytest.approx(expected, abs=1e-9)


def test_the_papers_disturbance_term_gives_the_cheapest_steady_state(car):
    a, b, _ = linear_model(car, 40, 0, False, (6, 3))
    gains, push = lq.gains(car, design(refined=False), 40, 0, 3.0), np.eye(8)[PITCH_RATE]
    state = np.linalg.solve(a + b @ gains[:, :8], -push - b @ gains[:, lq.PITCH_DISTURBANCE])
    by_input, free = -np.linalg.solve(a, b), -np.linalg.solve(a, push)
    weighted = by_input.T * Q
    best = np.linalg.solve(weighted @ by_input + np.diag(R), -weighted @ free)
    assert state == pytest.approx(free + by_input @ best, abs=1e-9)


@pytest.mark.parametrize(("speed", "ax"), [(15.5, 0.7), (33.3, -2.2), (66.7, -3.8)])
def test_the_table_is_close_to_an_exact_design(car, speed, ax):
    exact = lq.gains(car, design(), speed, ax, 0.87 * passive_yaw_gain(car, speed))
    schedule, table = tabulate(car, design()), np.empty_like(exact)
    schedule.gains = np.asarray(schedule.gains)
    for column, signals in enumerate(np.eye(lq.SIGNALS)):
        apply_gains(schedule, speed, ax, signals, table[:, column])
    scale = np.sqrt(R)[:, None]
    errors = np.linalg.norm(scale * (table - exact), axis=0)
    assert np.all(errors < 0.03 * np.linalg.norm(scale * exact, axis=0))
