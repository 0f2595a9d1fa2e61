"""The cars that a tuning must suit, and the others on which it is then tried."""

from collections.abc import Sequence
from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from vd_core.car.plant_vehicle import KEY
from vd_core.files.documents import merge
from vd_core.schema import validate
from vd_core.vehicle import Vehicle
from vd_runner.scenario import Scenario
from vd_studies.sweep.cases import Case

HELD_OUT = 4  # variations of each scenario
INERTIAS = ("mass", "roll_inertia", "pitch_inertia", "yaw_inertia")


class Difference(NamedTuple):
    """From the simulated car, in shares of its own values."""

    mass: float = 0.0  # and the inertias
    load: float = 0.0  # of the mass; it lies halfway to the rear axle
    front_grip: float = 0.0
    rear_grip: float = 0.0


USUAL = {
    "laden": Difference(load=0.1),
    "low grip": Difference(front_grip=-0.1, rear_grip=-0.1),
    "worn rear tyres": Difference(rear_grip=-0.05),
    "light, high grip": Difference(mass=-0.05, front_grip=0.05, rear_grip=0.05),
}


def _short(value: float) -> float:
    return float(f"{value:.4g}")


def _load(car: Vehicle, share: float) -> dict[str, float]:
    """It joins any load that the car has."""
    had, added = car.payload, share * car.mass
    total = had.mass + added
    ahead = (had.mass * had.x - added * car.rear.distance / 2) / total
    return {"payload.mass": total, "payload.x": ahead}


def changes_of(difference: Difference, scenario: Scenario) -> Case:
    """Keys of `plant_vehicle`. They build on any that the scenario has."""
    keys = merge(scenario.settings["vehicle"], scenario.settings[KEY] or {})
    car, changes = validate(Vehicle, keys, scenario.name), dict[str, float]()
    if difference.mass:
        changes |= {key: getattr(car, key) * (1 + difference.mass) for key in INERTIAS}
    if difference.load:
        changes |= _load(car, difference.load)
    for end, more in (("front", difference.front_grip), ("rear", difference.rear_grip)):
        if more:
            changes[f"{end}.tyre.grip"] = getattr(car, end).tyre.grip * (1 + more)
    if "steering_rig" in scenario.stages and "chassis" not in scenario.stages:
        # A tyre's aligning stiffness grows less than in proportion to its load and its grip.
        felt = sqrt((1 + difference.mass + difference.load) * (1 + difference.front_grip))
        changes = {"steering.rig.load_stiffness": car.steering.rig.load_stiffness * felt}
    return {f"{KEY}.{key}": _short(value) for key, value in changes.items()}


def usual(scenario: Scenario) -> dict[str, Case]:
    return {name: changes_of(difference, scenario) for name, difference in USUAL.items()}


def blends(scenario: Scenario, seed: int) -> list[Case]:
    """Random mixtures of the usual variations, most of which lean towards one or two."""
    weights = np.random.default_rng(seed).dirichlet([0.5] * len(USUAL), HELD_OUT)
    mixed = weights @ np.array(list(USUAL.values()))
    return [changes_of(Difference(*row), scenario) for row in mixed.tolist()]


def _between(values: list[Any], whole: bool, random: np.random.Generator) -> Any:
    if not all(type(value) in (int, float) for value in values):
        return values[random.integers(len(values))]
    drawn = random.uniform(min(values), max(values))
    return round(drawn) if whole else _short(drawn)


def between(cases: Sequence[Case], whole_keys: set[str], seed: int) -> list[Case]:
    """Random cases among the user's own, other than those. Of words alone there may be none."""
    random = np.random.default_rng([seed, 1])  # not the draws that made the user's own
    columns = {key: [case[key] for case in cases] for key in cases[0]}
    drawn = [
        {key: _between(values, key in whole_keys, random) for key, values in columns.items()}
        for _ in range(HELD_OUT)
    ]
    return [case for case in drawn if case not in cases]
