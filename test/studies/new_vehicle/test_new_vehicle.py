import shlex

import pytest

import vd
from helpers import run
from vd_bringup.cli import main
from vd_core.car.driveline import drive_share
from vd_core.vehicle import load_vehicle
from vd_studies.new_vehicle.notation import LAYOUTS, read_split, tyre_diameter

SIX = (
    "--mass 1400 --wheelbase 2.65 --track 1.55 --weight-split 60/40 --tyre 205/55R16 --power 110kW"
)


@pytest.fixture
def new(tmp_path):
    def make(options, status=0):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.yaml"
        assert main(["new", "vehicle", *shlex.split(options), "--out", str(path)]) == status
        assert path.exists() == (status == 0)
        return path

    return make


def test_a_car_from_six_numbers_holds_them_and_passes_the_sine_with_dwell(new):
    path = new(SIX)
    car = load_vehicle(path)
    assert (car.mass, car.wheelbase, car.rear.track) == pytest.approx((1400, 2.65, 1.55))
    assert (car.rear.distance / car.wheelbase, car.front.motor.power) == pytest.approx((0.6, 99e3))
    assert vd.data_sheet(path)["Actuators"] == "one front engine, brakes"
    result = run("sine_with_dwell", f"vehicle={path}")
    assert result.verdict == "pass" and not result.run.notes


def test_every_value_is_marked(new):
    lines = new(SIX).read_text().splitlines()[5:]
    marks = {
        line.split(":")[0].strip(): line.partition("# ")[2] for line in lines if line[-1] != ":"
    }
    assert all(mark.startswith(("given: ", "estimate: ")) for mark in marks.values())
    given = {key for key, mark in marks.items() if mark.startswith("given")}
    assert given == {"mass", "distance", "track", "wheel_radius", "power"}


@pytest.mark.parametrize(
    "options",
    [
        "--mass 2 --wheelbase 260",
        "--mass 165 --wheelbase 1.05 --tyre 11x7.10-5 --power 20kW --layout rwd",
        "--mass 280 --wheelbase 1550mm --tire 18x7.5-10 --power 80 --layout four-motors",
        "--mass 800 --wheelbase 3.6 --height 0.95 --power '1000 hp' --layout mr",
        "--mass 1500 --wheelbase 2.45 --front-weight 37% --rear-tyre 305/30R20 --top-speed 300",
        "--mass 2800 --wheelbase 3.66 --height 2.5 --width 2.05 --tyre '235/65 R16C'",
        "--mass 40t --wheelbase 5.5",
        *(f"--mass 1600 --wheelbase 2.8 --layout {layout}" for layout in LAYOUTS),
    ],
)
def test_vehicles_of_every_size_and_layout_are_sound(new, options):
    sheet = vd.data_sheet(path := new(options))
    assert not sheet.notes and 0.3 < sheet["Understeer gradient"] < 3
    assert (sheet["Lateral limit is set by"], sheet["First axle to lock"]) == (
        "front grip",
        "front",
    )
    assert sum(drive_share(load_vehicle(path), wheel) for wheel in range(4)) == pytest.approx(1)


@pytest.mark.parametrize(
    ("options", "mass", "wheelbase", "said"),
    [
        ("--mass 1400 --wheelbase 2650", 1400, 2.65, "read as mm"),
        ("--mass 1400 --wheelbase 265", 1400, 2.65, "read as cm"),
        ("--mass '3100 lb' --wheelbase 104", 1406.14, 2.6416, "read as in"),
        ("--mass 1400 --wheelbase 2.65 --top-speed 110", 1400, 2.65, "read as km/h"),
        ("--mass 1,4 --wheelbase 2,65", 1400, 2.65, "read as t"),
    ],
)
def test_a_bare_number_is_read_by_its_size_and_says_so(new, capsys, options, mass, wheelbase, said):
    car = load_vehicle(path := new(options))
    assert (car.mass, car.wheelbase) == pytest.approx((mass, wheelbase), rel=1e-5)
    assert said in path.read_text() and said in capsys.readouterr().out


@pytest.mark.parametrize(
    "option",
    [
        *(
            "--mass 1,400",
            "--mass 0",
            "--mass nan",
            "--mass 3m",
            "--wheelbase 2650m",
            "--track 15m",
        ),
        *("--weight-split 60/50", "--weight-split 5", "--tyre big", "--tyre 11x4-5", "--layout x"),
        *("--power 110W", "--top-speed 5kg", "--friction 9"),
    ],
)
def test_a_bad_option_is_named(new, capsys, option):
    new(f"--mass 1400 --wheelbase 2.65 {option}", status=2)
    assert option.split()[0] in capsys.readouterr().err


def test_the_users_text_stays_text_and_no_file_is_overwritten(new):
    name = "No. 1 # fast\nmass: 5"
    path = new(f"--mass 1400 --wheelbase 2.65 --name '{name}' --tyre '205/55R16 91V\nmass: 5'")
    assert (load_vehicle(path).description, load_vehicle(path).mass) == (name, 1400)
    assert main(["new", "vehicle", "--mass", "900", "--wheelbase", "2.3", "--out", str(path)]) == 2
    assert load_vehicle(path).mass == 1400


def test_a_tall_vehicle_is_told_that_its_tyres_have_less_grip(new, capsys):
    new("--mass 1400 --wheelbase 2650 --cg-height 1450")
    assert "could tip" in capsys.readouterr().out


def test_a_saloon_is_not_told_that_it_could_tip(new, capsys):
    new("--mass 1850 --wheelbase 2.875 --track 1.58")
    assert "could tip" not in capsys.readouterr().out


def test_the_ways_to_write_a_split():
    for text in (
        "0.6",
        "60",
        "60%",
        "60 %",
        "60/40",
        "60:40",
        "60-40",
        "60%/40%",
        "840/560",
        "840 kg/560 kg",
    ):
        assert read_split(text) == pytest.approx(0.6), text


def test_the_ways_to_write_a_tyre():
    sizes = {
        0.6319: [
            "205/55R16",
            "205/55 ZR16 91V",
            "P205/55r16",
            "205/55-16",
            "205 55 16",
            "205/55/16",
        ],
        0.4572: ["18x7.5-10", "18.0 x 7.5 - 10 R25B", "7.5/18.0-10"],
        0.767: ["215/75R17.5"],
        0.659: ["185R14C"],
        0.72: ["305/720R18"],
        0.68: ["30/68-18"],
    }
    for diameter, texts in sizes.items():
        for text in texts:
            assert tyre_diameter(text) == pytest.approx(diameter, abs=1e-3), text


@pytest.mark.parametrize(
    ("options", "driven", "races"),
    [
        ("--mass 280 --wheelbase 1.53", "rear", True),
        ("--mass 798 --wheelbase 3.6 --power 750kW", "rear", True),
        ("--mass 560 --wheelbase 2.4 --power 21kW", "front", False),
    ],
)
def test_a_racing_car_is_known_by_its_build_and_what_is_assumed_is_said(
    new, capsys, options, driven, races
):
    car, said = load_vehicle(new(options)), capsys.readouterr().out
    assert f"The {driven} wheels are taken" in said and "give --weight-split" in said
    assert ("taken for a racing car" in said) == races
    assert (car.front.tyre.static_friction > 1.2, car.front.distance > car.rear.distance) == (
        races,
        races,
    )
