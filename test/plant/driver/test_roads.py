from math import pi, sqrt

import numpy as np
import pytest

from helpers import metrics, run, values, wheels
from vd_core.errors import InputError
from vd_core.files.documents import VEHICLES
from vd_core.profile import Points
from vd_core.schema import setting
from vd_plant.chassis.node import ChassisParameters
from vd_runner.scenario import load_scenario

# With these, every tyre has the friction 1.6 whatever its load.
EVEN = [f"vehicle.{end}.tyre.friction_sensitivity=0" for end in ("front", "rear")]


def circle(radius, **more):
    rows = [[radius * np.sin(a), radius * (1 - np.cos(a)), 8] for a in np.arange(24) * pi / 12]
    return f"chassis.road={ {'centre_line': np.array(rows).tolist(), **more} }"


@pytest.mark.parametrize("vehicle", VEHICLES.names())
def test_every_built_in_car_laps_the_circuit_within_its_width(vehicle):
    result = run("circuit", f"vehicle={vehicle}", "driver.lap.laps=1", "chassis.period=0.004")
    assert result.verdict == "pass" and not result.run.notes
    assert result.metrics["ay_peak"].value > 6


def test_more_of_the_grip_gives_a_quicker_lap_and_too_much_leaves_the_road():
    slow, usual, wild = (
        run("circuit", "chassis.road.friction=0.6", f"driver.lap={{grip_share: {share}, laps: 1}}")
        for share in (0.4, 0.8, 1.4)
    )
    assert slow.metrics["lap_time"].value > 1.3 * usual.metrics["lap_time"].value
    assert wild.verdict == "fail" and "leaves the road" in wild.run.notes[-1]


@pytest.mark.parametrize("lift", [0, -3])
def test_the_skid_pads_limit_speed_with_downforce_is_the_closed_form(lift):
    """The speed rises slowly on a wide circle, until the car can hold it no longer."""
    result = run(
        "skid_pad",
        circle(25),
        *EVEN,
        f"vehicle.front={{distance: 0.765, lift_coefficient: {lift / 2}}}",
        f"vehicle.rear={{distance: 0.765, lift_coefficient: {lift / 2}}}",
        *(
            "vehicle.aero.drag_coefficient=0",
            "vehicle.rolling_resistance=0",
            "vehicle.cg_height=0.1",
        ),
        "driver={lap: {grip_share: 0}, hold_speed: [[0, 15], [4, 19], [34, 26]], hold_gain: 8}",
        "chassis.initial_speed=15",
        "duration=34",
    )
    drive = result.criteria.analyses.lap._drive(result.run)
    lost = drive.time[np.argmax((drive.time > 5) & (drive.offset < -0.25))]
    speed = np.hypot(*(result.run.signals[f"state/chassis.{v}"].at(lost) for v in ("vx", "vy")))
    closed_form = sqrt(1.6 * 280 * 9.81 / (280 / 25 + 1.6 * 0.5 * 1.225 * 1.1 * lift))
    assert speed == pytest.approx(closed_form, rel=0.015)


def test_the_driver_uses_the_share_of_it_that_was_asked_for():
    even = ("vehicle.front.lift_coefficient=-1.5745", "vehicle.rear.lift_coefficient=-1.7255")
    found = metrics("skid_pad", *EVEN, *even, "driver.lap.grip_share=0.7")
    speed = sqrt(0.7 * 1.6 * 280 * 9.81 / (280 / 9.125 - 0.7 * 1.6 * 0.5 * 1.225 * 1.1 * 3.3))
    assert found["lap_time"] == pytest.approx(2 * pi * 9.125 / speed, rel=0.015)


def test_a_road_car_reaches_that_share_too_though_its_steering_drags():
    found = metrics("skid_pad", "vehicle=hatch", *EVEN, "driver.lap.laps=2")
    assert found["lap_time"] == pytest.approx(2 * pi * sqrt(9.125 / (0.8 * 1.1 * 9.81)), rel=0.01)


def test_at_a_banked_bends_own_speed_the_tyres_push_no_way_but_up():
    speed = sqrt(9.81 * 60 * 0.4)
    result = run(
        "circuit",
        circle(60, bank=-0.4),
        "vehicle.aero.air_density=0",
        f"driver={{lap: {{grip_share: 0}}, hold_speed: {speed}}}",
        f"chassis.initial_speed={speed}",
        "duration=10",
    )
    assert abs(values(result, "state/chassis.ay")[-1]) < 0.03
    assert wheels(result, "state/wheels.load")[:, -1].sum() == pytest.approx(
        1350 * 9.81 * sqrt(1.16), rel=0.003
    )


def test_the_driver_does_not_tip_a_car_that_is_loaded_to_one_side():
    load = "vehicle.payload={mass: 500, x: -0.8, y: 0.4, z: 0.6}"
    result = run("circuit", "vehicle=van", load, "driver.lap.laps=0.5")
    assert not result.run.notes and result.metrics["edge_margin"].value > 0


def test_a_crest_takes_weight_off_and_a_hill_stores_energy():
    rows = [[x, 0, 7, float(np.tan((100 - x) / 500))] for x in range(0, 201, 10)]
    result = run(
        "circuit",
        f"chassis={{initial_speed: 25, road: {{centre_line: {rows}}}}}",
        "driver={lap: {grip_share: 0}, hold_speed: 25, hold_gain: 10}",
        "duration=4",
    )
    speed, load = values(result, "state/chassis.vx")[-1], wheels(result, "state/wheels.load")[:, -1]
    assert load.sum() == pytest.approx(1350 * (9.81 - speed**2 / 500), rel=0.003)
    assert values(result, "state/chassis.az")[-1] == pytest.approx(-(speed**2) / 500, rel=0.02)
    assert values(result, "state/energy.climb")[-1] == pytest.approx(
        1350 * 9.81 * 500 * (1 - np.cos(0.2)), rel=0.01
    )


def test_a_figure_of_eight_far_from_the_origin_is_lapped_through_its_crossing():
    angle = np.arange(60) * pi / 30 + 1
    rows = np.column_stack([5e5 + 70 * np.sin(angle), 5e6 + 30 * np.sin(2 * angle)]).tolist()
    result = run("circuit", f"chassis.road.centre_line={rows}", "driver.lap.laps=1")
    assert result.verdict == "pass" and result.metrics["line_offset_peak"].value < 1
    assert values(result, "odom.pose.pose.position.x")[0] == pytest.approx(rows[0][0], abs=0.05)


def test_an_open_road_ends_the_run_at_its_end():
    found = metrics("circuit", "vehicle=fs_ev", "chassis.road.centre_line=[[0, 0, 3], [0, 75, 3]]")
    assert found["distance"] == pytest.approx(75.5, abs=0.5) and 3.5 < found["lap_time"] < 4.5


@pytest.mark.parametrize("path", ["{shape: road}", "{shape: circle, radius: 9.125}"])
def test_the_driver_reverses_round_a_bend_stops_and_goes_forwards(path):
    speeds = "[[0, 0], [2, -3], [12, -3], [13, 0], [15, 0], [16, 3]]"
    result = run(
        "skid_pad",
        "vehicle=hatch",
        f"driver={{path: {path}, lap: {{grip_share: 0}}, hold_speed: {speeds}}}",
        "duration=19",
    )
    assert result.run.signals["state/chassis.vx"].at([11, 15, 19]) == pytest.approx(
        [-3, 0, 3], abs=0.1
    )
    x, y = (result.run.signals[f"odom.pose.pose.position.{axis}"].at(11) for axis in "xy")
    assert np.hypot(x, y - 9.125) == pytest.approx(
        np.hypot(9.125, 1.6), abs=0.1
    )  # the rear axle is on it


def test_an_engine_reverses_up_a_hill_with_its_gear_and_not_with_its_drag():
    climb = (
        "vehicle=hatch",
        "driver={acceleration: [], hold_speed: -3}",
        "chassis.road.grade=-0.15",
        "duration=4",
    )
    assert metrics("full_throttle", *climb)["speed_end"] < -2
    assert metrics("full_throttle", *climb, "vehicle.front.motor.reverse=null")["speed_end"] > 0


@pytest.mark.parametrize(
    ("heading", "grade"), [("cycGrade", 0.08), ("Grade (%)", 8), ("slope [deg]", 4.5739)]
)
def test_a_cycles_grade_is_climbed(tmp_path, heading, grade):
    (path := tmp_path / "c.csv").write_text(
        f"time,speed (m/s),{heading}\n100,0,{grade}\n105,5,{grade}\n110,5,{grade}\n"
    )
    result = run("drive_cycle", f"driver.cycle={path}")
    height = result.metrics["distance"].value * 0.08 / sqrt(1.0064)
    assert values(result, "state/energy.climb")[-1] == pytest.approx(
        1093 * 9.81 * height, rel=0.002
    )
    assert result.verdict == "pass"  # it does not roll back


def test_a_derived_plant_reads_its_own_table_as_no_grade(tmp_path):
    class Towing(ChassisParameters):
        pull: Points = setting([], "N", "On the hitch.")

    (path := tmp_path / "p.csv").write_text("time,pull (kN),grade (%)\n0,0,0\n1,2,5\n")
    read = Towing(pull=str(path), grades=str(path))
    assert (read.pull, read.grades) == ([[0, 0], [1, 2000]], [[0, 0], [1, 0.05]])


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("chassis.road.centre_line=[]", "needs chassis.road.centre_line"),
        ("chassis.road.centre_line=circiut", "circuit"),
        ("chassis.road.start=5000", "past the end"),
        ("nodes.speed_pattern={}", "speed_pattern to null"),
        ("driver.hold_speed=5", "sets the speed"),
    ],
)
def test_a_lap_that_cannot_be_driven_is_refused(override, words):
    with pytest.raises(InputError, match=words):
        load_scenario("circuit", [override]).check_setup()
