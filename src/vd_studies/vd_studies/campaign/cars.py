"""Plausible cars from 250 kg to 3.5 t, drawn from their proportions and not from a built-in one."""

from math import exp, log, pi, sqrt
from typing import Any

from numpy.random import Generator

from vd_core.numerics import GRAVITY

Keys = dict[str, Any]
LIGHTEST, HEAVIEST = 250, 3500  # kg
ERROR = 0.2  # the most by which the simulated car differs in mass, stiffness and grip
# Each layout's driven axles, and whether each of their wheels has a motor of its own.
LAYOUTS = {
    "front engine": (["front"], False),
    "rear engine": (["rear"], False),
    "one engine for all wheels": ([], False),
    "front axle motor": (["front"], False),
    "rear axle motor": (["rear"], False),
    "two axle motors": (["front", "rear"], False),
    "two rear motors": (["rear"], True),
    "four motors": (["front", "rear"], True),
}
CHANCES = {"rear steer": 0.3, "active steering": 0.25, "active suspension": 0.15, "rudders": 0.1}


def _axle(random: Generator, corner: float, track: float, radius: float, ride: float) -> Keys:
    """For a corner of this mass, in kg, which bounces at about `ride` Hz."""
    between = random.uniform
    unsprung, load = corner * between(0.09, 0.14), corner * GRAVITY
    spring = (corner - unsprung) * (2 * pi * ride * between(0.92, 1.08)) ** 2
    return {
        "track": track * between(0.98, 1.02),
        "unsprung_mass": unsprung,
        "wheel_inertia": unsprung * radius**2 * between(0.25, 0.55),
        "spring": spring,
        "damper": 2 * between(0.28, 0.45) * sqrt(spring * (corner - unsprung)),
        "roll_centre": radius * between(0.1, 0.4),
        "tyre": {
            "nominal_load": load,
            "vertical_stiffness": max(load * between(50, 70), 4 * spring),
            "vertical_damping": 0.3 * corner,
        },
    }


def _motor(random: Generator, layout: str, torque: float, power: float) -> Keys:
    if "engine" in layout:
        lag = random.uniform(0.08, 0.2)
        return {"kind": "engine", "lag": lag, "low": -0.07 * torque, "high": torque, "power": power}
    lag, low = random.uniform(0.005, 0.03), -torque * random.uniform(0.5, 1)
    return {"lag": lag, "low": low, "high": torque, "power": power}


def _add_driveline(random: Generator, car: Keys) -> str:
    layout = str(random.choice(list(LAYOUTS)))
    (ends, apart), mass = LAYOUTS[layout], car["mass"]
    torque = mass * car["wheel_radius"] * random.uniform(4, 9)
    power, count = mass * random.uniform(60, 200), len(ends) * (1 + apart)
    kinds = ["open", "open", "limited_slip"]
    if not ends:
        car["motor"], car["differential"] = (
            _motor(random, layout, torque, power),
            str(random.choice(kinds)),
        )
    for end in ends:
        car[end]["motor"] = _motor(random, layout, torque / count, power / count)
        if not apart:
            car[end]["differential"] = str(random.choice(kinds))
    if "motor" in layout:
        car["regeneration"] = random.uniform(0, 2.5)
    return layout


def _add_actuators(random: Generator, car: Keys) -> list[str]:
    fitted = [name for name, chance in CHANCES.items() if random.uniform() < chance]
    lag, angle, weight = (
        random.uniform(0.02, 0.06),
        random.uniform(0.03, 0.09),
        car["mass"] * GRAVITY,
    )
    if "rear steer" in fitted:
        car["rear_steer"] = {
            "lag": lag,
            "rate": random.uniform(0.3, 1),
            "low": -angle,
            "high": angle,
        }
    if "active steering" in fitted:  # the rig's motors are sized for the car
        rig = {"main_torque": max(60, weight / 100), "ring_torque": max(10, weight / 600)}
        car["steering"] |= {"active": True, "rig": rig}
    if "active suspension" in fitted:
        car["suspension"] = {"lag": lag, "low": -weight / 3, "high": weight / 3}
    if "rudders" in fitted:
        area, car["aero"]["rudder_actuator"] = (
            weight / 27_000,
            {"rate": 5, "low": -0.26, "high": 0.26},
        )
        for end, way in (("front", 1.4), ("rear", -1.4)):
            car["aero"][f"{end}_rudder"] = {
                "area": area,
                "position": way * car[end]["distance"],
                "height": car["cg_height"],
            }
    return fitted


def _add_tyres_and_brakes(random: Generator, car: Keys, friction: float, front: float) -> None:
    """The front axle is the softer one, and a stop on a dry road locks it first."""
    between, wheelbase = random.uniform, car["front"]["distance"] + car["rear"]["distance"]
    stiffness, peaked, lag = between(12, 24), between() < 0.8, between(0.02, 0.08)
    tyre = {
        "peaked": bool(peaked),
        "static_friction": friction if peaked else friction / 0.9,
        "sliding_friction": friction * between(0.72, 0.92) if peaked else friction,
        "friction_sensitivity": between(0.03, 0.15),
        "relaxation_length": car["wheel_radius"] * between(0.5, 2),
    }
    share = min(front + car["cg_height"] / wheelbase * between(0.6, 1.0), 0.85)
    car["front_brake_share"] = share
    for end, stiffer, braking in (("front", 1, share), ("rear", between(1.05, 1.45), 1.15 - share)):
        own = car[end]["tyre"]
        own |= tyre | {"stiffness": stiffness * stiffer * own["nominal_load"]}
        most = 0.9 * braking * friction * car["mass"] * GRAVITY * car["wheel_radius"]
        car[end]["brake"] = {"lag": lag, "rate": most * between(4, 14), "high": most}
    car["front"]["compliance_steer"] = between(0, 0.02) / (front * car["mass"] * GRAVITY)


def draw_car(random: Generator) -> Keys:
    """The keys of a vehicle file."""
    between, mass = random.uniform, exp(random.uniform(log(LIGHTEST), log(HEAVIEST)))
    size = mass / LIGHTEST
    wheelbase, track = (
        1.6 * size**0.29 * between(0.93, 1.1),
        1.2 * size**0.145 * between(0.95, 1.05),
    )
    radius, front = 0.22 * size**0.21 * between(0.93, 1.07), between(0.42, 0.62)
    friction = between(0.85, 1.2 if mass > 500 else 1.5)
    # It is low enough to slide before it lifts a side, since the model cannot roll over.
    height = track / 2 / (friction * (1 + ERROR) * between(1.15, 1.5))
    ride, a, b = (
        between(1.2, 1.9) * (1.4 if mass < 500 else 1),
        (1 - front) * wheelbase,
        front * wheelbase,
    )
    yaw_inertia = mass * a * b * between(0.8, 1.15)
    car: Keys = {
        "format": 2,
        "mass": mass,
        "cg_height": max(height, 1.1 * radius),
        "roll_inertia": mass * (track * between(0.33, 0.4)) ** 2,
        "pitch_inertia": yaw_inertia * between(0.75, 0.9),
        "yaw_inertia": yaw_inertia,
        "wheel_radius": radius,
        "rolling_resistance": between(0.008, 0.018),
        "width": track + 0.22,
        "front": _axle(random, mass * front / 2, track, radius, ride) | {"distance": a},
        "rear": _axle(random, mass * (1 - front) / 2, track, radius, 1.1 * ride) | {"distance": b},
        "steering": {
            "ratio": between(13, 20) if mass > 500 else between(6, 14),
            "ackermann": between(0.3, 1),
        },
        "aero": {"frontal_area": size**0.42, "drag_coefficient": between(0.25, 0.6)},
    }
    for end, bar in (("front", between(0.4, 1.3)), ("rear", between(0, 0.5))):
        car[end]["anti_roll_bar"] = bar * car[end]["spring"] * track**2 / 2
    _add_tyres_and_brakes(random, car, friction, front)
    car["description"] = ", ".join([_add_driveline(random, car), *_add_actuators(random, car)])
    return car


def draw_errors(random: Generator, car: Keys) -> Keys:
    """How the simulated car differs: in mass and inertias, and each axle in stiffness and grip."""
    heavier, *scales = random.uniform(1 - ERROR, 1 + ERROR, 5).tolist()
    errors: Keys = {
        key: heavier * car[key] for key in ("mass", "roll_inertia", "pitch_inertia", "yaw_inertia")
    }
    for end, (stiffer, grip) in (("front", scales[:2]), ("rear", scales[2:])):
        errors[end] = {"tyre": {"stiffness": stiffer * car[end]["tyre"]["stiffness"], "grip": grip}}
    return errors
