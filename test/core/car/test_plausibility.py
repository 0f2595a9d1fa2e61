import re
from functools import cache, reduce

import numpy as np
import pytest

import vd as api
from helpers import ROOT, report_of, run
from vd_bringup.cli import main
from vd_core.car.plausibility import checked_vehicle, vehicle_notes
from vd_core.errors import InputError
from vd_core.files.documents import VEHICLES, merge
from vd_core.schema import declared, nest, validate
from vd_core.vehicle import Vehicle, load_vehicle, vehicle_tree
from vd_runner.scenario import load_scenario
from vd_studies.campaign.cars import draw_car

AXLE = {
    "wheel_radius": 0.33,
    "bump_stop": {"gap": 0.06, "stiffness": 1e5},
    "rebound_stop": {"gap": 0.08, "stiffness": 1e5},
    "sag": 0.01,
    "anti_dive": 0.2,
    "anti_squat": 0.2,
    "compliance_steer": 2e-6,
    "toe": 0.002,
    "camber": -0.02,
    "tyre": {"friction_sensitivity": 0.1, "relaxation_length": 0.4, "pressure": 2.2e5},
    "motor": {"power": 4e4, "regeneration_power": 3e4, "top_speed": 50, "reverse": 600},
    "differential": {"kind": "limited_slip", "preload": 30},
    "brake": {"low": -20},
}
CALIBRATION = {"steering_offset": 0.01, "steering_delay": 0.02, "sensor_position": 0.5}
CALIBRATION |= {"sensor_heading": 0.01, "yaw_rate_delay": 0.02, "yaw_rate_bias": 0.01}
CARS = {
    "with every part": {
        "extends": "compact",
        "cg_offset": 0.02,
        "payload": {"mass": 150, "x": -0.8, "y": 0.2, "z": 0.1},
        "front_brake_share": 0.7,
        "brake_imbalance": 0.05,
        "regeneration": 2,
        "battery": {"power": 9e4, "regeneration_power": 5e4, "auxiliary_power": 300},
        "front": AXLE,
        "rear": AXLE,
        "calibration": CALIBRATION,
    },
    "suv": {"extends": "suv", "motor": {"regeneration_power": 5e4}},
    "fs_ev": {"extends": "fs_ev"},
    "miniature": {"extends": "miniature"},
}


def _keys(model=Vehicle, prefix=""):
    """Every key that the schema gives a number."""
    for name, (field, _, inner) in declared(model).items():
        if inner and name != "tir":
            yield from _keys(inner, f"{prefix}{name}.")
        elif field.annotation in (float, float | None):
            yield f"{prefix}{name}"


def _value(keys, key):
    return reduce(dict.get, key.split("."), keys)


@cache
def _whole(name):
    return validate(Vehicle, vehicle_tree(CARS.get(name, name)), name).model_dump()


def _with(name, changes):
    return reduce(merge, (nest(k.split("."), v) for k, v in changes.items()), _whole(name))


def _remarks(keys):
    try:
        return " ".join(vehicle_notes(validate(Vehicle, keys, "")))
    except InputError as error:
        return str(error)


def _lacks_the_part(car, key):
    part = _value(car, key.rpartition(".")[0]) if "." in key else {}
    no_range = "high" in part and not (part["high"] or part["low"])
    return no_range or part.get("area") == 0 or part.get("kind") == "none"


def _never_binds(car, key):
    """A lag, which is at least a step of 1 ms, is slower than this limit across the whole range."""
    part = _value(car, key.rpartition(".")[0])
    return (part["high"] - part["low"]) / max(part["lag"], 1e-3) <= part["rate"]


# An offset may be as small as it likes. Below FINEST, in its SI unit, a run hardly feels it.
OFFSETS = re.compile(r"cg_offset|payload\.[xyz]|brake_imbalance|\w+\.sag|calibration\.(?!.*gain).*")
FINEST = 1e-3


@pytest.mark.parametrize("name", CARS)
def test_each_key_scaled_by_a_thousand_is_refused_noted_or_harmless(name):
    car = _whole(name)
    assert not _remarks(car)
    for key in _keys():
        if not (value := _value(car, key)) or _lacks_the_part(car, key):
            continue
        for factor in (1e3, 1e-3):
            scaled = _with(name, {key: value * factor})
            if remarks := _remarks(scaled):
                part = key.rpartition(".")[0]
                assert key in remarks or f"{part}.power: power is in W" in remarks, (
                    key,
                    remarks,
                )
            elif key.endswith(".rate"):
                assert _never_binds(scaled, key), (key, factor)
            else:
                assert OFFSETS.fullmatch(key) and abs(value * factor) < FINEST, (key, factor)


def test_those_cars_have_every_key_between_them():
    cars = list(map(_whole, CARS))
    untried = [
        k for k in _keys() if not any(_value(c, k) and not _lacks_the_part(c, k) for c in cars)
    ]
    assert not untried


def test_the_small_offsets_that_pass_unremarked_change_a_run_by_next_to_nothing():
    base = ("braking_step_120", "duration=3", "vehicle.payload.mass=150")
    small = [f"vehicle.{key}={FINEST}" for key in _keys() if OFFSETS.fullmatch(key)]
    plain, offset = (
        run(*base, *more).run.signals["state/chassis.yaw_rate"] for more in ([], small)
    )
    assert (offset - plain).peak < 0.02 * plain.peak


@pytest.mark.parametrize(
    ("name", "key", "value", "advice"),
    [
        ("compact", "front.spring", 24.45, "ride frequency.*is in N/mm, write `24.45 N/mm`"),
        ("compact", "front.spring", 140, "is in lbf/in"),
        ("compact", "rear.damper", 1.65, "damping ratio.*`1.65 N s/mm`"),
        ("compact", "front.track", 1387, "wheelbase.*`1387 mm`"),
        ("compact", "front.track", 54.6, "is in inches,"),
        ("compact", "rear.distance", 1423, "`1423 mm`"),
        ("compact", "cg_height", 58, "is in cm"),
        ("compact", "mass", 1.093, "`1.093 t`"),
        ("compact", "front.unsprung_mass", 32000, "`32000 g`"),
        ("compact", "front.anti_roll_bar", 436, "`436 N m/deg`"),
        ("compact", "front.tyre.stiffness", 785, "`785 N/deg`"),
        ("compact", "front.toe", 0.1, "`0.1 deg`"),
        ("compact", "rear_steer.high", 5, "`5 deg`"),
        ("compact", "front.brake.lag", 20, "`20 ms`"),
        ("hatch", "wheel_radius", 0.62, "a diameter, write 0.31"),
        ("hatch", "front.motor.top_speed", 200, "`200 km/h`"),
        ("hatch", "front.motor.power", 85, "`85 kW`"),
        ("hatch", "rolling_resistance", 0.9, "`0.9 %`"),
        ("fs_ev", "battery.power", 80, "`80 kW`"),
        ("fs_ev", "yaw_inertia", 1.3e8, "kg mm"),
        ("miniature", "mass", 2170, "`2170 g`"),
    ],
)
def test_a_slip_is_refused_with_its_key_and_cause(name, key, value, advice):
    with pytest.raises(InputError, match=f"^[^\n]*vehicle.{key}: .*{advice}") as refusal:
        checked_vehicle(_with(name, {key: value}))
    assert str(refusal.value).count("\n") <= 1  # one cause, and how to insist


def test_springs_and_dampers_in_millimetres_are_one_cause_and_a_sound_axle_is_not_blamed():
    rates = {"front.spring": 27, "rear.spring": 22, "front.damper": 2.2, "rear.damper": 1.7}
    with pytest.raises(InputError, match=r"`27 N/mm`, and likewise for rear.spring, front.damper"):
        checked_vehicle(_with("hatch", rates))
    (note,) = vehicle_notes(load_vehicle(_with("hatch", {"front.unsprung_mass": 420})))
    assert "rear" not in note


def test_a_sweeps_case_with_a_slip_is_broken():
    vary = {"vehicle.front.spring": [27, 27000]}
    slip, sound = api.sweep("braking_step_120", vary, {"duration": 0.1}, jobs=1).cases
    assert slip.verdict == "broken" and "`27 N/mm`" in slip.failure and not sound.failure


def test_all_lengths_in_millimetres_are_one_cause_and_a_second_slip_is_another():
    lengths = ["cg_height", "wheel_radius", "width"]
    lengths += [f"{end}.{key}" for end in ("front", "rear") for key in ("distance", "track")]
    changes = {key: 1000 * _value(_whole("hatch"), key) for key in lengths}
    with pytest.raises(InputError) as refusal:
        checked_vehicle(_with("hatch", changes | {"front.tyre.stiffness": 1082}))
    first, second, _ = str(refusal.value).splitlines()
    assert " mm`" in first and all(key in first for key in lengths) and "roll_centre" not in first
    assert "front.tyre.stiffness" in second and "N/deg" in second


@pytest.mark.parametrize("factor", [1e3, 1e-3])
@pytest.mark.parametrize("column", [0, 1])
def test_a_curve_in_other_units_is_named(column, factor):
    for key, size in {"spring": 2500, "damper": 200, "toe": 0.005, "camber": 0.05}.items():
        points = np.array([[-0.1, -size], [0.1, size]])
        assert not _remarks(_with("compact", {f"front.{key}_curve": points.tolist()}))
        points[:, column] *= factor
        remarks = _remarks(_with("compact", {f"front.{key}_curve": points.tolist()}))
        assert f"front.{key}_curve" in remarks


def _vehicle(mass, wheelbase, track, height, radius, spring, damper, unsprung, tyre, carcass):
    axle = {"distance": wheelbase / 2, "track": track, "spring": spring, "damper": damper}
    axle |= {"unsprung_mass": unsprung, "wheel_inertia": 0.4 * unsprung * radius**2}
    axle["tyre"] = {"stiffness": tyre, "nominal_load": 2.5 * mass, "vertical_stiffness": carcass}
    yaw = mass * wheelbase**2 / 5
    return {
        **{"mass": mass, "cg_height": height, "wheel_radius": radius, "front": axle, "rear": axle},
        **{"roll_inertia": mass * track**2 / 9, "pitch_inertia": yaw, "yaw_inertia": yaw},
        **{"steering": {"ratio": 10}, "aero": {"frontal_area": track**2, "drag_coefficient": 0.7}},
    }


def test_real_vehicles_of_every_size_have_no_notes():
    others = [
        _vehicle(165, 1.04, 1.15, 0.25, 0.135, 3e5, 500, 4, 18e3, 9e4),  # a kart
        _vehicle(800, 3.6, 1.6, 0.27, 0.36, 3.5e5, 8e3, 22, 1e5, 2.5e5),  # Formula One
        _vehicle(18e3, 6, 2.05, 1.2, 0.48, 2.5e5, 2e4, 450, 3e5, 1.8e6),  # a bus
        _vehicle(4e4, 4.5, 2.0, 1.9, 0.52, 1e6, 5e4, 900, 5e5, 4e6),  # a lorry
    ]
    files = [*VEHICLES.folder.rglob("*.yaml"), *ROOT.glob("test/formats/*/vehicle.yaml")]
    for source in (*others, *files):
        assert not vehicle_notes(checked_vehicle(source)), source


def test_no_random_car_of_a_campaign_is_refused():
    for seed in range(60):
        assert checked_vehicle(draw_car(np.random.default_rng(seed))).mass >= 250


@pytest.mark.parametrize(
    "command",
    [
        "run braking_step_120 --set vehicle=car.yaml",
        "run braking_step_120 --set plant_vehicle=car.yaml",
        "sweep braking_step_120 --set vehicle=car.yaml --vary duration=1,2",
        "compare braking_step_120 --set vehicle=car.yaml",
        "standards --vehicle car.yaml",
        "margins --vehicle car.yaml",
        "vehicle car.yaml",
    ],
)
def test_commands_refuse_a_slip_before_they_start(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "car.yaml").write_text(
        "front:\n  spring: 24.45\n" + "extends: hatch\n" * ("plant" not in command)
    )
    assert main(command.split()) == 2
    assert re.search(r"car.yaml:2: \w*vehicle.front.spring: .*N/mm", capsys.readouterr().err)
    assert not (tmp_path / "runs").exists()


def test_an_odd_value_that_is_meant_runs_with_a_note_and_so_does_its_saved_scenario(tmp_path):
    odd = ["vehicle.yaw_inertia=1e6", "duration=0.1"]
    with pytest.raises(InputError, match=r"--set 'vehicle.unusual=\[yaw_inertia]'"):
        api.run("braking_step_120", odd)
    api.run("braking_step_120", [*odd, "vehicle.unusual=[yaw_inertia]"], out=tmp_path)
    assert "vehicle.yaw_inertia is unusual" in report_of(tmp_path)["notes"][0]
    load_scenario(tmp_path / "scenario.yaml").check_setup()
    opened = api.analyze(tmp_path, {"vehicle.unusual": []})  # as a bag from before the checks
    assert "yaw_inertia" in opened.notes[0]
    with pytest.raises(InputError, match="'yaw' is no key"):
        load_vehicle({"extends": "compact", "unusual": ["yaw"]})


def test_a_doubtful_value_is_noted_without_a_chassis_too_unless_it_is_meant():
    odd = ("traction_ramp", "duration=0.1", "plant_vehicle.rolling_resistance=0.2")
    assert any("plant_vehicle.rolling_resistance" in note for note in run(*odd).run.notes)
    meant = run(*odd, "vehicle.unusual=[rolling_resistance]")
    assert not any("rolling_resistance" in note for note in meant.run.notes)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("front.anti_roll_bar", "3 Nm/deg", r"3 N m/deg \(171.887 N m/rad\) .*; check it\.$"),
        ("front.toe", "-2.5 deg", r"-2.5 deg \(-0.0436332 rad\) .*; check it\.$"),
        ("front.anti_roll_bar", 1500, "write `1500 N m/deg`"),
    ],
)
def test_another_unit_is_suggested_only_for_a_value_that_has_none(key, value, words):
    (note,) = vehicle_notes(checked_vehicle(_with("hatch", {key: value})))
    assert note.startswith(f"vehicle.{key} ") and re.search(words, note)


def test_a_torque_that_could_never_use_its_motors_power_is_noted():
    changes = {"rear.motor.high": 60, "rear.motor.power": "35 kW"}
    (note,) = vehicle_notes(checked_vehicle(_with("fs_ev", changes)))
    assert "rear.motor." in note and "reaches its power" in note
