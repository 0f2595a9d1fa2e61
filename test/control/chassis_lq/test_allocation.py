from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vd_control.chassis_lq.allocation import by_grip
from vd_core.vehicle import load_vehicle, wheel_position

CAR = load_vehicle("compact")


@settings(derandomize=True, deadline=None)
@given(st.floats(-2e4, 2e4), st.lists(st.floats(0.1, 1.2), min_size=4, max_size=4))
def test_the_moment_is_the_one_reported_and_no_tyre_is_asked_too_much(moment, friction):
    tyres = SimpleNamespace(friction=friction, load=[3000.0] * 4, force_y=[200.0] * 4)
    command = SimpleNamespace(drive_torque=np.zeros(4), brake_torque=np.zeros(4))
    made = by_grip(CAR, moment, tyres, np.zeros(4), command)
    force = (command.drive_torque - command.brake_torque) / CAR.wheel_radius
    assert made == pytest.approx(-force @ [wheel_position(CAR, w)[1] for w in range(4)], abs=1e-6)
    assert np.all(np.abs(force) <= 3000 * np.array(friction))
    assert abs(made) <= abs(moment) + 1e-9
    if abs(moment) < 100:
        assert made == pytest.approx(moment)
