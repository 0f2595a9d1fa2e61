import re
from math import atan, exp, hypot, sin

import numpy as np
import pytest

from helpers import report_of, run, shared, values, vd, wheels
from vd_core.errors import InputError
from vd_core.files.tir import read_tir
from vd_core.vehicle import load_vehicle
from vd_studies.tyre_curves import bench

FILES = ["mf_185_80R14.tir", "Sedan_Pac02Tire.tir"]
OWN = """[UNITS]
LENGTH = 'meter'
FORCE = 'newton'
ANGLE = 'radians'
[MODEL]
PROPERTY_FILE_FORMAT = 'PAC2002'  $ a comment
USE_MODE = 4
TYRESIDE = 'LEFT'
[DIMENSION]
UNLOADED_RADIUS = 0.3
[VERTICAL]
FNOMIN = 3000
VERTICAL_STIFFNESS = 200000
ALPMAX = 1.5707963267948966
[COEFFICIENTS]
PCX1 = 1.6
PDX1 = 1.1
PKX1 = 20
PCY1 = 1.3
PDY1 = 1.0
PKY1 = -15
PKY2 = 1.5
PHY1 = 0.002
PTX1 = 1.0
PTY1 = 2.0
PTY2 = 1.0
"""


def tyre_of(path):
    return load_vehicle({"extends": "compact", "front": {"tyre": {"tir": str(path)}}}).front.tyre


def saved(tmp_path, text, name="t.tir"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def on_both_axles(path):
    return [f"vehicle.{axle}.tyre.tir={path}" for axle in ("front", "rear")]


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("load", [2000.0, 3800.0, 6000.0])
def test_stiffness_and_peak_are_the_files_closed_forms(name, load):
    path = shared(f"tyres/{name}")
    p = {
        key: float(value)
        for key, value in re.findall(r"(?m)^(\w+) *= *([-\d.e+]+)", path.read_text())
    }
    tyre, nominal = tyre_of(path), p["FNOMIN"] * p["LFZO"]
    dfz = load / nominal - 1
    for axis, stiffness in (
        ("X", load * (p["PKX1"] + p["PKX2"] * dfz) * exp(p["PKX3"] * dfz)),
        ("Y", -p["PKY1"] * nominal * sin(2 * atan(load / (p["PKY2"] * nominal)))),
    ):
        # Each is swept at the other's own zero, where the combined-slip weights are 1.
        slips = np.linspace(-0.5, 0.5, 4001)
        uncombined = tyre.model_copy(update={"tir": tyre.tir.model_copy(update={"use_mode": 3.0})})
        for model, tolerance in ((uncombined, 1e-3), (tyre, 0.02)):
            force = np.array(
                [
                    bench(model, load, *((s, 0) if axis == "X" else (0, s)))[axis == "Y"]
                    for s in slips
                ]
            )
            assert np.gradient(force, slips).max() == pytest.approx(stiffness, rel=tolerance)
            peak = load * (p[f"PD{axis}1"] + p[f"PD{axis}2"] * dfz)
            assert np.ptp(force) / 2 == pytest.approx(peak, rel=tolerance)


@pytest.mark.parametrize("name", FILES)
def test_combined_slip_camber_trail_and_mirroring(name):
    tyre = tyre_of(shared(f"tyres/{name}"))
    fx, fy, mz = bench(tyre, 3800, 0.0, 0.03)
    assert fy > 0 and 0.01 < -mz / fy < 0.07
    assert bench(tyre, 3800, 0, 0, lean=0.05)[1] > bench(tyre, 3800, 0, 0)[1]
    assert bench(tyre, 3800, -0.3, 0.03)[1] < 0.6 * fy
    assert (
        max(hypot(*bench(tyre, 3800, k, a)[:2]) for k in (0.05, 0.1, 0.2) for a in (0.1, 0.2))
        < 1.3 * 3800
    )
    fx, fy, mz = bench(tyre, 3800, 0.05, 0.04, 0.02)
    assert bench(tyre, 3800, 0.05, -0.04, -0.02, side=-1.0) == pytest.approx((fx, -fy, -mz))


@pytest.mark.parametrize("name", FILES)
def test_each_file_drives_the_car_straight_round_a_bend_and_to_a_stop(name):
    tyres = on_both_axles(shared(f"tyres/{name}"))
    straight = run(
        "braking_step_120_falling", *tyres, "driver.steering=0", "chassis_lq.mode=passive"
    )
    assert np.abs(values(straight, "state/chassis.yaw_rate")).max() < 1e-9
    result = run("braking_step_120_falling", *tyres, "duration=15")
    assert result.metrics["yaw_error_rms_dps"].value < 0.5
    assert abs(values(result, "state/chassis.vx")[-1]) < 1e-4


def test_units_and_scaling_factors_are_honoured(tmp_path):
    other = OWN
    for old, new in (
        ("meter", "mm"),
        ("newton", "kN"),
        ("radians", "degree"),
        ("= 0.3", "= 300"),
        ("3000", "3"),
        ("200000", "0.2"),
        ("1.5707963267948966", "90"),
    ):
        other = other.replace(old, new)
    si = read_tir(saved(tmp_path, OWN))[0]
    assert read_tir(saved(tmp_path, other.lower()))[0].model_dump() == pytest.approx(
        si.model_dump()
    )
    plain, scaled = (tyre_of(saved(tmp_path, OWN + more)) for more in ("", "LMUY = 0.5\nLKY = 0.5"))
    assert bench(scaled, 3000, 0, 0.1)[1] == pytest.approx(bench(plain, 3000, 0, 0.1)[1] / 2)


def test_relaxation_lags_the_force_by_its_length(tmp_path):
    path = saved(tmp_path, OWN.replace("USE_MODE = 4", "USE_MODE = 14").replace("PHY1 = 0.002", ""))
    heavy = (
        "vehicle.yaw_inertia=1e9",
        "vehicle.front.compliance_steer=0",
        "chassis.initial_speed=20",
    )
    result = run(
        "braking_step_120",
        *on_both_axles(path),
        *heavy,
        "nodes.chassis_lq=null",
        "duration=1.1",
        "driver.acceleration=0",
        "driver.steering=[[1, 0], [1, 0.02]]",
    )
    force = wheels(result, "state/wheels.force_y")[:2].sum(0)
    instant = 2 * 15 * 3000 * sin(2 * atan(2958 / 4500)) * 0.001
    assert force[505] == pytest.approx(instant * (1 - exp(-0.01 * 20 / 0.6)), rel=0.03)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("PKY1 = -15\nPKY2 = 1.5", "", "missing: PKY2, PKY1"),
        ("USE_MODE = 4", "FITTYP = 70", "t.tir:7: the model FITTYP 70 is not supported"),
        ("USE_MODE = 4", "USE_MODE = 2", "USE_MODE 2 is not supported"),
        ("'meter'", "'furlong'", "t.tir:2: 'furlong' is no unit of length"),
        ("PCX1 = 1.6", "PCX1 = 1,6", "t.tir:16: PCX1: '1,6' is not a number"),
        ("PCX1 = 1.6", "PCX1 = 1.6\nPCX1 = 2", "also on line 16"),
        ("FNOMIN = 3000", "FNOMIN = 0", "fnomin: should be greater than 0"),
    ],
)
def test_what_is_missing_or_unsupported_is_named(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_tir(saved(tmp_path, OWN.replace(old, new)))


def test_the_plot_says_what_the_file_lacks(tmp_path):
    assert (
        vd("tyre", saved(tmp_path, OWN + "QSX1 = 0.1"), "--out", tmp_path / "out").returncode == 0
    )
    report = report_of(tmp_path / "out")
    assert report["metrics"]["friction_x"] == pytest.approx(1.1, rel=0.01)
    assert "friction ellipse" in report["notes"][0] and "QSX1" in report["notes"][-1]
