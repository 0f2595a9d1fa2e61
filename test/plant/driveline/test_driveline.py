import numpy as np
import pytest

from helpers import metrics, run, values, wheels
from vd_core.errors import InputError
from vd_core.vehicle import load_vehicle

SPLIT = "chassis.road.patches=[{friction: 0.1, y: [0, 1000]}]"
BARE = ("nodes.traction_limiter=null", "vehicle.aero.air_density=0", "vehicle.rolling_resistance=0")
# No load moves and nothing turns, so the wheels keep their places and their static loads.
LEVEL = ("vehicle.cg_height=0.001", "vehicle.yaw_inertia=1e9", "vehicle.roll_inertia=1e9")
ICE = 0.1 * 0.85 * 1350 * 9.81 * 1.6 / 5.26  # the force of one of hatch's front wheels, spinning


def split_launch(*more):
    plain = "vehicle.front.tyre={friction_sensitivity: 0, static_friction: 0.85}"
    return run("full_throttle", "vehicle=hatch", SPLIT, *BARE, *LEVEL, plain, "duration=4", *more)


def test_rear_ev_has_the_top_speed_and_acceleration_of_its_file():
    found, mass = metrics("full_throttle", "duration=30"), 1800 + 2 * (1.5 + 2.4) / 0.335**2
    speed = np.linspace(1e-3, 100 / 3.6, 2000)
    resistance = 0.009 * 1800 * 9.81 + 0.5 * 1.225 * 2.25 * 0.24 * speed**2
    slip = 0.05  # about what the rear tyres have once the power is the limit
    force = np.minimum(3800 / 0.335, 200e3 * (1 - slip) / speed) - resistance
    assert found["acceleration_time"] == pytest.approx(np.mean(mass / force) * speed[-1], rel=0.03)
    assert found["top_speed_kmh"] == pytest.approx(56 * 3.6, rel=0.015)
    assert found["power_peak_kw"] == pytest.approx(200 / 0.88 + 0.3, rel=1e-3)


def test_without_a_speed_limit_the_power_meets_the_resistance():
    more = ("vehicle=van", "vehicle.rear.motor.top_speed=null", "chassis.initial_speed=39.5")
    speed = metrics("full_throttle", *more, "duration=40", "chassis.period=0.01")["speed_end"]
    resistance = 0.013 * 1479 * 9.81 + 0.5 * 1.225 * 3.1 * 0.44 * speed**2
    assert resistance * speed == pytest.approx(60e3, rel=0.02)  # the tyres' slip takes 1 %


def test_the_battery_limits_all_four_motors_together():
    pedals, full = "driver.acceleration=[[3, 20], [3, -20]]", "battery.regeneration_power=20000"
    result = run("full_throttle", "vehicle=fs_ev", pedals, f"plant_vehicle.{full}", "duration=5")
    power = values(result, "state/energy.power")
    assert (power.max(), power.min()) == pytest.approx((80e3 + 300, -20e3 + 300), rel=0.005)


def test_an_open_differential_gives_the_dry_wheel_no_more_than_the_icy_one():
    result = split_launch()
    torque, force = (wheels(result, f"state/wheels.{name}") for name in ("torque", "force_x"))
    assert torque[0] == pytest.approx(torque[1])
    # As the dry wheel speeds up, the icy one slows down as much, and both take torque for it.
    spinning = 2 * 1.2 * values(result, "state/chassis.ax")[-1] / 0.31**2
    assert force[:2, -1] == pytest.approx([ICE, ICE - spinning], rel=0.002)
    assert 0.31 * wheels(result, "state/wheels.spin")[:2, -1].mean() == pytest.approx(58, rel=0.02)


@pytest.mark.parametrize(("locking", "preload"), [(0.25, 0), (0.5, 0), (0.25, 100)])
def test_a_limited_slip_one_gives_it_the_bias(locking, preload):
    lsd = f"{{kind: limited_slip, locking: {locking}, preload: {preload}}}"
    icy, dry = wheels(
        split_launch(f"vehicle.front.differential={lsd}", "vehicle.front.motor.top_speed=20"),
        "state/wheels.torque",
    )[:2, -1]
    assert dry - icy == pytest.approx(preload + locking * (dry + icy))
    assert icy == pytest.approx(0.31 * ICE, rel=0.05)


def test_a_locked_one_turns_both_wheels_as_one_and_uses_both_tyres():
    result = split_launch("vehicle.front.differential=locked", "duration=2")
    spin, force = (wheels(result, f"state/wheels.{name}") for name in ("spin", "force_x"))
    assert spin[0] == pytest.approx(spin[1], abs=1e-6)
    assert force[:2, -1] == pytest.approx([ICE, 10 * ICE], rel=0.01)


def test_one_motor_for_the_car_is_split_as_stated_unless_the_centre_locks():
    icy = (
        "vehicle=suv",
        "chassis.road.patches=[{friction: 0.1, axle: front}]",
        *BARE,
        "duration=2",
    )
    torque = wheels(run("full_throttle", *icy, "vehicle.differential=open"), "state/wheels.torque")
    assert torque[:2].sum(0) == pytest.approx(0.4 * torque.sum(0))
    locked = run("full_throttle", *icy, "vehicle.differential=locked")
    assert np.ptp(wheels(locked, "state/wheels.spin"), axis=0).max() < 1e-6
    assert locked.metrics["speed_end"].value > 7


def test_locked_differentials_and_brakes_hold_a_car_on_a_slope():
    locks = [f"vehicle.{place}differential=locked" for place in ("", "front.", "rear.")]
    result = run(
        "full_throttle",
        "vehicle=suv",
        *locks,
        "vehicle.rear.brake=null",
        "chassis.road.grade=0.3",
        "driver.acceleration=-9",
        "duration=5",
    )
    assert np.abs(wheels(result, "state/wheels.spin")[:, -500:]).max() < 1e-4


def test_a_shared_motor_fails_at_all_its_wheels():
    result = run(
        "full_throttle",
        "vehicle=hatch",
        "chassis.fault={actuator: motor_fr, time: 1}",
        "duration=2",
    )
    torque = wheels(result, "state/wheels.torque")
    assert torque[:2, 450].min() > 500 and np.abs(torque[:, -1]).max() < 1e-6


def test_the_limiter_brakes_the_icy_wheel_of_an_open_differential():
    passive, limited = (
        metrics(
            "full_throttle",
            "vehicle=hatch",
            SPLIT,
            "driver.path.shape=straight",
            "duration=4",
            f"traction_limiter.enabled={on}",
        )
        for on in (False, True)
    )
    assert limited["speed_end"] > 2 * passive["speed_end"] and limited["energy_brakes_kwh"] > 0


def test_yaw_control_asks_a_brakes_only_car_for_nothing_else():
    hard = ("chassis.initial_speed=28", "nodes.afs=null", "nodes.steering_rig=null")
    result = run("lane_change_1", "vehicle=hatch", *hard)
    drive, brake = (wheels(result, f"command/wheels.{name}_torque") for name in ("drive", "brake"))
    assert drive[0] == pytest.approx(drive[1]) and not drive[2:].any()
    assert np.abs(brake[0] - brake[1]).max() > 50


def test_null_removes_a_part_and_a_missing_one_needs_no_keys():
    gone = {"rear_steer": None, "suspension": None, "front": {"motor": None}}
    car = load_vehicle(
        {"extends": "compact", **gone, "aero": {"front_wing": None, "wing_actuator": None}}
    )
    parts = (car.rear_steer, car.suspension, car.front.motor, car.aero.wing_actuator)
    assert not any(part.high for part in parts) and not car.aero.front_wing.area
    motor = load_vehicle({"extends": "rear_ev", "front": {"motor": {"high": 500}}}).front.motor
    assert motor.rate > 1e9 and motor.low == 0


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"motor": {"high": 1000}}, "set front.motor to null"),
        ({"differential": "locked"}, "under front or rear"),
        ({"front": {"differential": "torsen"}}, "'limited_slip'"),
        ({"front": {"differential": {"locking": 0.5}}}, "go with kind: limited_slip"),
        ({"front": {"motor": {"power": 85}}}, "power is in W"),
        ({"rear": {"motor": {"power": 85000}}}, "give its torque as high"),
    ],
)
def test_a_driveline_that_cannot_be_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        load_vehicle({"extends": "hatch", **keys})


@pytest.mark.parametrize("end", ["front", "rear"])
def test_the_only_axle_with_brakes_does_all_the_braking(end):
    slowing = ("vehicle=hatch", "chassis.initial_speed=20", "driver.acceleration=-2", "duration=1")
    both, one = (
        metrics("full_throttle", *slowing, *more) for more in ([], [f"vehicle.{end}.brake=null"])
    )
    assert one["speed_end"] == pytest.approx(both["speed_end"], abs=0.05)


def test_a_torque_is_the_sum_at_the_wheels_whatever_their_sizes():
    result = run(
        "full_throttle",
        "vehicle.rear.wheel_radius=0.4",
        "driver={acceleration: [], torque: 500}",
        "duration=1",
    )
    assert wheels(result, "state/wheels.torque")[:, -1].sum() == pytest.approx(500)
    treads = wheels(result, "state/wheels.spin")[::2, -1] * [0.335, 0.4]
    assert treads == pytest.approx(values(result, "state/chassis.vx")[-1], rel=0.01)


@pytest.mark.parametrize("part", ["battery", "rear.motor"])
def test_a_full_battery_leaves_the_braking_to_the_brakes(part):
    slowing = ("chassis.initial_speed=20", "driver.acceleration=-1.5", "duration=1")
    found = metrics("full_throttle", *slowing, f"vehicle.{part}.regeneration_power=0")
    assert found["energy_recovered_kwh"] == 0 and found["speed_end"] == pytest.approx(
        18.6, abs=0.05
    )
