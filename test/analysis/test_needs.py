"""A pass means that the manoeuvre happened and that every check was measured."""

from dataclasses import replace

import numpy as np
import pytest

from helpers import PASSIVE, figures, report_of, run, shared
from vd_analysis import load
from vd_analysis.dead_signals import dead_signals
from vd_analysis.report.page import write_report
from vd_analysis.run import Run
from vd_analysis.signals import Signal, Signals
from vd_analysis.verdict import assess, judge
from vd_core.errors import InputError
from vd_runner.catalogue import SCENARIOS
from vd_runner.direct import run_direct
from vd_runner.scenario import load_scenario
from vd_studies.equipment import equipped


def outcome(scenario, *overrides):
    return run_direct(load_scenario(scenario, overrides))


def copied(result, change, names=None):
    """The run's signals, each passed through `change`."""
    signals = Signals()
    for name in names or result.run.signals:
        topic, _, column = name.partition(".")
        signal = result.run.signals[name]
        time, value = change(signal.time, signal.value)
        signals.append(topic, {column: ""}, time, value[:, None])
    return signals


def as_log(result, change=lambda *signal: signal):
    """What a logger in that car would have kept: no commands, and nothing of the tyres."""
    names = [
        n for n in result.run.signals if n.startswith(("state/chassis", "state/steer", "odom"))
    ]
    return copied(result, change, names)


def judged_as(scenario, signals, *overrides):
    return assess(Run("log", signals, load_scenario(scenario, overrides).settings))


@pytest.fixture(scope="module")
def parked():
    """Every signal that the whole car has, for longer than any script, with a little noise."""
    random, time = np.random.default_rng(0), np.arange(0, 100, 0.04)
    return copied(run("full_vehicle"), lambda *_: (time, random.normal(0, 1e-4, len(time))))


@pytest.mark.parametrize("name", SCENARIOS.names())
def test_no_built_in_passes_parked_or_cut_to_a_tenth(name, parked):
    tenth = round(figures(run(name))["run_length"] / 10, 2)
    for result in (judged_as(name, parked), outcome(name, f"duration={tenth}")):
        assert (result.verdict, result.status) == ("incomplete", 0), result
        assert result.reasons and result.reasons[0] in str(result)
        assert result.as_json()["reasons"] == list(result.reasons)


@pytest.mark.parametrize(
    ("scenario", "overrides", "reason"),
    [
        ("split_braking", ["chassis.initial_speed=0"], "never moves"),
        ("split_braking", ["chassis.initial_speed=2"], "the test needs 14.4 km/h"),
        ("full_stop", ["driver.acceleration=0", "duration=4"], "othing disturbs"),
        ("full_stop", ["duration=3.5"], "for a stop on this road"),
        ("emergency_stop", ["duration=4"], "for a stop on this road"),
        ("drive_cycle", ["duration=0.1"], "ends at 0.1 s, and must last 62 s"),
        ("drive_cycle", ["duration=20"], "must last 62 s to play driver.cycle"),
        ("braking_step_240", ["driver.steering=0.262"], "no step at 6 s"),
        ("crosswind", ["chassis.wind.gusts=[]"], "othing disturbs"),
        ("crosswind", ["chassis.initial_speed=15"], "gust falls outside the window"),
        ("rough_road", ["chassis.road.roughness=none", "duration=13"], "does not shake"),
        ("swept_sine", ["driver.sine.end_frequency=1", "driver.sine.cycles=8"], "next to nothing"),
        ("sine_with_dwell", ["chassis.road.friction=0.2"], "does not reach 0.3 g"),
        ("snow_ramp", ["nodes.driver=null"], "needs 10 deg of steering"),
        ("snow_ramp", ["chassis.initial_speed=-5"], "while the car drives forwards"),
        ("braking_step_240_falling", ["driver.steering=0"], "needs 2 deg of steering"),
        ("full_throttle", ["driver.acceleration=[[1, 0.5], [1.1, 0]]", "duration=4"], "14.4 km/h"),
        ("traction_ramp", ["driver.torque=50"], "slip by 1 %"),
        ("full_stop", ["analyses.disturbance.time=2", "duration=8"], "begins at about 1.0 s"),
        ("split_braking", ["chassis.road.patches=[{friction: 0.25, x: [0, 15]}]"], "none of the"),
        ("straight_running", ["chassis.road.patches=[{friction: 0.2, y: [-9, -2]}]"], "beside"),
        ("swept_sine", ["driver.acceleration=-0.4"], "needs a steady speed"),
        ("crosswind", ["vehicle=fs_ev"], "no aero.side_force_slope"),
        ("afs_hold", ["afs.source=none"], "never adds an angle"),
        ("afs_loop", ["driver.sine.amplitude=0"], "does not move"),
        ("speed_change", ["duration=10"], "still changing speed"),
        ("traction_miniature", ["driver.torque=0.012"], "does not reach the change of surface"),
    ],
)
def test_a_manoeuvre_that_did_not_happen_says_why(scenario, overrides, reason, tmp_path):
    result = outcome(scenario, *overrides)
    assert result.verdict == "incomplete" and reason in " ".join(result.reasons), result
    write_report(result, tmp_path)
    assert report_of(tmp_path)["reasons"] == list(result.reasons)


def test_a_recording_that_is_cut_off_is_incomplete():
    whole = run("straight_running")
    cut = replace(whole.run, signals=as_log(whole, lambda t, v: (t[t < 6], v[t < 6])))
    assert assess(cut).reasons == ("The recording is cut off at 5.998 s of 12 s.",)


def test_a_limit_that_is_already_broken_fails_a_run_that_is_cut_short():
    result = outcome("lane_change_1", "chassis.road.friction=0.1", "duration=5")
    assert result.verdict == "fail" and "short of the last cones" in result.reasons[0]


@pytest.mark.parametrize(
    ("scenario", "overrides", "cause"),
    [
        ("step_steer", ["steering_robot.speed=100", "vehicle=van", "duration=600"], "360 km/h"),
        ("speed_step", ["plant_vehicle.front.motor.high=1e-3"], "it never does"),
        ("circuit", ["plant_vehicle.front.motor.high=1e-3"], "no further"),
    ],
)
def test_a_test_that_stalls_is_broken(scenario, overrides, cause):
    result = outcome(scenario, *overrides)
    assert (result.verdict, result.status) == ("broken", 1), result
    assert "stalled" in result.run.failure and cause in result.run.failure
    assert figures(result)["run_length"] < 600


@pytest.mark.parametrize(
    ("pedal", "failed"), [(-6, "stopping_distance_pct"), (-0.5, "speed_after_braking")]
)
def test_a_braking_test_fails_a_long_stop_and_a_car_that_goes_on(pedal, failed):
    result = outcome("full_stop", f"driver.acceleration=[[1, 0], [1, {pedal}]]", "duration=10")
    assert failed in [check.metric for check in result.checks if check.status == "fail"]


def test_the_reference_stop_is_the_textbook_one():
    time, settings = (
        np.arange(0, 8, 0.01),
        ["chassis.road.friction=0.5", "vehicle.rear.tyre.grip=1"],
    )
    signals = Signals()
    signals.append("state/chassis", {"vx": ""}, time, np.clip(24 - 4 * time, 0, 20)[:, None])
    friction = np.mean(
        run("full_stop", settings[0]).run.signals["state/wheels.friction[0]"].value[:9]
    )
    expected = 100 * (20**2 / 8) / (0.2 * 20 + 20**2 / (2 * 9.81 * friction))
    found = figures(judged_as("full_stop", signals, *settings))
    assert found["stopping_distance_pct"] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("name", ["split_braking", "lane_change_1", "step_steer", "snow_ramp"])
def test_a_log_of_the_manoeuvre_passes(name):
    assert judged_as(name, as_log(run(name))).verdict == "pass"


@pytest.mark.parametrize(
    ("scenario", "driven", "change", "reason"),
    [
        ("snow_ramp", "straight_running", lambda t, v: (t, v), "deg of steering"),
        ("split_braking", "straight_running", lambda t, v: (t, v), "othing disturbs"),
        ("split_braking", "full_stop", lambda t, v: (t, v), "slippery road allows"),
        ("steady_circle", "lane_change_1", lambda t, v: (t + 6, v), "not steady"),
        ("braking_step_240", "braking_step_120", lambda t, v: (t, v), "reaches only 120 km/h"),
        ("snow_ramp", "snow_ramp", lambda t, v: (t[::250], v[::250]), "samples a second"),
        ("snow_ramp", "snow_ramp", lambda t, v: (t[abs(t - 8) > 1], v[abs(t - 8) > 1]), "a hole"),
    ],
)
def test_a_log_of_something_else_is_incomplete(scenario, driven, change, reason):
    result = judged_as(scenario, as_log(run(driven), change))
    assert result.verdict == "incomplete" and reason in " ".join(result.reasons), result


@pytest.mark.parametrize(
    ("dead", "verdict"), [("side_slip", "incomplete"), ("yaw_rate", "incomplete"), ("ay", "pass")]
)
@pytest.mark.parametrize("noise", [0, 0.003])
def test_a_dead_sensor_meets_no_check_that_rests_on_it(dead, verdict, noise):
    random = np.random.default_rng(0)
    log = as_log(run("snow_ramp"), lambda t, v: (t[::5], random.normal(v[::5], noise / 10)))
    assert judged_as("snow_ramp", log).verdict == "pass"
    time = log[name := f"state/chassis.{dead}"].time
    log.remove(name)
    log.append("state/chassis", {dead: ""}, time, random.normal(0.01, noise, (len(time), 1)))
    result = judged_as("snow_ramp", log)
    assert result.verdict == verdict and all(name in reason for reason in result.reasons)


@pytest.mark.parametrize(("height", "tips"), [(0.9, False), (1.0, True)])
def test_a_car_that_tips_is_incomplete_but_not_one_that_only_lifts_its_wheels(height, tips):
    swerve = "driver={acceleration: 0, steering: [[0, 0], [0.3, 3], [0.8, 3], [1, 0]]}"
    tall = ("vehicle=van", f"vehicle.cg_height={height}", "chassis.road.friction=1.3")
    result = outcome("full_throttle", swerve, *tall, "chassis.initial_speed=20", "duration=3")
    assert figures(result)["two_wheels_off_time"] > 0 and not result.run.failure
    assert ("The car tips" in " ".join(result.reasons)) == tips


@pytest.mark.parametrize(("scenario", "speed"), [("lane_change_1", 50), ("lane_change_2", 35)])
def test_a_slow_lane_change_lasts_until_the_last_cones(scenario, speed):
    assert outcome(scenario, f"chassis.initial_speed={speed}km/h").verdict == "pass"
    assert load_scenario(scenario).settings["duration"] == 8


def test_cones_that_the_driver_touches_get_advice_that_works():
    (note,) = outcome("lane_change_1", "vehicle=hatch").run.notes
    assert "driver.path.lead than 0.12 s, and a longer one" in note
    helped = outcome("lane_change_1", "vehicle=hatch", "driver.path.lead=0.2")
    assert (helped.verdict, helped.run.notes) == ("pass", [])


@pytest.mark.parametrize(("load", "least"), [(0, 1.83), (2500, 1.52)])
def test_the_sine_with_dwell_asks_less_of_a_heavy_vehicle(load, least):
    scenario = load_scenario("sine_with_dwell", ["vehicle=van", f"vehicle.payload.mass={load}"])
    assert scenario.settings["checks"]["dwell_displacement"] == {"min": least}


def test_a_noisy_speed_at_rest_is_no_motion():
    time, signals = np.arange(0, 100, 0.01), Signals()
    noise = np.random.default_rng(0).normal(0, 0.1, (len(time), 2))
    signals.append("state/chassis", {"vx": "", "side_slip": ""}, time, noise)
    assert judged_as("full_throttle", signals).reasons == ("The car never moves.",)


def test_a_lane_change_is_judged_from_positions_alone():
    whole = run("lane_change_1")
    names = [n for n in as_log(whole) if "orientation" not in n]
    found = figures(judged_as("lane_change_1", copied(whole, lambda *signal: signal, names)))
    assert found["cone_margin"] == pytest.approx(figures(whole)["cone_margin"], abs=0.02)


def test_a_limit_may_carry_a_unit():
    limits = ["checks.speed_peak.max=90km/h", "checks.ay_peak={max: 0.5 g}"]
    checks = load_scenario(
        "lane_change_1", [*limits, "checks.cone_margin.min=50 mm"]
    ).criteria.checks
    assert (checks["speed_peak"].max, checks["cone_margin"].min) == (25, 0.05)
    assert checks["ay_peak"].max == pytest.approx(4.9, abs=0.01)
    with pytest.raises(InputError, match=r"checks.ay_peak.max: should be an acceleration"):
        load_scenario("lane_change_1", ["checks.ay_peak.max=3 deg"])


def test_a_car_that_spins_and_then_stalls_has_failed():
    result = run_direct(equipped("sine_with_dwell", PASSIVE))
    assert result.verdict == "fail" and "the test stalled" in result.run.notes[-1]


def test_a_check_that_lacks_its_signal_names_it():
    result = judged_as("full_stop", as_log(run("full_stop")))
    assert result.verdict == "incomplete"
    assert "stop_friction_use_pct" in result.reasons[0] and "state/wheels" in result.reasons[0]


def test_a_scenario_can_mean_the_car_to_stand(tmp_path):
    (path := tmp_path / "hold.yaml").write_text(
        "duration: 1\nnodes: {driver: {torque: -2000}, chassis: {road: {grade: 0.1}}}\n"
    )
    tilt = "checks.pitch_peak_deg.max=20"
    assert outcome(path, tilt).verdict == "incomplete"
    assert outcome(path, tilt, "analyses.manoeuvre.least_speed=0").verdict == "pass"
    assert outcome(path, "checks.distance.max=0.01").verdict == "pass"
    assert outcome(path).verdict == "unchecked"


def test_keys_that_are_left_blank_say_what_they_drop(tmp_path):
    (path := tmp_path / "blank.yaml").write_text(
        "extends: braking_step_240\nnodes:\n  chassis_lq:\n#    mode: xyz\nchecks:\n"
    )
    scenario = load_scenario(path)
    node, checks = judge(
        replace(run("braking_step_240").run, settings=scenario.settings), scenario.criteria
    ).run.notes
    assert "blank.yaml:3" in node and "the node chassis_lq is left out" in node
    assert "blank.yaml:5" in checks and "yaw_overshoot_pct" in checks
    path.write_text("extends: braking_step_240\nnodes: {chassis_lq: null}\nchecks: null\n")
    assert not load_scenario(path).settings["notes"]
    path.write_text("extends: braking_step_240\nvehicle:\n")
    with pytest.raises(InputError, match=r"blank.yaml:2: vehicle: is empty"):
        load_scenario(path)


@pytest.mark.parametrize(
    ("scenario", "metric", "overrides", "so_far"),
    [
        (
            "full_stop",
            "stopping_distance",
            ["driver.acceleration=[[1, 0], [1, -2]]"],
            3 * 27.78 - 9,
        ),
        ("full_throttle", "acceleration_time", ["driver.acceleration=2"], 4),
        ("circuit", "lap_time", ["driver.lap.laps=1"], 4),
    ],
)
def test_a_limit_that_is_passed_before_the_manoeuvre_ends_fails(
    scenario, metric, overrides, so_far
):
    tight, loose = (
        outcome(scenario, *overrides, "duration=4", "checks=null", f"checks.{metric}.max={limit}")
        for limit in (0.9 * so_far, 1.1 * so_far)
    )
    assert (tight.verdict, loose.verdict) == ("fail", "incomplete")
    assert figures(tight)[metric] == pytest.approx(so_far, rel=0.02)
    assert "only the figure at the run's end" in str(tight) and metric not in loose.metrics


def test_a_recorded_stop_is_no_launch():
    stop = copied(run("split_braking"), lambda *signal: signal)
    assert "never gains speed" in " ".join(judged_as("traction_ramp", stop).reasons)
    launch = copied(run("traction_ramp"), lambda *signal: signal)
    assert judged_as("traction_ramp", launch).verdict == "pass"


def test_a_creeping_car_has_no_slide_to_judge():
    own = ["checks=null", "checks.slide_peak_deg.max=4", "chassis.initial_speed=1km/h"]
    (reason,) = outcome("snow_ramp", *own, "analyses.chatter=null").reasons
    assert "only above 10.8 km/h" in reason


def test_a_check_names_the_analysis_that_it_lacks():
    with pytest.raises(InputError, match=r"add analyses\.disturbance$"):
        load_scenario("snow_ramp", ["checks.stopping_distance.max=15"])


def test_a_pass_of_a_changed_test_says_so():
    assert "differs" not in str(run("snow_ramp"))
    assert "its description: chassis.road.friction = 1" in str(
        run("snow_ramp", "chassis.road.friction=1")
    )


def test_the_swept_sine_is_gentle_enough_for_a_car_with_quick_steering():
    result = run("swept_sine", "vehicle=fs_ev")
    assert not result.reasons and 3 < figures(result)["ay_peak"] < 6
    assert run("swept_sine").run.source("command/steer.angle").peak == pytest.approx(0.35, 1e-3)


def test_a_slow_first_lap_fails_no_car_that_has_more_to_drive():
    assert outcome("skid_pad", "checks.lap_time.max=5.5", "duration=5.7").verdict == "incomplete"


def test_stopping_afterwards_hides_no_slow_acceleration():
    own = ["driver.acceleration=[[5, 2], [5, -4]]", "duration=9", "checks=null"]
    assert outcome("full_throttle", *own, "checks.acceleration_time.max=4").verdict == "fail"


def test_a_stop_with_its_run_up_is_no_launch():
    time, signals = np.arange(0, 12, 0.01), Signals()
    signals.put("state/chassis.vx", "m/s", Signal(time, np.interp(time, [0, 7, 10], [0, 20, 0])))
    for wheel in range(4):
        signals.put(f"state/wheels.slip_ratio[{wheel}]", "", Signal(time, -0.1 * (time > 7)))
    assert "slip only in braking" in " ".join(judged_as("traction_ramp", signals).reasons)


@pytest.mark.parametrize("rate", [10, 20, 100])
@pytest.mark.parametrize(
    "logger",
    [
        lambda value: value,
        lambda value: np.round(value / 0.02) * 0.02,
        lambda value: value + 0.1 * (np.arange(len(value)) == 50),
    ],
    ids=["plain", "rounded", "with a glitch"],
)
@pytest.mark.parametrize("slip", [0, 0.03])
def test_a_noisy_sensor_is_told_from_a_dead_one(rate, logger, slip):
    time, signals = np.arange(0, 30, 1 / rate), Signals()
    ramp, noise = (
        np.interp(time, [2, 12], [0, 1]),
        np.random.default_rng(0).normal(0, 0.01, 30 * rate),
    )
    signals.put("state/chassis.vx", "m/s", Signal(time, 22 + 0 * time))
    signals.put("state/wheels.steer_angle[0]", "rad", Signal(time, 0.08 * ramp))
    signals.put("state/chassis.side_slip", "rad", Signal(time, logger(slip * ramp + noise)))
    assert dead_signals(Run("log", signals)) == ["state/chassis.side_slip"] * (not slip)


def test_a_race_cars_own_sensors_are_alive_and_noise_in_their_place_is_dead():
    log, name = load(shared("race_car/handling_log.csv")), "state/chassis.yaw_rate"
    assert not dead_signals(log)
    time = log.signals[name].time
    log.signals.put(
        name, "rad/s", Signal(time, np.random.default_rng(0).normal(0, 0.01, len(time)))
    )
    assert dead_signals(log) == [name]
