import numpy as np
import pytest

from helpers import metrics, run, shared, values, wheels
from vd_core.files.table import Table

LOSSES = ("brakes", "driveline", "auxiliary", "rolling", "slip", "air", "climb")
HILL = "chassis.grades=[[0, 0], [30, 0.06], [90, -0.06]]"


def energy(result, part):
    return values(result, f"state/energy.{part}")[-1]


@pytest.mark.parametrize(
    "case",
    [
        ("drive_cycle", "vehicle=rear_ev", HILL),
        ("drive_cycle", "vehicle=van"),
        ("circuit", "vehicle=suv", "driver.lap.laps=0.5"),
        ("circuit", "vehicle=fs_ev", "driver.lap.laps=0.5"),
    ],
)
def test_the_energy_balances_within_half_a_percent(case):
    result = run(*case)
    car, end = (
        result.run.vehicle,
        {n: values(result, f"state/chassis.{n}")[-1] for n in ("vx", "vy", "yaw_rate")},
    )
    inertias = np.repeat([car.front.wheel_inertia, car.rear.wheel_inertia], 2)
    moving = car.mass * (end["vx"] ** 2 + end["vy"] ** 2) + car.yaw_inertia * end["yaw_rate"] ** 2
    moving += inertias @ wheels(result, "state/wheels.spin")[:, -1] ** 2
    spent = sum(energy(result, part) for part in LOSSES) + moving / 2
    assert spent == pytest.approx(energy(result, "used") - energy(result, "recovered"), rel=0.005)
    assert (energy(result, "recovered") > 0) == ("_ev" in case[1])


def test_rear_evs_wltc_consumption_follows_from_its_file():
    path = shared("cycles/wltc_3b.csv")
    table = Table(path)
    speed = table.numbers([table.find(["speed"])])[1][:, 0]
    mean, mass = (speed[1:] + speed[:-1]) / 2, 1800 + 2 * (1.5 + 2.4) / 0.335**2
    power = mean * (
        mass * np.diff(speed) + 0.009 * 1800 * 9.81 + 0.5 * 1.225 * 2.25 * 0.24 * mean**2
    )
    joules = np.where(power > 0, power / 0.88, power * 0.88).sum() + 300 * len(mean)
    found = metrics("drive_cycle", "vehicle=rear_ev", f"driver.cycle={path}", "chassis.step=0.002")
    assert found["consumption_kwh_100km"] == pytest.approx(joules / mean.sum() / 36, rel=0.02)
    assert found["cycle_error_kmh"] < 2


def test_what_regeneration_takes_the_brakes_are_spared():
    slowing = (
        "chassis.initial_speed=20",
        "duration=4",
        "driver.acceleration=-3",
        "vehicle.battery=null",
    )
    plain, blended = (
        run("full_throttle", *slowing, f"vehicle.regeneration={most}") for most in (0, 2)
    )
    assert values(blended, "state/chassis.vx") == pytest.approx(
        values(plain, "state/chassis.vx"), abs=0.1
    )
    assert energy(plain, "recovered") == 0
    work = 1800 * 2 * blended.metrics["distance"].value
    assert energy(blended, "recovered") == pytest.approx(0.88 * work, rel=0.04)
    assert energy(plain, "brakes") - energy(blended, "brakes") == pytest.approx(work, rel=0.04)


def test_regeneration_never_spins_a_wheel_backwards():
    icy = ("chassis={initial_speed: 20, road: {friction: 0.1}}", "nodes.traction_limiter=null")
    result = run("full_throttle", *icy, "driver.acceleration=-1.9", "duration=3")
    assert 0 <= wheels(result, "state/wheels.spin").min() < 5
