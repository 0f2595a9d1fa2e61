"""The passive car against the controlled one, on every standard test."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import inf, isnan, nan, sqrt
from typing import NamedTuple

from vd_core.car.tyre import peak_friction
from vd_core.numerics import GRAVITY
from vd_core.vehicle import static_load
from vd_plant.chassis.faults import ACTUATORS, is_fitted
from vd_runner.direct import run_direct
from vd_runner.scenario import Scenario, load_scenario, rebuild
from vd_studies.driver_search import Driver, best_driver
from vd_studies.equipment import LOST, equipped
from vd_studies.sweep.workers import spread

CARS = ("passive", "controlled")
LESS, MORE, NEITHER = -1, 1, 0  # which is better
DWELL = {"yaw_ratio_1000_pct": LESS, "yaw_ratio_1750_pct": LESS, "dwell_displacement": MORE}
STEP = {"yaw_response_time": LESS, "yaw_step_overshoot_pct": LESS, "ay_step_response_time": LESS}
CIRCLE = {"understeer_deg_g": NEITHER, "roll_gradient_deg_g": LESS}
BRAKING = {"stopping_distance": LESS, "drift": LESS, "steering_effort_deg": LESS}
STOP = {"stopping_distance": LESS, "stop_friction_use_pct": MORE}
ROADS = {"dry": 1.0, "snow": 0.3}
TESTS: list[tuple[str, list[str], dict[str, int]]] = [
    ("sine_with_dwell", [], DWELL),
    ("step_steer", [], STEP),
    ("steady_circle", [], CIRCLE),
    ("swept_sine", [], {"resonance": LESS, "phase_1hz_deg": MORE}),
    ("snow_ramp", [], {"side_slip_peak_deg": LESS}),
    ("straight_running", [], {"yaw_chatter_dps": NEITHER}),
    ("full_stop", [], STOP),
    ("full_stop", ["chassis.road.friction=0.3"], STOP),
    ("split_braking", [], BRAKING),
    ("crosswind", [], {"drift": LESS, "steering_effort_deg": LESS}),
    ("crosswind", ["driver.path.shape=none"], {"drift": LESS}),
    ("rough_road", [], {"ride_vertical_rms": LESS, "load_rate_peak": LESS}),
]
COURSE_LENGTHS = {"lane_change_1": 170, "lane_change_2": 120}  # m, with room to slow down
SPEEDS = range(150, 15, -5)  # km/h, for the untuned driver; the tuned one goes on from there
ENTRY_SPEED = "highest clean entry speed (km/h)"
FASTEST = 400  # km/h
RADIUS = 30  # m; so tight that any car reaches its tyres' limit, and not its top speed
PLACE = re.compile("^(front|rear)_(?!steer)|_[fr][lr]$")  # in an actuator's name
FAULT_TIMES = (1.8, 2.8, 4.3)  # s; near the steering's peaks in lane_change_1
SENSORS = ("gyro_z", "accelerometer_y", "steering", "wheel_speed_fl")
EFFORT = 0.002  # m of drift that a degree of steering is worth to the driver
ALIKE = 0.02  # share by which two figures must differ for one to be better


class Spun(float):
    """A figure from a run in which the car was lost. Any other figure is better."""


class Row(NamedTuple):
    test: str
    metric: str
    passive: float
    controlled: float
    better: int

    @property
    def winner(self) -> str:
        passive, controlled = (isnan(side) or isinstance(side, Spun) for side in self[2:4])
        if passive or controlled:
            return "–" if passive == controlled or not self.better else CARS[passive]
        lead = self.better * (self.controlled - self.passive)
        alike = abs(lead) <= ALIKE * abs(self.passive) < inf or isnan(lead)
        return "–" if alike else CARS[lead > 0]


def _metrics(scenario: Scenario, *overrides: str) -> dict[str, float]:
    """None at all for a run that broke."""
    result = run_direct(rebuild(scenario.settings, scenario.name, overrides))
    return {} if result.run.failure else {key: m.value for key, m in result.metrics.items()}


def _driver_of(scenario: Scenario) -> Driver:
    return Driver(*(scenario.settings["nodes"]["driver"]["path"][key] for key in Driver._fields))


def _through_the_cones(
    scenario: Scenario, course: str, speed: int, *overrides: str
) -> tuple[float, float]:
    """The room to the cones in m, and the speed at the first of them in km/h."""
    duration = round(3.6 * COURSE_LENGTHS[course] / speed, 1)
    start = [f"chassis.initial_speed={speed / 3.6}", f"duration={duration}"]
    found = _metrics(scenario, *start, "analyses.chatter=null", "checks=null", *overrides)
    return found.get("cone_margin", -inf), found.get("entry_speed_kmh", nan)


def _untuned_speed(scenario: Scenario, course: str) -> tuple[int, float]:
    """At the start and at the cones: downwards in fives to a clean run, then the four between."""
    for coarse in SPEEDS:
        if _through_the_cones(scenario, course, coarse)[0] >= 0:
            for speed in range(coarse + 4, coarse - 1, -1):
                margin, entry = _through_the_cones(scenario, course, speed)
                if margin >= 0:
                    return speed, round(entry)
    return SPEEDS[-1], nan


def highest_clean_speed(name: str, car: str, overrides: Sequence[str]) -> float:
    """In km/h at the first cones, with the scenario's own driver."""
    return _untuned_speed(load_scenario(name, overrides).variant(car), name)[1]


def _tuned_speed(scenario: Scenario, course: str) -> float:
    """From there upwards, for as long as the search finds a driver who touches no cone."""
    (speed, best), driver, step = _untuned_speed(scenario, course), _driver_of(scenario), 4

    def margin(driver: Driver) -> float:
        return _through_the_cones(scenario, course, speed + step, *driver.overrides)[0]

    while step and speed < FASTEST:
        found = best_driver(margin, driver, enough=0)
        room, entry = _through_the_cones(scenario, course, speed + step, *found.overrides)
        if room >= 0:
            speed, best, driver = speed + step, round(entry), found
        else:
            step //= 2
    return best


def _lane_change(course: str, scenario: Scenario) -> dict[str, float]:
    return {ENTRY_SPEED: _tuned_speed(scenario, course)}


def _keeps_the_lane(scenario: Scenario, driver: Driver) -> float:
    found = _metrics(scenario, *driver.overrides)
    return -found.get("drift", inf) - EFFORT * found.get("steering_effort_deg", inf)


def _figures(scenario: Scenario) -> dict[str, float]:
    """Where the test is to keep a lane, with the driver who keeps it best."""
    driver, tuned = scenario.settings["nodes"].get("driver"), []
    if driver and driver["path"]["shape"] == "straight" and scenario.criteria.analyses.disturbance:
        tuned = best_driver(partial(_keeps_the_lane, scenario), _driver_of(scenario)).overrides
    found = _metrics(scenario, *tuned)
    lost = found.get("slide_peak_deg", 0) > LOST
    return {key: Spun(value) for key, value in found.items()} if lost else found


def _limit_of_grip(scenario: Scenario) -> dict[str, float]:
    car = scenario.graph.simulated_vehicle
    beyond = sqrt(2.2 * peak_friction(car.front.tyre, static_load(car, 0)) * GRAVITY * RADIUS)
    return _metrics(
        scenario, f"driver.path.radius={RADIUS}", f"driver.speed=[[5, 8], [90, {beyond}]]"
    )


def _worst_side_slip(faults: list[str], scenario: Scenario) -> dict[str, float]:
    slips = (_metrics(scenario, *filter(None, [f])).get("side_slip_peak_deg", inf) for f in faults)
    return {"side_slip_peak_deg": max(slips)}


def _faults(scenario: Scenario) -> dict[str, list[str]]:
    """For each kind of actuator and sensor that the car has, its places and times of failure."""
    cases = {"no fault": [""]}
    if "steering_rig" in scenario.stages:
        cases["steering drives dead"] = [f"steering_rig.failure_time={t}" for t in FAULT_TIMES]
    for name in filter(partial(is_fitted, scenario.graph.simulated_vehicle), ACTUATORS):
        for kind in ("dead", "stuck"):
            cases.setdefault(f"{PLACE.sub('', name)} {kind}", []).extend(
                f"chassis.fault={{actuator: {name}, kind: {kind}, time: {t}}}" for t in FAULT_TIMES
            )
    for name in SENSORS if "sensors" in scenario.stages else ():
        cases[f"{name} sensor fails"] = [
            f"sensors.fault={{sensor: {name}, kind: {kind}, time: {time}}}"
            for kind in ("stuck", "dropout")
            for time in FAULT_TIMES
        ]
    return cases


class _Test(NamedTuple):
    label: str
    scenario: Scenario
    measure: Callable[[Scenario], dict[str, float]]
    wanted: dict[str, int]


def _tests(overrides: Sequence[str], estimated: bool) -> Iterator[_Test]:
    def fitted(name: str, *own: str) -> Scenario:
        (scenario := equipped(name, [*overrides, *own], estimated)).check_setup()
        return scenario

    for name, own, wanted in TESTS:
        yield _Test(", ".join([name, *own]), fitted(name, *own), _figures, wanted)
    yield _Test(
        f"steady_circle, {RADIUS} m", fitted("steady_circle"), _limit_of_grip, {"ay_peak": MORE}
    )
    for name in COURSE_LENGTHS:
        for road, friction in ROADS.items():
            scenario = fitted(name, f"chassis.road.friction={friction}")
            yield _Test(
                f"{name}, {road}", scenario, partial(_lane_change, name), {ENTRY_SPEED: MORE}
            )
    scenario = fitted("lane_change_1")
    for label, faults in _faults(scenario).items():
        worst = partial(_worst_side_slip, faults)
        yield _Test(f"lane_change_1, {label}", scenario, worst, {"side_slip_peak_deg": LESS})


def _rows(tests: list[_Test], jobs: int) -> Iterator[Row]:
    sides = [(test, car) for test in tests for car in CARS]
    found = spread(lambda side: side[0].measure(side[0].scenario.variant(side[1])), sides, jobs)
    for test in tests:
        passive, controlled = next(found), next(found)
        for key, better in test.wanted.items():
            yield Row(test.label, key, passive.get(key, nan), controlled.get(key, nan), better)


def rows(overrides: Sequence[str] = (), estimated: bool = True, jobs: int = 1) -> Iterator[Row]:
    """Bad overrides are refused at once, before the first row is asked for."""
    return _rows(list(_tests(overrides, estimated)), jobs)
