"""For `colcon test`: an installed controller compiles, and runs without the simulator."""

import numpy as np
import pytest

from vd_control.speed_pattern import BLOCK
from vd_core.engine.instance import Instance
from vd_core.vehicle import load_vehicle


def test_the_speed_pattern_reaches_its_target_within_its_jerk():
    node, speeds = Instance(BLOCK, BLOCK.parameters(jerk_limit=1.0), load_vehicle()), []
    node.inputs.put("request", np.array([5.0, 0, 0, 0, 0, 0]), live=True)
    for step in range(800):
        node.step(step / 100)
        speeds.append(node.outputs.array[0].reference.speed)
        node.inputs.array[0].chassis.vx = speeds[-1]
    assert speeds[-1] == pytest.approx(5)
    assert np.abs(np.diff(speeds, 2)).max() * 100**2 == pytest.approx(1, rel=0.01)
