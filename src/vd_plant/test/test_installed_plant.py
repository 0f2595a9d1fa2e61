"""For `colcon test`: the installed plant compiles, and obeys Newton."""

import numpy as np
import pytest

from vd_core.car.driveline import effective_mass
from vd_core.engine.instance import Instance
from vd_core.vehicle import load_vehicle
from vd_plant.wheel_slip import BLOCK


def test_a_gentle_torque_accelerates_the_car_and_its_wheels():
    car, parameters = load_vehicle("compact"), BLOCK.parameters(running_resistance=False)
    plant = Instance(BLOCK, parameters, car)
    plant.inputs.put("wheels", np.array([50.0] * 4 + [0.0] * 4), live=True)
    for step in range(1000):
        plant.step(step * parameters.period)
    expected = 200 / car.wheel_radius / effective_mass(car)
    assert plant.outputs.array[0].chassis.ax == pytest.approx(expected, rel=0.01)
