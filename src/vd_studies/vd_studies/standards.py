"""The passive car against the controlled one, on every standard test."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from math import inf, isnan, nan, sqrt
from typing import NamedTuple

from vd_analysis.criteria import Limits
from vd_analysis.report.limits import OWN, figures_of
from vd_analysis.verdict import Result
from vd_core.car.tyre import peak_friction
from vd_core.numerics import GRAVITY
from vd_core.vehicle import static_load
from vd_runner.lean import measure
from vd_runner.scenario import Scenario, load_scenario, rebuild
from vd_studies.driver_search import Driver, best_driver
from vd_studies.equipment import LOST, equipped
from vd_studies.standard_faults import fault_title
from vd_studies.standard_faults import faults_of as _faults
from vd_studies.standard_rows import CARS, ENTRY_SPEED, LESS, MORE, NEITHER, Found, Row, Spun
from vd_studies.sweep.workers import spread

DWELL = {"yaw_ratio_1000_pct": LESS, "yaw_ratio_1750_pct": LESS, "dwell_displacement": MORE}
STEP = {"yaw_response_time": LESS, "yaw_step_overshoot_pct": LESS, "ay_step_response_time": LESS}
CIRCLE = {"understeer_deg_g": NEITHER, "roll_gradient_deg_g": LESS}
BRAKING = {"stopping_distance": LESS, "drift": LESS, "steering_effort_deg": LESS}
STOP = {"stopping_distance": LESS, "stop_friction_use_pct": MORE}
HANDS_OFF = "driver.path.shape=none"  # where the limits for a driven car do not hold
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
    ("crosswind", [HANDS_OFF], {"drift": LESS}),
    ("rough_road", [], {"ride_vertical_rms": LESS, "load_rate_peak": LESS}),
]
COURSE_LENGTHS = {"lane_change_1": 170, "lane_change_2": 120}  # m, with room to slow down
SPEEDS = range(150, 15, -5)  # km/h, for the untuned driver; the tuned one goes on from there
FASTEST = 400  # km/h
NEAR = 0.1  # m past the cones, which a tuned driver may well win back
RADIUS = 30  # m; so tight that any car reaches its tyres' limit, and not its top speed
EFFORT = 0.002  # m of drift that a degree of steering is worth to the driver
TITLES = {  # of the scenarios and overrides that make up a test's label
    "snow_ramp": "Tightening bend on snow",
    "split_braking": "Braking on split friction",
    "lane_change_1": "Double lane change",
    "lane_change_2": "Obstacle avoidance",
    "chassis.road.friction=0.3": "snow",
    HANDS_OFF: "no steering",
}


def _run(scenario: Scenario, *overrides: str) -> Result:
    return measure(rebuild(scenario.settings, scenario.name, overrides))


def _values(result: Result) -> dict[str, float]:
    """None at all for a run that broke."""
    return {} if result.run.failure else {key: m.value for key, m in result.metrics.items()}


def _metrics(scenario: Scenario, *overrides: str) -> dict[str, float]:
    return _values(_run(scenario, *overrides))


def _driver_of(scenario: Scenario) -> Driver:
    return Driver(*(scenario.settings["nodes"]["driver"]["path"][key] for key in Driver._fields))


def _start(course: str, speed: int) -> list[str]:
    duration = round(3.6 * COURSE_LENGTHS[course] / speed, 1)
    return [f"chassis.initial_speed={speed / 3.6}", f"duration={duration}"]


def _through_the_cones(
    scenario: Scenario, course: str, speed: int, *overrides: str
) -> tuple[float, float]:
    """The room to the cones in m, and the speed at the first of them in km/h."""
    unjudged = ("analyses.chatter=null", "checks=null")
    found = _metrics(scenario, *_start(course, speed), *unjudged, *overrides)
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


def _lane_change(course: str, scenario: Scenario) -> Found:
    """From there upwards, for as long as the search finds a driver who touches no cone."""
    (speed, best), driver, step = _untuned_speed(scenario, course), _driver_of(scenario), 4

    def is_clean(tried: int) -> bool:
        nonlocal speed, best, driver
        drive = partial(_through_the_cones, scenario, course, tried)
        found = best_driver(lambda each: drive(*each.overrides)[0], driver, enough=0)
        room, entry = drive(*found.overrides)
        if room >= 0:
            speed, best, driver = tried, round(entry), found
        return room >= 0

    if isnan(best):  # the untuned driver is never clean, so begin with the fastest near misses
        near = (each for each in SPEEDS if _through_the_cones(scenario, course, each)[0] > -NEAR)
        any(map(is_clean, islice(near, 3)))
    while step and speed < FASTEST:
        if not is_clean(speed + step):
            step //= 2
    return Found({ENTRY_SPEED: best}, driver.overrides, _start(course, speed))


def _keeps_the_lane(scenario: Scenario, driver: Driver) -> float:
    found = _metrics(scenario, *driver.overrides)
    return -found.get("drift", inf) - EFFORT * found.get("steering_effort_deg", inf)


def _figures(scenario: Scenario) -> Found:
    """Where the test is to keep a lane, with the driver who keeps it best."""
    driver, tuned = scenario.settings["nodes"].get("driver"), []
    if driver and driver["path"]["shape"] == "straight" and scenario.criteria.analyses.disturbance:
        tuned = best_driver(partial(_keeps_the_lane, scenario), _driver_of(scenario)).overrides
    result = _run(scenario, *tuned)
    if (slide := result.metrics.get("slide_peak_deg")) and slide.value > LOST:
        # They stand even if the test could not go on after the spin.
        found = Found({key: Spun(each.value) for key, each in result.metrics.items()}, tuned)
    else:
        found = Found(_values(result), tuned)
    found.figures = [figure for figure in figures_of(result) if figure.group == OWN]
    found.unmet = [check.metric for check in result.checks if check.status != "pass"]
    found.doubts = [result.run.failure] if result.run.failure else list(result.reasons)
    return found


def _limit_of_grip(scenario: Scenario) -> dict[str, float]:
    car = scenario.graph.simulated_vehicle
    beyond = sqrt(2.2 * peak_friction(car.front.tyre, static_load(car, 0)) * GRAVITY * RADIUS)
    return _metrics(
        scenario, f"driver.path.radius={RADIUS}", f"driver.speed=[[5, 8], [90, {beyond}]]"
    )


def _worst_side_slip(faults: list[str], scenario: Scenario) -> dict[str, float]:
    slips = (_metrics(scenario, *filter(None, [f])).get("side_slip_peak_deg", inf) for f in faults)
    worst = max(slips)
    return {"side_slip_peak_deg": Spun(worst) if LOST < worst < inf else worst}


class _Test(NamedTuple):
    label: str
    scenario: Scenario
    measure: Callable[[Scenario], dict[str, float]]
    wanted: dict[str, int]
    is_fault: bool = False

    @property
    def title(self) -> str:
        name, *rest = self.label.split(", ")
        if self.is_fault:
            return fault_title(rest[0])
        first = TITLES.get(name, name.replace("_", " ").capitalize())
        return ", ".join([first, *(TITLES.get(part, part) for part in rest)])

    @property
    def limits(self) -> dict[str, Limits]:
        return {} if HANDS_OFF in self.label else self.scenario.criteria.checks


class Outcome(NamedTuple):
    test: _Test
    passive: Found
    controlled: Found

    def rows(self) -> Iterator[Row]:
        """The test's own figures, and any other whose check the controlled car does not pass."""
        test = self.test
        unmet = [key for key in self.controlled.unmet if key in test.limits]
        for key in dict.fromkeys([*test.wanted, *unmet]):
            values = self.passive.get(key, nan), self.controlled.get(key, nan)
            bounds = test.limits[key].model_dump() if key in test.limits else {}
            yield Row(test.label, key, *values, test.wanted.get(key, NEITHER), test.title, **bounds)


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
        yield _Test(f"lane_change_1, {label}", scenario, worst, {"side_slip_peak_deg": LESS}, True)


def _measure(side: tuple[_Test, str]) -> Found:
    found = side[0].measure(side[0].scenario.variant(side[1]))
    return found if isinstance(found, Found) else Found(found)


def outcomes(
    overrides: Sequence[str] = (), estimated: bool = True, jobs: int = 1
) -> Iterator[Outcome]:
    """Bad overrides are refused at once, before the first is asked for."""
    tests = list(_tests(overrides, estimated))
    found = spread(_measure, [(test, car) for test in tests for car in CARS], jobs)
    return (Outcome(test, next(found), next(found)) for test in tests)


def rows(overrides: Sequence[str] = (), estimated: bool = True, jobs: int = 1) -> Iterator[Row]:
    return (row for outcome in outcomes(overrides, estimated, jobs) for row in outcome.rows())
