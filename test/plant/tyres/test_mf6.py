import csv
from math import atan
from pathlib import Path

import numpy as np
import pytest

from helpers import run, shared, values, wheels
from vd_core.car.tyre_properties import rolling_radius, rolling_torque
from vd_core.errors import InputError
from vd_core.files.tir import read_tir
from vd_core.vehicle import load_vehicle
from vd_runner.scenario import load_scenario, rebuild
from vd_studies.tyre_curves import bench

HERE = Path(__file__).parent
OWN = HERE / "own_mf61.tir"


def file_of(name):
    return OWN if name == "own" else shared("tyres_mf61/MagicFormula61_Parameters.tir")


def tyre_of(path, **keys):
    return load_vehicle(
        {"extends": "compact", "front": {"tyre": {"tir": str(path), **keys}}}
    ).front.tyre


def fitted(path):
    return [f"vehicle.{axle}.tyre.tir={path}" for axle in ("front", "rear")]


@pytest.mark.parametrize("name", ["own", "shared"])
def test_forces_radius_and_rolling_resistance_are_those_of_mfeval(name):
    rows = [
        r
        for r in csv.DictReader((HERE / "mfeval.csv").read_text().splitlines()[1:])
        if r.pop("file") == name
    ]
    assert len(rows) == 60
    for row in rows:
        load, ratio, angle, camber, pressure, fx, fy, mz, torque, radius = map(float, row.values())
        tyre = tyre_of(file_of(name), pressure=pressure)
        found = bench(tyre, load, ratio, -angle, -camber, side=tyre.tir.side)
        assert found[:2] == pytest.approx((fx, fy), abs=0.06)
        assert rolling_radius(tyre.tir, load, 20 * (1 + ratio) / radius) == pytest.approx(
            radius, abs=1e-5
        )
        assert rolling_torque(tyre.tir, load, fx, 20, camber) == pytest.approx(torque, abs=1e-3)
        if name == "shared" and camber == 0:  # MFeval departs from Pacejka with camber or LFZO
            assert found[2] == pytest.approx(mz, abs=0.01)


@pytest.mark.parametrize("name", ["own", "shared"])
def test_the_file_drives_a_car_round_the_skid_pad_and_to_a_stop(name):
    tyres = ["vehicle=rear_ev", *fitted(file_of(name))]
    assert run("skid_pad", *tyres, "driver.lap={grip_share: 0.8, laps: 1}").verdict == "pass"
    stop = run("full_throttle", *tyres, "duration=7", "driver.acceleration=[[2, 20], [2, -20]]")
    assert values(stop, "state/chassis.vx").max() > 8
    assert np.abs(values(stop, "state/chassis.vx")[-500:]).max() < 1e-3


@pytest.mark.parametrize("pressure", [160e3, 300e3])
def test_a_coasting_car_has_the_files_radius_and_resistance(pressure):
    result = run(
        "full_throttle",
        *fitted(OWN),
        *(f"vehicle.{axle}.tyre.pressure={pressure}" for axle in ("front", "rear")),
        "vehicle.aero.air_density=0",
        "driver.acceleration=[]",
        "chassis.initial_speed=16",
        "duration=2",
    )
    speed, load = values(result, "state/chassis.vx")[-1], wheels(result, "state/wheels.load")[:, -1]
    share, spin = load / 4200, wheels(result, "state/wheels.spin")[:, -1]
    bent = 4200 / (230000 * (1 + 0.75 * (pressure / 220e3 - 1)))
    radius = 0.32 * (0.998 + 0.0007 * (spin * 0.32 / 16) ** 2)
    radius -= bent * (0.25 * np.array([atan(7.5 * s) for s in share]) + 0.06 * share)
    assert spin * radius == pytest.approx(speed, rel=2e-3)
    torque = (
        0.32 * 4200 * 1.1 * (0.008 + 0.0015 + 0.00008) * share**0.9 * (pressure / 220e3) ** -0.4
    )
    mass = 1800 + 2 * (1.5 + 2.4) / radius.mean() ** 2
    assert -values(result, "state/chassis.ax")[-1] == pytest.approx(
        (torque / radius).sum() / mass, rel=0.02
    )


def test_a_car_on_two_files_needs_no_radius_and_an_older_file_keeps_the_cars(tmp_path):
    keys = load_vehicle("hatch").model_dump()
    del keys["wheel_radius"]
    for end in ("front", "rear"):
        keys[end]["tyre"] = {"tir": str(OWN)}
    assert 0.3 < load_vehicle(keys).wheel_radius < 0.32
    (older := tmp_path / "t.tir").write_text(OWN.read_text().replace("FITTYP = 61", "FITTYP = 52"))
    for base, own in (("compact", True), ("hatch", False)):
        car = load_vehicle({"extends": base, "front": {"tyre": {"tir": str(older)}}})
        assert (car.front_radius == car.wheel_radius) == own


def test_other_units_and_spellings_give_the_same_tyre(tmp_path):
    text = OWN.read_text().replace("[MODEL]", "PRESSURE = 'bar'\n[MODEL]")
    for pascal in (230000, 220000, 150000, 320000):
        for key in ("INFLPRES", "NOMPRES", "PRESMIN", "PRESMAX"):
            text = text.replace(f"{key} = {pascal}", f"{key} = {pascal / 1e5}")
    (path := tmp_path / "t.tir").write_text(
        text.replace("FITTYP = 61", "PROPERTY_FILE_FORMAT = 'MF_61'")
    )
    assert read_tir(path)[0].model_dump() == pytest.approx(read_tir(OWN)[0].model_dump())


@pytest.mark.parametrize(
    ("pressure", "words"), [(2.4, "greater than or equal"), (4e5, "outside the file's range")]
)
def test_a_pressure_that_the_file_cannot_have_is_refused(pressure, words):
    with pytest.raises(InputError, match=words):
        tyre_of(OWN, pressure=pressure)


@pytest.mark.parametrize("name", ["own", "shared"])
def test_a_tall_car_stands_still_after_a_stop_on_locked_wheels(name):
    stop = ("chassis.initial_speed=15", "driver.acceleration=-20", "nodes.traction_limiter=null")
    result = run("full_throttle", "vehicle=van", *fitted(file_of(name)), *stop, "duration=8")
    assert np.abs(values(result, "state/chassis.vx")[-500:]).max() < 1e-3


def test_a_saved_scenario_can_go_back_to_the_cars_own_radius():
    saved = load_scenario("circuit", fitted(OWN)).settings
    own = [f"vehicle.{end}.tyre.rolling_from_file=false" for end in ("front", "rear")]
    car = rebuild(saved, "again", own).graph.vehicle
    assert (car.rear_radius, car.rolling_resistance) == (0.31, 0.011)
