"""Draws the campaign's cars, drives each with control and without, and says who won."""

from collections.abc import Generator, Sequence
from functools import partial
from math import inf, isnan, nan
from typing import NamedTuple

import numpy as np

from vd_core.errors import InputError
from vd_core.vehicle import load_vehicle
from vd_runner.lean import measure
from vd_runner.overrides import overrides_of
from vd_runner.scenario import Scenario, rebuild
from vd_studies.campaign.cars import draw_car, draw_errors
from vd_studies.campaign.trials import TRIALS, Setting
from vd_studies.equipment import FIRM_HANDS, LOST, equipped
from vd_studies.sweep.workers import spread

ROADS = (0.2, 1.1)
MAX_CARS = 100_000


class Duel(NamedTuple):
    car: int
    mass: float
    fitted: str
    road: float
    test: str
    passive: float
    controlled: float
    passive_slide: float
    controlled_slide: float

    @property
    def loses_the_car(self) -> bool:
        return self.passive_slide <= LOST < self.controlled_slide

    @property
    def saves_the_car(self) -> bool:
        return self.controlled_slide <= LOST < self.passive_slide

    @property
    def outcome(self) -> str:
        """For control. A car that is kept beats one that is lost, whatever their figures."""
        if max(self.passive_slide, self.controlled_slide) > LOST:
            return "win" if self.saves_the_car else "loss" if self.loses_the_car else "both lost"
        trial = TRIALS[self.test]
        if isnan(self.passive) or isnan(self.controlled):  # it did not finish
            lead = -inf if isnan(self.controlled) else inf
        else:
            lead = trial.sign * (self.controlled - self.passive)
        tie = max(trial.tie[0], trial.tie[1] * abs(self.passive))
        return "win" if lead > tie else "loss" if lead < -tie else "tie"


def scenarios(seed: int, number: int, overrides: Sequence[str] = ()) -> dict[str, Scenario]:
    """One car's tests. It is the same car however many others are drawn."""
    random = np.random.default_rng([seed, number])
    keys = draw_car(random)
    given = Setting(load_vehicle(keys), random.uniform(*ROADS))
    own = {
        "vehicle": given.car,
        "plant_vehicle": draw_errors(random, keys),
        "chassis.road.friction": given.road,
        "analyses.lane_change": None,
        "checks": None,
    }
    if given.car.steering.active:
        own["steering_rig.arm"] = FIRM_HANDS
    base = equipped("lane_change_1", overrides_of(own | {"sensors.seed": random.integers(2**31)}))
    return {
        name: rebuild(base.settings, name, [*overrides_of(trial.overrides(given)), *overrides])
        for name, trial in TRIALS.items()
    }


def _figures(scenario: Scenario, metric: str) -> tuple[float, float]:
    """The test's own, and the slide. A run that diverges has lost its car."""
    result = measure(scenario)
    if result.run.failure:
        return nan, inf
    found = {name: each.value for name, each in result.metrics.items()}
    return found.get(metric, nan), found["slide_peak_deg"]


def _duels(seed: int, overrides: Sequence[str], number: int) -> list[Duel]:
    duels = []
    for name, scenario in scenarios(seed, number, overrides).items():
        car, road = (
            scenario.graph.vehicle,
            scenario.settings["nodes"]["chassis"]["road"]["friction"],
        )
        sides = (
            _figures(side, TRIALS[name].metric) for side in (scenario.variant("passive"), scenario)
        )
        figures, slides = zip(*sides, strict=True)
        duels.append(Duel(number, car.mass, car.description, road, name, *figures, *slides))
    return duels


def campaign(
    cars: int, seed: int, overrides: Sequence[str], jobs: int
) -> Generator[list[Duel], None, None]:
    """Each car's duels, in order. Bad input is refused before the first."""
    if not 1 <= cars <= MAX_CARS or seed < 0:
        raise InputError(f"--cars should be from 1 to {MAX_CARS:,}, and --seed at least 0")
    scenarios(seed, 0, overrides)
    return spread(partial(_duels, seed, overrides), range(cars), jobs)
