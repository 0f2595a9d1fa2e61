"""Tunes the path-following driver to a car, so that a comparison judges the car alone."""

from collections.abc import Callable, Iterator
from itertools import product
from math import inf
from typing import NamedTuple

ROUNDS, STEPS = 8, (1.0, 0.4)  # at most, with each size of step
GRID = ((0.9, 1.3, 1.9), (0.5, 0.75, 1.1), (0.04, 0.12, 0.22))  # tried once the steps lead nowhere


class Driver(NamedTuple):
    gain: float
    preview: float
    lead: float

    @property
    def overrides(self) -> list[str]:
        return [f"driver.path.{key}={value:.4f}" for key, value in self._asdict().items()]

    def neighbours(self, step: float) -> Iterator["Driver"]:
        for way in (step, -step):
            yield self._replace(gain=min(self.gain * 1.12**way, 5))
            yield self._replace(preview=max(self.preview * 1.2**way, 0.1))
            yield self._replace(lead=max(self.lead + 0.03 * way, 0))


def best_driver(score: Callable[[Driver], float], start: Driver, enough: float = inf) -> Driver:
    """A pattern search for the highest score, which ends early at one that is `enough`."""
    scores: dict[tuple[str, ...], float] = {}

    def scored(driver: Driver) -> float:
        if (key := tuple(driver.overrides)) not in scores:
            scores[key] = score(driver)
        return scores[key]

    def climb(best: Driver) -> Driver:
        for step in STEPS:
            for _ in range(ROUNDS):
                if scored(best) >= enough:
                    return best
                before, best = best, max(best, *best.neighbours(step), key=scored)
                if best is before:
                    break
        return best

    near = climb(start)
    if scored(near) >= enough:
        return near
    return max(near, climb(max(map(Driver._make, product(*GRID)), key=scored)), key=scored)
