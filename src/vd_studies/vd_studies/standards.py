"""The passive car against the controlled one, on every standard test."""

import re
from collections.abc import Iterator, Sequence
from math import inf, nan
from typing import NamedTuple

from vd_plant.chassis.faults import ACTUATORS
from vd_runner.direct import run_direct
from vd_runner.scenario import load_scenario

CARS = ("passive", "controlled")
LESS, MORE, NEITHER = -1, 1, 0  # which is better
DWELL = {"yaw_ratio_1000_pct": LESS, "yaw_ratio_1750_pct": LESS, "dwell_displacement": MORE}
STEP = {"yaw_response_time": LESS, "yaw_step_overshoot_pct": LESS, "ay_step_response_time": LESS}
CIRCLE = {"understeer_deg_g": NEITHER, "roll_gradient_deg_g": LESS, "ay_peak": MORE}
BRAKING = {"stopping_distance": LESS, "drift": LESS, "steering_effort_deg": LESS}
TESTS: list[tuple[str, list[str], dict[str, int]]] = [
    ("sine_with_dwell", [], DWELL),
    ("sine_with_dwell", ["vehicle=tail_heavy"], DWELL),
    ("step_steer", [], STEP),
    ("steady_circle", [], CIRCLE),
    ("swept_sine", [], {"resonance": LESS, "phase_1hz_deg": MORE}),
    ("split_braking", [], BRAKING),
    ("crosswind", [], {"drift": LESS, "steering_effort_deg": LESS}),
    ("crosswind", ["driver.path.shape=none"], {"drift": LESS}),
    ("rough_road", [], {"ride_vertical_rms": LESS, "load_rate_peak": LESS}),
]
ROADS = {"dry": 1.0, "snow": 0.3}
COURSE_LENGTHS = {"lane_change_1": 170, "lane_change_2": 120}  # m, with room to slow down
SPEEDS = range(150, 15, -5)  # km/h
PLACE = re.compile("^(front|rear)_(?!steer)|_[fr][lr]$")  # in an actuator's name
FAULT_TIMES = (1.8, 2.8, 4.3)  # s; near the steering's peaks in lane_change_1


class Row(NamedTuple):
    test: str
    metric: str
    passive: float
    controlled: float
    better: int

    @property
    def winner(self) -> str:
        lead = self.better * (self.controlled - self.passive)
        return "controlled" if lead > 0 else "passive" if lead < 0 else "–"


def _metrics(name: str, car: str, overrides: Sequence[str]) -> dict[str, float]:
    """None at all for a run that broke."""
    result = run_direct(load_scenario(name, overrides).variant(car))
    return {} if result.run.failure else {key: m.value for key, m in result.metrics.items()}


def highest_clean_speed(name: str, car: str, overrides: Sequence[str]) -> float:
    """In km/h at the first cones: downwards in fives to a clean run, then the four in between."""

    def entry_if_clean(speed: int) -> float:
        start = [f"chassis.initial_speed={speed / 3.6}"]
        duration = [f"duration={round(3.6 * COURSE_LENGTHS[name] / speed, 1)}"]
        found = _metrics(name, car, [*overrides, *start, *duration])
        return found["entry_speed_kmh"] if found.get("cone_margin", -1) >= 0 else 0

    for speed in SPEEDS:
        if entry := entry_if_clean(speed):
            return round(max(entry, *map(entry_if_clean, range(speed + 1, speed + 5))))
    return nan


def _faults(overrides: Sequence[str]) -> Iterator[Row]:
    """Each kind of actuator's worst side slip, over its places and the times of failure."""

    def side_slip(car: str, *more: str) -> float:
        return _metrics("lane_change_1", car, [*overrides, *more]).get("side_slip_peak_deg", inf)

    cases = {"steering drives dead": [f"steering_rig.failure_time={time}" for time in FAULT_TIMES]}
    for name in ACTUATORS:
        part = PLACE.sub("", name)
        for kind in ("dead", "stuck"):
            cases.setdefault(f"{part} {kind}", []).extend(
                f"chassis.fault={{actuator: {name}, kind: {kind}, time: {time}}}"
                for time in FAULT_TIMES
            )
    passive = side_slip("passive")

    def row(label: str, controlled: float) -> Row:
        return Row(f"lane_change_1, {label}", "side_slip_peak_deg", passive, controlled, LESS)

    yield row("no fault", side_slip("controlled"))
    for label, faults in cases.items():
        yield row(label, max(side_slip("controlled", fault) for fault in faults))


def rows(overrides: Sequence[str] = ()) -> Iterator[Row]:
    for name, own, wanted in TESTS:
        passive, controlled = (_metrics(name, car, [*overrides, *own]) for car in CARS)
        for key, better in wanted.items():
            label = ", ".join([name, *own])
            yield Row(label, key, passive.get(key, nan), controlled.get(key, nan), better)
    for name in COURSE_LENGTHS:
        for road, friction in ROADS.items():
            on_road = [*overrides, f"chassis.road.friction={friction}"]
            slow, fast = (highest_clean_speed(name, car, on_road) for car in CARS)
            yield Row(f"{name}, {road}", "highest clean entry speed (km/h)", slow, fast, MORE)
    yield from _faults(overrides)
