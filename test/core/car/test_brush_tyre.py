from math import hypot

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vd_core.car.brush_tyre import brush_forces
from vd_core.vehicle import load_vehicle

TYRE = load_vehicle().front.tyre


@pytest.mark.parametrize("slip", [0.001, 0.05, 0.12, 0.5])
def test_matches_a_sum_over_bristles(slip):
    """Parabolic pressure; a bristle sticks until its spring force passes static friction."""
    place = (np.arange(100_000) + 0.5) / 100_000
    pressure = 6 * TYRE.nominal_load * place * (1 - place)
    spring = 2 * TYRE.stiffness * slip * place
    sticks = spring < TYRE.static_friction * pressure
    expected = np.where(sticks, spring, TYRE.sliding_friction * pressure).mean()
    assert brush_forces(TYRE, TYRE.nominal_load, 1.0, 0.0, slip)[1] == pytest.approx(expected, 1e-4)


@given(st.floats(0, 5e4), st.floats(0.05, 1.5), st.floats(-2, 2), st.floats(-50, 50))
def test_force_follows_slip_and_stays_within_friction(load, friction, slip_x, slip_y):
    fx, fy, _ = brush_forces(TYRE, load, friction, slip_x, slip_y)
    assert hypot(fx, fy) <= TYRE.static_friction * friction * load + 1e-9
    assert fx * slip_x >= 0 and fy * slip_y >= 0
    assert fx * slip_y == pytest.approx(fy * slip_x, abs=1e-6)


def test_stiffness_follows_moris_load_curve():
    force = brush_forces(TYRE, 2 * TYRE.nominal_load, 1.0, 1e-8, 0.0)[0]
    assert force / 1e-8 == pytest.approx(TYRE.stiffness * (4 / 3 * 2 - 4 / 3))
