"""The compilable formulas and the analysis, each against a library that it does not use."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from transforms3d.euler import euler2quat

from vd_analysis.attitude import angles_of
from vd_core.orientation import set_angles, yaw_of

ANGLES = np.random.default_rng(1).uniform(-1, 1, (200, 3)) * [3.1, 1.5, 3.1]


def test_a_step_turns_angles_into_a_quaternion_and_back():
    turn = SimpleNamespace()
    for angles in [*ANGLES, *ANGLES / 30]:
        set_angles(turn, *angles)
        assert [turn.w, turn.x, turn.y, turn.z] == pytest.approx(euler2quat(*angles), abs=1e-15)
        assert yaw_of(turn) == pytest.approx(angles[2], abs=1e-13)


@pytest.mark.parametrize("length", [1, -1, 0.98])
def test_the_analysis_finds_the_angles_of_any_quaternion(length):
    quaternions = np.roll(Rotation.from_euler("xyz", ANGLES).as_quat(), 1, axis=1)
    assert angles_of(length * quaternions) == pytest.approx(ANGLES, abs=1e-13)
    assert angles_of(quaternions[:0]).shape == (0, 3)
