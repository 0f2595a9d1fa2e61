import json
from pathlib import Path

import numpy as np
import pytest

from helpers import run, values
from vd_core.engine.instance import Instance
from vd_core.errors import InputError
from vd_core.vehicle import load_vehicle
from vd_plant.chassis import node as chassis
from vd_plant.chassis.stepping import choose_steps
from vd_runner.scenario import load_scenario

TIR = Path(__file__).parents[1] / "tyres" / "own_mf61.tir"


def plant(changes=None, **parameters):
    car = load_vehicle({"extends": "compact", **(changes or {})})
    return Instance(chassis.BLOCK, chassis.ChassisParameters(**parameters), car)


@pytest.mark.parametrize(
    ("changes", "parameters", "count", "third_order"),
    [
        ({}, {"initial_speed": 40}, 1, True),
        ({}, {"initial_speed": 18}, 1, False),
        ({}, {"initial_speed": 0}, 2, False),
        ({}, {"initial_speed": 40, "period": 0.01}, 4, True),
        ({}, {"initial_speed": 40, "step": 0.0005}, 4, False),
        ({}, {"initial_speed": 40, "road": {"roughness": "A"}}, 2, False),
        ({"rear_steer": {"lag": 0}}, {"initial_speed": 40}, 2, False),
        ({"front": {"wheel_inertia": 0.15}}, {"initial_speed": 40}, 2, False),
    ],
)
def test_the_step_follows_the_fastest_mode(changes, parameters, count, third_order):
    car = plant(changes, **parameters)
    car.step(0.0)
    car.step(0.002)
    assert choose_steps(car.config[0], car.state[0].forces, car.state[0].motion) == (
        count,
        third_order,
    )


def sticky(speed):
    """Its front dampers have 120 N of friction, which is reached at this speed."""
    curve = [[-1, -3200], [-speed, -120], [0, 0], [speed, 120], [1, 1600]]
    return {"extends": "hatch", "front": {"damper_curve": curve}}


@pytest.mark.parametrize("car", ["compact", "fs_ev", "van", "miniature", json.dumps(sticky(0.001))])
def test_the_chosen_step_is_within_a_thousandth_of_a_fine_one(car):
    common = (f"vehicle={car}", "nodes.chassis_lq=null", "driver.steering=[[6, 0], [6, 0.2]]")
    chosen, fine = (
        run("braking_step_120_falling", *common, *step) for step in ([], ["chassis.step=0.0001"])
    )
    for name in ("yaw_rate", "ay", "roll", "pitch", "vx"):
        found, exact = (values(each, f"state/chassis.{name}") for each in (chosen, fine))
        assert np.abs(found - exact).max() < 1e-3 * np.abs(exact).max(), name


@pytest.mark.parametrize(
    ("speed", "step", "used"), [(0.001, 0, None), (0.001, 0.001, "0.001"), (1e-6, 0, "5e-05")]
)
def test_a_step_that_is_too_long_for_the_car_is_named(speed, step, used, caplog):
    plant(sticky(speed), step=step)
    assert (f"front suspension is too stiff for a step of {used} s" in caplog.text) == bool(used)
    assert len(caplog.records) == bool(used)


def test_unlike_axles_give_compiled_what_they_give_wheel_by_wheel():
    curve = [[-0.1, -2000], [0, 0], [0.1, 3000]]
    changes = {
        "front": {"tyre": {"tir": str(TIR)}},
        "rear": {"spring_curve": curve, "anti_dive": 1},
    }
    compiled, plain = (plant(changes, initial_speed=20) for _ in range(2))
    for car in (compiled, plain):
        car.inputs.array[0].steer.angle, car.inputs.array[0].wheels.brake_torque = 1.0, 900.0
    records = (plain.config, plain.state, plain.inputs.array, plain.outputs.array)
    for index in range(15):
        compiled.step(index * 0.002)
        chassis.step(index * 0.002, *(each[0] for each in records))
    assert compiled.outputs.memory == pytest.approx(plain.outputs.memory, rel=1e-9, abs=1e-12)


def test_a_step_too_short_to_finish_is_refused():
    with pytest.raises(InputError, match="at least 1e-06 s"):
        load_scenario("step_steer", ["chassis.step=1e-9"])
