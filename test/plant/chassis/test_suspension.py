import numpy as np
import pytest

from helpers import run, values, wheels
from vd_core.errors import InputError
from vd_core.vehicle import load_vehicle

STILL = ("driver.acceleration=[]", "duration=3")
ANTI = ("front.anti_dive", "rear.anti_dive", "rear.anti_squat")


def front(**keys):
    return load_vehicle({"extends": "hatch", "front": keys}).front


@pytest.mark.parametrize(("anti", "ax"), [(0, -4), (0.4, -4), (1, -4), (0.6, 3)])
def test_the_links_carry_their_share_of_the_load_that_shifts(anti, ax):
    result = run(
        "full_throttle",
        *(f"vehicle.{key}={anti}" for key in ANTI),
        *("vehicle.regeneration=0", "vehicle.aero.air_density=0", "vehicle.rolling_resistance=0"),
        *(f"vehicle.{end}.wheel_inertia=0.3" for end in ("front", "rear")),
        f"driver.acceleration={ax}",
        "chassis={initial_speed: 20, frozen_speed: true}",
        "duration=3",
    )
    shift = -1800 * values(result, "state/chassis.ax")[-1] * 0.48 / (2 * 2.88)
    stroke, load = (wheels(result, f"state/wheels.{name}") for name in ("stroke", "load"))
    assert load[0, -1] - load[0, 0] == pytest.approx(shift, rel=0.01)
    assert stroke[2, -1] == pytest.approx((1 - anti) * shift / 38000, abs=1e-4)
    assert stroke[0, -1] == pytest.approx(-(1 - anti * (ax < 0)) * shift / 32000, abs=1e-4)


def test_straight_curves_are_the_rates_that_they_replace():
    curves = {
        "spring_curve": "[[-0.1, 1300], [0, 4000], [0.1, 6700]]",  # with the load at rest
        "damper_curve": "[[-1, -2200], [1, 2200]]",
        "toe_curve": "[[-0.2, 0.008], [0.2, -0.008]]",
        "camber_curve": "[[0.2, -0.1], [-0.2, 0.1]]",
    }
    case = ("lane_change_1", "vehicle=hatch", "vehicle.front.tyre.camber_ratio=0.1", "duration=4")
    case += ("nodes.afs=null", "nodes.steering_rig=null")  # its encoders would amplify rounding
    rates = run(*case, "vehicle.front.camber_gain=0.5")
    curved = run(*case, *(f"vehicle.front.{key}={points}" for key, points in curves.items()))
    for name in ("roll", "yaw_rate"):
        assert values(curved, f"state/chassis.{name}") == pytest.approx(
            values(rates, f"state/chassis.{name}"), abs=1e-7
        )


def test_downforce_presses_the_car_along_its_curve_and_into_its_stop():
    result = run(
        "full_throttle",
        "vehicle=fs_ev",
        "vehicle.front.spring_curve=[[-0.05, -500], [0, 0], [0.01, 100], [0.02, 300]]",
        "vehicle.front.toe_curve=[[-0.01, 0], [0.01, 0], [0.02, 0.001]]",
        "vehicle.aero.drag_coefficient=0",
        "chassis={initial_speed: 40, frozen_speed: true}",
        "vehicle.rolling_resistance=0",
        *STILL,
    )
    force = 0.5 * 1.225 * 40**2 * 1.1 * 1.5 / 2
    travel = 0.025 + (force - 400) / (20000 + 200000)
    assert -wheels(result, "state/wheels.stroke")[0, -1] == pytest.approx(travel, rel=0.005)
    assert wheels(result, "state/wheels.steer_angle")[:2, -1] == pytest.approx(
        [-0.001, 0.001], abs=1e-6
    )


def test_a_damper_that_is_stiffer_in_rebound_pulls_the_car_down_on_a_rough_road():
    rough = (
        "chassis={initial_speed: 20, frozen_speed: true, road: {roughness: C}}",
        *STILL,
        "duration=6",
    )
    means = [
        wheels(
            run(
                "full_throttle",
                *rough,
                f"vehicle.front.damper_curve=[[-1, {-rebound}], [0, 0], [1, {bump}]]",
            ),
            "state/wheels.stroke",
        )[0, 1500:].mean()
        for rebound, bump in ((4500, 1000), (1000, 4500))
    ]
    assert means[0] < means[1] - 0.005


def test_a_curve_comes_from_a_rigs_file_in_its_units(tmp_path):
    (path := tmp_path / "k.csv").write_text(
        "Wheel travel [mm];Force [kN];Toe [deg]\n40;5,2;-0,2\n0;4,0;0\n-40;2,8;0,2\n"
    )
    axle = front(spring_curve=str(path), toe_curve=str(path))
    assert (axle.spring, axle.roll_steer) == pytest.approx((30000, -np.radians(0.2) / 0.04))


def test_a_curve_may_start_at_full_droop_and_be_in_inches(tmp_path):
    (path := tmp_path / "k.csv").write_text("travel (in),force (lbf)\n0,0\n4,400\n8,1200\n")
    assert front(spring_curve=str(path), sag=0.15).spring == pytest.approx(200 * 4.44822 / 0.0254)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"spring_curve": [[-40, -1000], [40, 1000]]}, "too large to be in m"),
        ({"toe_curve": [[-0.04, -0.3], [0.04, 0.3]]}, "too large to be in rad"),
        ({"spring_curve": [[-0.04, 1000], [0.04, -1000]]}, "must rise"),
        ({"damper_curve": [[-1, 1000], [1, 1000]]}, "its speed's sign"),
        ({"damper_curve": [[0, 0], [1, 1000]]}, "both sides of 0"),
        ({"spring_curve": [[-0.1, 0], [0.2, 1], [0.1, 2]]}, "sort the points"),
        ({"spring_curve": [[-0.1, 0]]}, "from 2 to 64 points"),
        ({"spring_curve": [1, 2]}, "spring_curve"),
        ({"rebound_stop": {"gap": 0.05}}, "stiffness too"),
    ],
)
def test_a_curve_that_cannot_be_meant_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        front(**keys)


def test_two_wheels_off_the_ground_are_reported():
    bend = (
        "vehicle=van",
        "chassis.initial_speed=20",
        "driver={acceleration: 0, steering: [[0, 0], [2, 3]]}",
        "duration=2",
    )
    gripping = run("full_throttle", *bend, "chassis.road.friction=2", "vehicle.cg_height=1")
    assert gripping.metrics["two_wheels_off_time"].value > 0
    assert "cannot roll over" in gripping.as_json()["notes"][0] and "cannot roll over" in str(
        gripping
    )
    sliding = run("full_throttle", *bend)
    assert sliding.metrics["two_wheels_off_time"].value == 0 and not sliding.run.notes
