import importlib
from math import pi, radians

import pytest

from vd_core.errors import InputError
from vd_core.files.quantities import read_quantity
from vd_core.files.yaml_file import dump_yaml
from vd_core.ros.parameter_files import with_changes
from vd_core.schema import Model, declared
from vd_core.vehicle import load_vehicle
from vd_runner.catalogue import BLOCKS
from vd_runner.scenario import load_scenario
from vd_studies.sweep.planning import plan_sweep

# The factors are those of NIST SP 811, appendix B.
SPELLINGS = {
    "N/m": {"N/mm": 1e3, "kN/m": 1e3, "lb/in": 175.1268, "lbf/in": 175.1268, "kg/mm": 9806.65},
    "N s/m": {"Ns/mm": 1e3, "N·s/m": 1, "N/(m/s)": 1, "N/(mm/s)": 1e3, "lbf-s/in": 175.1268},
    "N m": {"Nm": 1, "N·m": 1, "N.m": 1, "kNm": 1e3, "lb-ft": 1.355818, "ftlb": 1.355818},
    "N m/rad": {"Nm/deg": 180 / pi, "N*m/°": 180 / pi, "Nmm/rad": 1e-3},
    "N m s/rad": {"Nms/rad": 1, "Nm/(deg/s)": 180 / pi},
    "kg m^2": {"kg*m^2": 1, "kgm2": 1, "kg·m²": 1, "lb ft^2": 0.04214011, "slug-ft2": 1.355818},
    "N/rad": {"N/deg": 180 / pi, "kN/rad": 1e3, "N per deg": 180 / pi},
    "rad/s": {"rpm": pi / 30, "°/s": pi / 180, "Hz": 2 * pi, "rev/min": pi / 30},
    "W": {"kW": 1e3, "KW": 1e3, "hp": 745.6999, "PS": 735.4988, "MW": 1e6},
    "m/s^2": {"g": 9.80665, "m/s²": 1, "m s^-2": 1, "km/h/s": 1 / 3.6},
    "kg": {"g": 1e-3, "t": 1e3, "lb": 0.4535924},
    "m": {"mm": 1e-3, "in": 0.0254, '"': 0.0254, "ft": 0.3048},
    "m/s": {"km/h": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704},
    "m^2": {"sq ft": 0.09290304, "cm2": 1e-4},
    "s": {"ms": 1e-3, "min": 60},
    "1": {"%": 0.01},
    "1/rad": {"/deg": 180 / pi, "1/deg": 180 / pi},
    "rad/N": {"deg/kN": pi / 180e3},
    "Pa": {"bar": 1e5, "psi": 6894.757},
    "deg": {"rad": 180 / pi, "º": 1},
}


@pytest.mark.parametrize("wanted", SPELLINGS)
def test_units_as_people_spell_them(wanted):
    for unit, size in SPELLINGS[wanted].items():
        assert read_quantity(f"-2.5 {unit}", wanted) == pytest.approx(-2.5 * size, rel=1e-6), unit


def _models(base=Model):
    for model in base.__subclasses__():
        yield model
        yield from _models(model)


def test_every_declared_unit_can_be_written():
    for module in (*BLOCKS.values(), "vd_hardware.bus", "vd_analysis.logs.map_file"):
        importlib.import_module(module)
    units = {u for m in _models() for s in declared(m).values() for u in s.unit.split(", ")}
    assert len(units) > 25
    for unit in units - {"", "SI"}:  # the last is that of whichever signal a map names
        assert read_quantity(f"3 {unit}", unit) == 3, unit


@pytest.mark.parametrize(
    ("text", "value"),
    [("1,5", 1.5), ("0,125 m", 0.125), ("1 387 mm", 1.387), ("1,387.5mm", 1.3875), ("1e3mm", 1)],
)
def test_commas_and_groups_that_have_one_reading(text, value):
    assert read_quantity(text, "m") == value


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("vehicle.front.spring=24 kg", "front.spring: should be a spring rate .* is a mass"),
        ("vehicle.aero.frontal_area=2 mm", "should be an area .* is a length"),
        ("vehicle.front_brake_share=5 deg", "a plain number .* is an angle"),
        ("vehicle.rear_steer.high=5 N", "rear_steer.high: should be an angle .* is a force"),
        ("vehicle.mass=1,093 kg", "may be 1093 or 1.093"),
        ("vehicle.mass=12 stone", "'stone' is no known unit"),
        ("vehicle.mass=1e999 kg", "finite"),
        ("driver.steering=[[1 m, 0]]", "driver.steering: should be a time"),
        ("driver.steering=5 mph", "should be an angle .* is a speed"),
        ("vehicle.steering.lock=35", "write `35 deg`"),
        ("vehicle.steering.lock=90 deg", "which is what 90 deg comes to"),
        ("vehicle.front_brake_share=65", "write `65 %`"),
        ("duration=5 # seconds", "no known unit"),
    ],
)
def test_a_bad_unit_is_named(override, message):
    with pytest.raises(InputError, match=message):
        load_scenario("braking_step_240", [override])


def test_units_everywhere_give_the_scenario_that_si_numbers_give():
    pairs = {
        "duration": ("0.1min", 6),
        "chassis.initial_speed": ("72km/h", 20),
        "chassis.command_delay": ("20 ms", 0.02),
        "chassis.road.patches": (
            "[{x: [1 km, 2000], friction: 30 %}]",
            "[{x: [1000, 2000], friction: 0.3}]",
        ),
        "driver.steering": ("[[0, 0], [500 ms, 10 mrad]]", [[0, 0], [0.5, 0.01]]),
        "driver.hold_speed": ("36 km/h", 10),
        "driver.jerk_limit": ("1,5", 1.5),
        "sensors.stroke.noise": ("2 mm", 0.002),
        "vehicle.front.spring": ("24.45 N/mm", 24450),
        "vehicle.front.motor": ("{high: 1 kNm, rate: 40 kNm/s}", "{high: 1000, rate: 40000}"),
        "vehicle.rear.spring_curve": (
            "[[-5 cm, -1 kN], [5 cm, 1 kN]]",
            [[-0.05, -1000], [0.05, 1000]],
        ),
        "plant_vehicle.mass": ("1.2 t", 1200),
    }
    with_units, plain = (
        load_scenario(
            "full_vehicle", ["nodes.sensors={}", *(f"{k}={v[i]}" for k, v in pairs.items())]
        )
        for i in (0, 1)
    )
    assert dump_yaml(with_units.settings) == dump_yaml(plain.settings)
    assert with_units.graph == plain.graph


def test_a_value_with_a_unit_that_a_curve_overrules_is_found():
    curve = "vehicle.front.spring_curve=[[-0.1, -2000], [0.1, 2000]]"
    with pytest.raises(InputError, match="has no effect"):
        load_scenario("step_steer", [curve, "plant_vehicle.front.spring=30 N/mm"])


def test_a_file_with_a_wrong_unit_is_named_with_its_line(tmp_path):
    (path := tmp_path / "car.yaml").write_text("extends: compact\nfront:\n  track: 4 kg\n")
    with pytest.raises(InputError, match=r"car.yaml:3: vehicle.front.track"):
        load_vehicle(path)


def test_ros_parameters_and_python_take_units():
    model = type(load_scenario("full_vehicle").stage("driver").parameters)
    changed = with_changes(model, {}, {"steering": "-15 deg", "preview": "300 ms"}, "driver")
    assert changed == model(steering="-15°", preview=0.3)
    assert changed.steering[0][1] == pytest.approx(radians(-15))


@pytest.mark.parametrize("values", ["36km/h:108km/h:3", "36 km/h, 72 kph, 30 m/s"])
def test_a_sweep_takes_units(values):
    plan = plan_sweep("step_steer", [f"chassis.initial_speed={values}"], [], None, 0)
    assert [case["chassis.initial_speed"] for case in plan.cases] == [10, 20, 30]


@pytest.mark.parametrize("values", ["36:108km/h:3", "36,72 km/h", "normal(72 km/h, 5)"])
def test_a_sweep_refuses_a_unit_on_only_some_values(values):
    with pytest.raises(InputError, match="has no unit"):
        plan_sweep("step_steer", [f"chassis.initial_speed={values}"], [], None, 0)


@pytest.mark.parametrize(
    "name", ["côte #1.csv", "a: b.csv", "[x] y.csv", "*a.csv", "2024.10", "no", "10 m.csv", "it's"]
)
def test_text_and_file_names_arrive_as_typed(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text("time (s),speed (m/s)\n0,0\n7,3\n")
    scenario = load_scenario("drive_cycle", [f"driver.cycle={name}", f"description={name}"])
    assert (scenario.settings["duration"], scenario.settings["description"]) == (7, name)
    plan = plan_sweep("drive_cycle", [f"driver.cycle={name},{name}"], [], None, 0)
    assert plan.scenario(1).stage("driver").parameters.cycle == [[0, 0], [7, 3]]
