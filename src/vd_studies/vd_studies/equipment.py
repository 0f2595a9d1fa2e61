"""What a fair comparison gives a car: production sensors, and only the actuators that it has."""

from collections.abc import Sequence
from dataclasses import replace

from vd_runner.scenario import Scenario, load_scenario, rebuild

LATE = 0.02  # s by which the motion sensors are late, without the controllers being told
MOTION_SENSORS = ("accelerometer", "gyro", "wheel_speed")
ESTIMATED = [
    "nodes.sensors={}",
    "nodes.estimator={}",
    *(f"sensors.{s}.delay={LATE}" for s in MOTION_SENSORS),
]
ACTIVE_STEERING = ("afs", "steering_rig")
FIRM_HANDS = {"grip": 600, "damping": 5, "inertia": 0.01, "lag": 0.003}  # on a steering rig
LOST = 20.0  # deg between a car and its path, beyond which it counts as lost


def _mentions(overrides: Sequence[str], *names: str) -> bool:
    keys = (text.partition("=")[0].strip().removeprefix("nodes.") for text in overrides)
    return any(key == name or key.startswith(f"{name}.") for key in keys for name in names)


def equipped(name: str, overrides: Sequence[str], estimated: bool = True) -> Scenario:
    """A scenario that extends `full_vehicle`, fitted to its car where the overrides allow."""
    scenario = load_scenario(name, [*ESTIMATED * estimated, *overrides])
    car, changes = scenario.graph.vehicle, []
    if not (car.steering.active or _mentions(overrides, *ACTIVE_STEERING)):
        changes += [f"nodes.{node}=null" for node in ACTIVE_STEERING]
    if "sensors" in scenario.stages and not (
        car.suspension.high or _mentions(overrides, "sensors.suspension")
    ):
        changes.append("sensors.suspension=false")
    if not changes:
        return scenario
    return replace(rebuild(scenario.settings, scenario.name, changes), written=scenario.written)


def described(scenario: Scenario) -> str:
    """What the controllers of such a scenario know, in a sentence."""
    sensors = scenario.settings["nodes"].get("sensors")
    if not (sensors and "estimator" in scenario.stages):
        return "The controllers read the plant's true states."
    late = 1000 * max(sensors[name]["delay"] for name in MOTION_SENSORS)
    return f"The controllers read estimated states, from motion sensors {late:g} ms late."
