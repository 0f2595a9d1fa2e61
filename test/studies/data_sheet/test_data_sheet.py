from math import degrees, sqrt

import numpy as np
import pytest

import vd
from helpers import figures, metrics, run, values
from vd_bringup.cli import main
from vd_core.numerics import GRAVITY
from vd_core.vehicle import load_vehicle

NO_AIR = "vehicle.aero.air_density=0"
BEND = "Understeer from 2.5 to 5 m/s^2"


def _ramp(name, angle, *more):
    """Steering that rises slowly to a road-wheel angle, on a car without controllers."""
    steering = [[0, 0], [20, angle * load_vehicle(name).steering.ratio]]
    return run(
        *("full_throttle", f"vehicle={name}", NO_AIR, "nodes.traction_limiter=null", "duration=20"),
        f"driver={{acceleration: 0, hold_speed: 22, steering: {steering}}}",
        *("chassis.initial_speed=22", "analyses.steady_circle={low: 2.5, high: 5}", *more),
    )


@pytest.mark.parametrize("name", ["compact", "hatch", "suv", "fs_ev"])
def test_the_gradients_are_those_of_the_simulated_car(name):
    sheet, found = vd.data_sheet(name), figures(_ramp(name, 0.03 if name == "fs_ev" else 0.07))
    assert sheet[BEND] == pytest.approx(found["understeer_deg_g"], rel=0.06)
    assert sheet["Roll gradient"] == pytest.approx(found["roll_gradient_deg_g"], rel=0.02)


def test_a_car_on_bare_tyres_has_the_textbooks_understeer_and_critical_speed():
    bare = {
        "roll_steer": 0,
        "compliance_steer": 0,
        "tyre": {"camber_ratio": 0, "load_sensitivity": 0},
    }
    sheet = vd.data_sheet(
        "compact",
        {"front": bare, "rear": bare, "rolling_resistance": 0, "rear.tyre.stiffness": "30 kN/rad"},
    )
    gradient = 2700 / 45000 - 2700 / 30000  # each axle's load over its stiffness, in rad/g
    assert sheet["Understeer gradient"] == pytest.approx(degrees(gradient), rel=0.01)
    assert sheet["Critical speed"] == pytest.approx(
        3.6 * sqrt(2.579 * GRAVITY / -gradient), rel=0.01
    )


def test_the_limits_are_those_of_the_simulated_car():
    sheet, car = vd.data_sheet("hatch"), ("vehicle=hatch", NO_AIR, "vehicle.rolling_resistance=0")
    bend = _ramp("hatch", 0.2, "chassis.frozen_speed=true")
    assert values(bend, "state/chassis.ay").max() / GRAVITY == pytest.approx(
        sheet["Lateral limit"], rel=0.05
    )
    stop, launch = run("full_stop", *car), run("full_throttle", *car, "duration=3")
    for result, label in ((stop, "Braking limit"), (launch, "Traction limit")):
        ax = np.abs(result.run.signals["state/chassis.ax"].between(1.5, 2.5).value).mean()
        assert ax / GRAVITY == pytest.approx(sheet[label], rel=0.05), label
    pitch, ax = (stop.run.signals[f"state/chassis.{n}"].between(1.5, 2.5) for n in ("pitch", "ax"))
    soft = vd.data_sheet("hatch")["Pitch gradient in braking"]
    assert degrees(pitch.value.mean()) * GRAVITY / -ax.value.mean() == pytest.approx(soft, rel=0.15)


def test_the_top_speed_is_where_the_simulated_car_stays():
    top = vd.data_sheet("van", ["rear.motor.top_speed=null"])["Top speed"] / 3.6
    held = ("vehicle=van", "vehicle.rear.motor.top_speed=null", f"chassis.initial_speed={top}")
    assert metrics("full_throttle", *held, "duration=20")["speed_end"] == pytest.approx(
        top, rel=0.01
    )


def test_the_ride_figures_are_the_modes_of_a_quarter_car():
    sheet, car = vd.data_sheet("hatch"), load_vehicle("hatch")
    axle, corner = car.front, car.mass * car.rear.distance / car.wheelbase / 2
    masses = np.diag([corner - axle.unsprung_mass, axle.unsprung_mass])
    springs = axle.spring * np.array([[1, -1], [-1, 1]]) + np.diag(
        [0, axle.tyre.vertical_stiffness]
    )
    modes = np.sort(np.sqrt(np.linalg.eigvals(np.linalg.solve(masses, springs)))) / (2 * np.pi)
    assert [sheet["Ride frequency, front"], sheet["Wheel hop, front"]] == pytest.approx(
        modes, rel=0.01
    )


def test_the_command_shows_the_changed_car_and_its_notes(capsys):
    assert (
        main(
            [
                "vehicle",
                "--vehicle",
                "hatch",
                "--set",
                "mass=1.5 t",
                "--set",
                "vehicle.front.toe=2.5deg",
            ]
        )
        == 0
    )
    shown = capsys.readouterr().out
    assert "1500 kg" in shown and "one front engine, brakes" in shown
    assert "vehicle.front.toe is unusual" in shown
