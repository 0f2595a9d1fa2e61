import shutil

import numpy as np
import pytest

import vd
from helpers import ROOT, direct_messages, messages, run, sets, values, wheels
from helpers import vd as command
from vd_core.errors import InputError
from vd_core.files.yaml_file import dump_yaml
from vd_core.vehicle import load_vehicle
from vd_runner.scenario import load_scenario, rebuild

TIR = ROOT / "test/plant/tyres/own_mf61.tir"


def cars(scenario):
    return scenario.graph.vehicle, scenario.graph.simulated_vehicle


def test_the_plant_is_changed_and_the_controllers_are_not_told():
    told, untold = (
        run("full_throttle", f"{key}.mass=2700", "driver.acceleration=2", "duration=1")
        for key in ("vehicle", "plant_vehicle")
    )
    assert wheels(untold, "state/wheels.load")[:, 0].sum() == pytest.approx(2700 * 9.81)
    ratio = values(untold, "state/chassis.ax")[-1] / values(told, "state/chassis.ax")[-1]
    assert ratio == pytest.approx(1800 / 2700, rel=0.03)


def test_the_changes_stay_changes_when_the_vehicle_changes_later():
    first = load_scenario("circuit", ["plant_vehicle.mass=1350", "plant_vehicle.rear.motor=null"])
    described, simulated = cars(
        rebuild(first.settings, "case", ["vehicle.mass=1500", "vehicle.width=2"])
    )
    assert (described.mass, simulated.mass, simulated.width) == (1500, 1350, 2)
    assert rebuild(first.settings, "case", ["plant_vehicle=null"]).graph.plant_vehicle is None


def test_a_whole_vehicle_replaces_and_a_file_of_a_few_keys_changes(tmp_path):
    whole = load_scenario("step_steer", ["plant_vehicle.width=2", "plant_vehicle=hatch"])
    simulated = cars(whole)[1]
    assert (simulated.mass, simulated.width, simulated.rear_steer.high) == (1350, 2, 0)
    (tmp_path / "worn.yaml").write_text("format: 2\nrear: {tyre: {grip: 0.8}}\n")
    worn = load_scenario("step_steer", [f"plant_vehicle={tmp_path / 'worn.yaml'}"])
    assert cars(worn) == (
        load_vehicle(),
        load_vehicle({"extends": "compact", "rear": {"tyre": {"grip": 0.8}}}),
    )


def test_a_saved_scenario_needs_none_of_the_files(tmp_path):
    tir = shutil.copy(TIR, tmp_path)
    first = load_scenario(
        "circuit", [f"plant_vehicle.rear.tyre.tir={tir}", "plant_vehicle.payload.mass=200"]
    )
    (tmp_path / "saved.yaml").write_text(dump_yaml(first.settings))
    (tmp_path / TIR.name).unlink()
    assert load_scenario(tmp_path / "saved.yaml").graph == first.graph


def test_a_payload_loads_the_wheels_and_springs_as_statics_says():
    result = run(
        "full_throttle",
        "plant_vehicle.payload={mass: 300, x: -1.8, y: 0.3, z: 0.4}",
        "driver.acceleration=-1",
        "duration=5",
    )
    load, stroke = (wheels(result, f"state/wheels.{name}")[:, -1] for name in ("load", "stroke"))
    on_rear = 300 * 9.81 * (1.5 + 1.8) / 2.88
    assert load.sum() == pytest.approx(2100 * 9.81)
    assert load[2:].sum() == pytest.approx(1800 * 9.81 * 1.5 / 2.88 + on_rear, rel=1e-4)
    assert -stroke[2:].mean() == pytest.approx(on_rear / 2 / 38000, rel=1e-3)
    leaning = 0.79 * load @ [1, -1, 1, -1]
    assert 1 < leaning / (300 * 9.81 * 0.3) < 1.1  # the body leans a little further
    car, shift = result.run.vehicle, np.array([-1.8, 0.3]) / 7
    assert car.cg_height == pytest.approx(0.48 + 0.4 / 7)
    assert car.yaw_inertia == pytest.approx(3100 + 300 * (1.8**2 + 0.3**2) - 2100 * shift @ shift)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (["plant_vehicle.rear.tyre.grp=0.8"], "plant_vehicle.rear.tyre.grp: unknown key.*grip"),
        (["plant_vehicle=hatc"], "hatch"),
        (["plant_vehicle.regeneration=3"], "a setting of the controllers"),
        (["plant_vehicle=3"], "a name or a file"),
        (["plant_vehicle.payload={mass: 2000, x: -5}"], "tips the car"),
        (
            [f"vehicle.rear.tyre.tir={TIR}", "plant_vehicle.rear.tyre.stiffness=5e4"],
            "has no effect",
        ),
    ],
)
def test_a_change_that_cannot_work_is_refused(overrides, words):
    with pytest.raises(InputError, match=words):
        load_scenario("circuit", overrides)


@pytest.mark.processes
def test_a_sweep_over_the_rear_grip_finds_where_hatch_starts_to_spin(tmp_path):
    ramp = {
        "vehicle": "hatch",
        "duration": 8,
        "chassis.initial_speed": 25,
        "driver": {"acceleration": 0, "steering": [[0, 0], [6, 1.5]]},
    }
    vd.sweep(
        "full_throttle",
        {"plant_vehicle.rear.tyre.grip": [0.7, 0.8, 0.9, 1, 1.1]},
        ramp,
        out=tmp_path,
        jobs=1,
    )
    found = np.genfromtxt(tmp_path / "cases.csv", delimiter=",", names=True)["side_slip_peak_deg"]
    assert list(found > 20) == [True, True, False, False, False]


@pytest.mark.processes
def test_lockstep_gives_the_direct_runs_bytes_with_all_that_a_real_car_has(tmp_path):
    overrides = [
        *(
            "vehicle=suv",
            "driver.lap.laps=0.01",
            "chassis={initial_speed: 15, command_delay: 0.01}",
        ),
        *(f"plant_vehicle.rear.tyre.tir={TIR}", "plant_vehicle.payload={mass: 300, x: -1}"),
        "nodes.sensors={fault: {sensor: gyro_z, time: 0.2}}",
        "checks.laps=null",
    ]
    done = command("run", "circuit", *sets(*overrides), "--out", tmp_path / "ros")
    assert done.returncode == 0, done.stderr
    assert messages(tmp_path / "ros") == direct_messages("circuit", *overrides)


def test_another_brake_balance_in_the_plant_is_another_balance():
    slowing = ("vehicle=hatch", "chassis.initial_speed=20", "driver.acceleration=-2", "duration=1")
    told, untold = (
        wheels(
            run("full_throttle", *slowing, f"{key}.front_brake_share=0.4"), "state/wheels.force_x"
        )
        for key in ("vehicle", "plant_vehicle")
    )
    assert untold[:, -1] == pytest.approx(told[:, -1], rel=1e-3)


def test_torque_for_wheels_that_the_simulated_car_cannot_drive_gets_a_note():
    result = run("full_throttle", "plant_vehicle=hatch", "duration=0.1")
    assert "driven rear wheels" in result.run.notes[0]
    assert not run("full_throttle", "plant_vehicle=suv", "duration=0.1").run.notes


def test_a_key_that_a_tyre_file_overrules_gets_a_warning(caplog):
    tyres = [f"vehicle.{end}.tyre.tir={TIR}" for end in ("front", "rear")]
    load_scenario(
        "circuit", [*tyres, "vehicle.rolling_resistance=0.02", "vehicle.rear.wheel_radius=0.4"]
    )
    for words in (
        "rolling_resistance has no effect",
        "wheel_radius has no effect",
        "replaces 0.4 m",
    ):
        assert words in caplog.text


def test_the_wheel_slip_plant_takes_a_tyres_grip():
    result = run("traction_ramp", "plant_vehicle.front.tyre.grip=0.5")
    assert values(result, "state/wheels.load_rate[0]").max() == pytest.approx(0.5 * 0.65, rel=0.01)
