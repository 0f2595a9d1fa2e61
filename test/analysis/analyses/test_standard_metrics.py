"""The metrics of the standard tests, on signals whose answers are known in closed form."""

from math import atan, degrees, exp, log, pi, radians, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lsim

from vd_analysis.analyses.filtering import weighted
from vd_analysis.run import Run
from vd_analysis.signals import Signal, Signals
from vd_analysis.verdict import assess
from vd_core.vehicle import load_vehicle

CAR, G = load_vehicle("compact"), 9.81
NAMES = {"hand_angle": "state/steering.hand_angle"}
NAMES |= {axis: f"odom.pose.pose.position.{axis}" for axis in "xy"}
NAMES |= {f"q{axis}": f"odom.pose.pose.orientation.{axis}" for axis in "xyzw"}


def measure(analysis, options, time, **values):
    signals = Signals()
    for name, value in values.items():
        signals.put(NAMES.get(name, f"state/chassis.{name}"), "", Signal(time, value + 0 * time))
    result = assess(Run("made", signals, {"vehicle": "compact", "analyses": {analysis: options}}))
    return {name: metric.value for name, metric in result.metrics.items()}


@pytest.mark.parametrize("side", [1, -1])
def test_sine_with_dwell(side):
    time = np.arange(0, 20, 0.002)
    ramp = radians(13.5) * np.clip(np.minimum(time - 1, 9 - time), 0, None)
    since, amplitude = time - 12, radians(270)
    phase = np.clip(since - np.clip(since - 0.75 / 0.7, 0, 0.5), 0, 1 / 0.7)
    end = 1 / 0.7 + 0.5
    found = measure(
        "sine_with_dwell",
        {},
        time,
        hand_angle=side * (ramp + amplitude * np.sin(1.4 * pi * phase)),
        yaw_rate=-side * np.exp(-(((since - 1.5) / 1.5) ** 2)),
        ay=side * (0.3 * G * ramp / radians(30) + 4 * (time > 11)),
    )
    assert found["reference_angle_deg"] == approx(30)
    assert found["dwell_manoeuvres"] == 1
    assert found["dwell_completeness"] == 0  # steered one way only
    for name, after in (("yaw_ratio_1000_pct", 1), ("yaw_ratio_1750_pct", 1.75)):
        assert found[name] == approx(100 * exp(-(((end + after - 1.5) / 1.5) ** 2)), rel=0.03)
    assert found["dwell_displacement"] == approx(4 * 1.07**2 / 2, rel=1e-3)


def test_step_steer():
    time = np.arange(0, 8, 0.001)
    since, zeta, root = np.maximum(time - 1, 0), 0.4, sqrt(1 - 0.4**2)
    ringing = 1 - np.exp(-10 * zeta * since) * (
        np.cos(10 * root * since) + zeta / root * np.sin(10 * root * since)
    )
    lagging, angle = 1 - np.exp(-since / 0.2), -0.5 * (time > 1)
    one = measure(
        "step_steer", {}, time, hand_angle=angle, yaw_rate=-0.2 * lagging, ay=-4 * ringing
    )
    two = measure(
        "step_steer", {}, time, hand_angle=angle, yaw_rate=-0.2 * ringing, ay=-4 * lagging
    )
    assert (one["yaw_gain"], one["ay_steady"]) == approx((0.4, 4))
    assert one["ay_gain_per_deg"] == approx(4 / degrees(0.5))
    for value in (one["yaw_response_time"], two["ay_step_response_time"]):
        assert value == approx(0.2 * log(10), abs=0.002)
    for value in (one["ay_peak_time"], two["yaw_peak_time"]):
        assert value == approx(pi / (10 * root), abs=0.002)
    for value in (one["ay_overshoot_pct"], two["yaw_step_overshoot_pct"]):
        assert value == approx(100 * exp(-pi * zeta / root), rel=1e-3)
    assert "yaw_peak_time" not in one


@pytest.mark.parametrize("radius", [100, -100])
def test_steady_circle(radius):
    time = np.arange(0, 60, 0.01)
    speed = 5 + time / 3
    g = speed**2 / radius / G
    found = measure(
        "steady_circle",
        {},
        time,
        vx=speed,
        yaw_rate=speed / radius,
        ay=g * G,
        hand_angle=CAR.steering.ratio * (CAR.wheelbase / radius + radians(2) * g),
        roll=radians(5) * g,
        side_slip=1.4 / radius - radians(3) * g,
    )
    names = ("understeer_deg_g", "roll_gradient_deg_g", "side_slip_gradient_deg_g")
    assert [found[name] for name in names] == approx([2, 5, -3], rel=1e-3)


def test_swept_sine_through_a_lag():
    time = np.arange(0, 60, 0.005)
    phase = 0.1 * 50 / log(50) * (50 ** (np.minimum(time, 50) / 50) - 1)
    angle = np.sin(2 * pi * np.minimum(phase, phase[-1] // 1))
    yaw_rate = lsim(([0.3], [0.1, 1]), angle, time)[1]
    found = measure("frequency_response", {}, time, hand_angle=angle, yaw_rate=yaw_rate)
    assert found["gain_1hz"] == approx(0.3 / abs(1 + 0.2j * pi), rel=5e-3)
    assert found["gain_low"] == approx(0.3 / abs(1 + 0.04j * pi), rel=5e-3)
    assert found["phase_1hz_deg"] == approx(-degrees(atan(0.2 * pi)), abs=0.3)
    assert found["resonance"] == approx(1)


@pytest.mark.parametrize(
    ("course", "side_lane", "exit_lane"),
    [
        ("iso3888_1", 3.5 + 0.6 * CAR.width + 0.125, 0.65 * CAR.width + 0.125),
        ("iso3888_2", 1.6 * CAR.width + 1.75, 1.5),
    ],
)
def test_cone_margin(course, side_lane, exit_lane):
    """The car jumps from the middle of one lane to the next, and the entry lane is narrowest."""
    time, half = np.arange(0, 9, 0.001), 0.55 * CAR.width + 0.125
    x, jumps = 20 * time, (40, 100) if course == "iso3888_1" else (39, 63)
    y = np.select([x < jumps[0], x < jumps[1]], [0, side_lane - half], exit_lane - half)
    level = {"qx": 0, "qy": 0, "qz": 0, "qw": 1, "vx": 20}
    for offset in (0, 0.1, -0.4):
        found = measure("lane_change", {"course": course}, time, x=x, y=y + offset, **level)
        assert found["cone_margin"] == approx(half - CAR.width / 2 - abs(offset))
    assert found["entry_speed_kmh"] == approx(72)
    short = measure("lane_change", {"course": course}, time, x=np.minimum(x, 30), y=0, **level)
    assert "cone_margin" not in short


def test_disturbance():
    time = np.arange(0, 8, 0.001)
    since = np.maximum(time - 1, 0)
    place = (20 * time + 0.1j * since**2) * np.exp(0.7j)
    speed = np.maximum(20 - 5 * since, 0)
    found = measure(
        "disturbance", {"time": 1}, time, x=place.real, y=place.imag, vx=speed, hand_angle=-since
    )
    assert found["drift"] == approx(0.4, rel=1e-3)
    assert found["stopping_distance"] == approx((20**2 - 0.5**2) / 10, rel=1e-3)
    assert found["steering_effort_deg"] == approx(degrees(7), rel=1e-3)


@pytest.mark.parametrize(
    ("frequency", "wk", "wd"), [(1, 0.482, 1.011), (6.31, 1.054, 0.323), (15.85, 0.774, 0.127)]
)
def test_ride_has_the_tabulated_weights(frequency, wk, wd):
    time = np.arange(0, 100, 0.002)
    wave = np.sin(2 * pi * frequency * time)
    assert weighted(Signal(time, wave), "Wd").rms == approx(wd / sqrt(2), rel=0.01)
    found = measure("ride", {}, time, ax=wave, ay=0, az=G + wave)
    assert found["ride_vertical_rms"] == approx(wk / sqrt(2), rel=0.01)
    assert found["ride_total_rms"] == approx(sqrt((wk**2 + wd**2) / 2), rel=0.01)
    assert found["vibration_dose"] == approx(wk * (3 / 8 * 100) ** 0.25, rel=0.01)
