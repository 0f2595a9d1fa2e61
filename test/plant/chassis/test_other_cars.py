"""Cars from 250 kg to 3.5 t, at the default step."""

import json

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers import run, values, wheels
from vd_core.vehicle import load_vehicle


def scaled(base, mass, spin, stiffness, nominal):
    """A built-in car at another mass, with other wheels and tyres."""
    car = load_vehicle(base)
    keys, k = car.model_dump(), mass / car.mass
    for name in ("mass", "roll_inertia", "pitch_inertia", "yaw_inertia"):
        keys[name] *= k
    for axle in (keys["front"], keys["rear"]):
        for name in ("unsprung_mass", "spring", "damper", "anti_roll_bar"):
            axle[name] *= k
        axle["wheel_inertia"] *= k * spin
        axle["compliance_steer"] /= k
        axle["brake"]["high"] *= k
        axle["tyre"]["vertical_stiffness"] *= k
        axle["tyre"]["stiffness"] *= k * stiffness * nominal
        axle["tyre"]["nominal_load"] *= k * nominal
        axle["tyre"]["load_sensitivity"] = 0
    return json.dumps(keys)


@settings(max_examples=12)
@given(
    st.sampled_from(["fs_ev", "hatch", "suv", "rear_ev"]),
    st.floats(250, 3500),
    st.floats(0.3, 2),
    st.floats(0.7, 2.5),
    st.floats(0.25, 1.5),
)
def test_wheels_roll_smoothly_down_to_rest_and_stay_there(base, mass, spin, stiffness, nominal):
    result = run(
        "full_throttle",
        f"vehicle={scaled(base, mass, spin, stiffness, nominal)}",
        "nodes.traction_limiter=null",
        "chassis={initial_speed: 14, period: 0.001}",
        "driver.acceleration=-3",
        "duration=8",
    )
    force, speed = wheels(result, "state/wheels.force_x"), values(result, "state/chassis.vx")
    rolling = (speed < 12) & (speed > 0.5)
    assert np.abs(np.diff(force[:, rolling], 2)).max() < 0.01 * mass * 9.81 / 4  # no chatter
    assert np.abs(speed[-500:]).max() < 0.01
