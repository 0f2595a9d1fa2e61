"""The playback's poses and scenery, against closed forms and the signals of real runs."""

from dataclasses import replace

import numpy as np
import pytest

from helpers import run
from vd_analysis.pose import CHASSIS, PLACE, TURN, pose_of
from vd_analysis.report.playback.scene import scene_of
from vd_analysis.report.playback.track import track_of
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signals
from vd_analysis.verdict import assess

TIME = np.arange(4001) / 100
RADIUS, RATE = 20.0, 0.5  # m and rad/s, for more than three turns
CIRCLE = 1j * RADIUS * (1 - np.exp(1j * RATE * TIME))
PATH = {PLACE + "x": CIRCLE.real, PLACE + "y": CIRCLE.imag}
SIGN = np.sign(np.cos(RATE * TIME / 2))  # as from a source that keeps w positive
FACING = {TURN + "w": SIGN * np.cos(RATE * TIME / 2), TURN + "z": SIGN * np.sin(RATE * TIME / 2)}
MOTION = {CHASSIS + "vx": RADIUS * RATE + 0 * TIME, CHASSIS + "yaw_rate": RATE + 0 * TIME}
UNTURNED = {TURN + "w": 1 + 0 * TIME, TURN + "z": 0 * TIME}


def signals_of(columns):
    signals = Signals()
    for name, values in columns.items():
        topic, _, field = name.partition(".")
        for rows in np.array_split(np.arange(len(TIME)), 20):
            signals.append(topic, {field: ""}, TIME[rows], values[rows, None])
    return signals


def unpacked(packed):
    return packed["step"] * np.cumsum(packed["changes"])


@pytest.mark.parametrize(
    ("columns", "note"),
    [
        (PATH | FACING, ""),
        (PATH, "direction of the path"),
        (PATH | UNTURNED, "direction of the path"),
        (MOTION, "dead-reckoned"),
        (MOTION | dict.fromkeys(PATH, 0 * TIME), "dead-reckoned"),
    ],
)
def test_every_source_of_a_pose_gives_the_circle_in_pieces(columns, note, monkeypatch):
    monkeypatch.setattr("vd_analysis.signals.PIECE", 500)
    pose = pose_of(signals_of(columns), 777)
    assert len(pose.time) == 777 and note in pose.note and bool(note) == bool(pose.note)
    assert np.abs(pose.place - 1j * RADIUS * (1 - np.exp(1j * RATE * pose.time))).max() < 0.01
    assert pose.heading[12:-12] == pytest.approx(RATE * pose.time[12:-12], abs=0.002)


def test_a_heading_survives_a_turn_and_more_between_frames():
    pose = pose_of(signals_of(PATH | FACING), 3)
    assert pose.heading == pytest.approx([0, 10, 20])


@pytest.mark.parametrize("columns", [PATH | FACING, PATH, MOTION])
def test_nothing_is_made_up_in_a_hole(columns):
    holed = {name: np.where((TIME > 10) & (TIME < 12), np.nan, v) for name, v in columns.items()}
    scene = scene_of({"log": assess(Run("log", signals_of(holed)))})
    (car,) = scene["cars"]
    assert car["holes"] == [[501, 600]] and "not known" in scene["notes"][-1]
    assert np.ptp(unpacked(car["path"]["x"])[500:600]) == 0


@pytest.mark.parametrize("columns", [{}, {CHASSIS + "vx": 0 * TIME}, {PLACE + "x": TIME * np.nan}])
def test_a_car_that_does_not_move_has_no_pose(columns):
    with pytest.raises(MissingSignalError):
        pose_of(signals_of(columns), 100)


def test_dead_reckoning_finds_the_plants_own_path():
    signals = run("lane_change_1").run.signals
    true = pose_of(signals, 1000)
    reckoned = pose_of(signals.renamed(lambda name: name.replace("odom", "hidden")), 1000)
    assert np.abs(true.place - reckoned.place).max() < 0.02 and reckoned.note
    assert true.heading == pytest.approx(reckoned.heading, abs=1e-3)


def test_the_arrows_add_up_to_mass_times_acceleration():
    made = run("lane_change_1", "chassis_lq.mode=passive").run
    track = track_of(made, 1000)
    ay = made.signals["state/chassis.ay"].at(track.pose.time)
    assert np.abs(track.force.sum(0).imag / track.car.mass - ay).max() < 0.03 * np.abs(ay).max()


def test_cones_are_hit_exactly_where_the_margin_says():
    clean = run("lane_change_1")
    course, room = clean.criteria.analyses.lane_change, clean.metrics["cone_margin"].value

    def hits(shift):
        moved = clean.criteria.analyses.model_copy(
            update={"lane_change": course.model_copy(update={"y": shift})}
        )
        judged = replace(clean, criteria=clean.criteria.model_copy(update={"analyses": moved}))
        return scene_of({"car": judged})

    assert not any(hits(side * (room - 0.002))["cars"][0]["hits"] for side in (1, -1))
    assert any(hits(side * (room + 0.002))["cars"][0]["hits"] for side in (1, -1))
    scene = hits(0.5)
    assert len(scene["cars"][0]["hits"]) > 5
    for cone, time in scene["cars"][0]["hits"].items():
        car = clean.run.signals[PLACE + "x"].at(time)
        assert abs(unpacked(scene["cones"]["x"])[cone] - car) < 5


@pytest.mark.parametrize(
    "scenario", ["split_braking", "traction_miniature", "traction_road_change"]
)
def test_the_surface_that_is_drawn_is_the_one_that_the_plant_met(scenario):
    result = run(scenario)
    areas, track = scene_of({"car": result})["areas"], track_of(result.run, 50)
    wheel = complex(*track.wheels[0][:2]) if scenario == "split_braking" else 0
    places = track.pose.place + wheel * np.exp(1j * track.pose.heading)
    met = result.run.signals["state/wheels.friction[0]"].at(track.pose.time)
    for time, place, friction in zip(track.pose.time, places, met, strict=True):
        at = {"time": time, "x": place.real, "y": place.imag}
        top = [a for a in areas if all(a[key][0] <= v < a[key][1] for key, v in at.items())][-1]
        assert float(top["label"].split()[1]) == pytest.approx(friction, rel=0.2)
