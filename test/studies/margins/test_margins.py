from math import pi

import numpy as np
import pytest

from vd_bringup.cli import main
from vd_studies.equipment import equipped
from vd_studies.margins.loci import is_stable, margins_of
from vd_studies.margins.loops import BRAKE_SLIP, CHASSIS, loops
from vd_studies.margins.simulated import delay_margin

OMEGA = np.geomspace(1e-3, 400, 900)


def integrator(gain, delay):
    return gain * np.exp(-1j * OMEGA * delay) / (1j * OMEGA)


def test_a_late_integrator_has_its_closed_form():
    expected = (pi / 2 / 0.05 / 10, pi / 2 - 0.5, pi / 20 - 0.05)
    assert margins_of(OMEGA, integrator(10, 0.05)) == pytest.approx(expected, rel=2e-3)
    assert is_stable(integrator(30, 0.05), integrators=1)
    assert not is_stable(integrator(33, 0.05), integrators=1)


def test_mixing_two_loops_leaves_the_margins_of_the_worse():
    mixing, loop = (
        np.array([[1, 2, 0], [-1, 1, 1], [1, 3, 1]]),
        np.zeros((len(OMEGA), 3, 3), complex),
    )
    loop[:, 0, 0], loop[:, 1, 1] = integrator(10, 0.05), integrator(2, 0.01)
    found = margins_of(OMEGA, mixing @ loop @ np.linalg.inv(mixing))
    assert found == pytest.approx(margins_of(OMEGA, integrator(10, 0.05)))


@pytest.mark.parametrize(
    ("name", "speed", "overrides"),
    [
        (CHASSIS, 50, []),
        (CHASSIS, 33, ["chassis_lq.design=refined", "nodes.afs=null", "nodes.steering_rig=null"]),
        (BRAKE_SLIP, 20, ["vehicle=hatch"]),
    ],
)
def test_the_nonlinear_car_becomes_unstable_where_the_model_says(name, speed, overrides):
    scenario = equipped("lane_change_1", overrides, estimated=False)
    loop = next(each for each in loops(scenario, [speed]) if each.name == name)
    assert delay_margin(scenario, loop) == pytest.approx(loop.margins.delay, rel=0.25)


@pytest.mark.parametrize("car", ["hatch", "fs_ev"])
@pytest.mark.parametrize("period", [0.002, 0.01])
def test_every_default_loop_bears_20_ms(car, period):
    overrides = [
        f"vehicle={car}",
        f"chassis_lq.period={period}",
        f"traction_limiter.period={period}",
    ]
    found = loops(equipped("lane_change_1", overrides, estimated=False), [12, 50])
    assert len(found) >= 6 and all(
        loop.margins.delay > 0.02 and loop.margins.gain > 2 for loop in found
    )


def test_the_papers_weights_are_unstable_on_a_light_car(capsys):
    words = [
        "--vehicle",
        "fs_ev",
        "--speeds",
        "80",
        "--no-check",
        "--set",
        "chassis_lq.design=refined",
    ]
    assert main(["margins", *words]) == 1 and "| yaw | 80 | unstable |" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--speeds", "nan"], "--speeds"),
        (["--vehicle", "hach"], "hatch"),
        (["--jobs", "0"], "--jobs"),
        (["--set", "chassis.command_delay=0.1"], "latency"),
    ],
)
def test_bad_input_is_named(capsys, words, cause):
    assert main(["margins", *words]) == 2 and cause in capsys.readouterr().err
