"""The scenario of a replay, and what its driver is told to do."""

from typing import Any

import numpy as np

from vd_analysis.run import FILE_KEY, file_name
from vd_core.errors import InputError
from vd_core.profile import MAX_POINTS
from vd_core.records import Array
from vd_core.vehicle import Vehicle, vehicle_tree
from vd_runner.scenario import Scenario, rebuild
from vd_studies.replay.log import Log
from vd_studies.replay.sensing import true_steering
from vd_studies.replay.stretches import PERIOD, Stretch

SPEED_WINDOW, SPEED_GAIN = 0.3, 2.0  # s over which speed is differentiated; 1/s of feedback on it
SCRIPTED = {"steering": "rad", "acceleration": "m/s^2", "hold_speed": "m/s"}
FROM_LOG = [[-1.0, 0.0]]  # stands for the log's points, which are too many to hold at once
TURNING_IN = 0.25  # of the time to settle


def script(log: Log, car: Vehicle, stretch: Stretch, time: Array) -> dict[str, Array]:
    """The driver's settings at these times, from the log's steering and speed alone."""
    middle = time + PERIOD / 2  # of the period for which a command holds
    speed, logged = (log.near(channel, time, stretch) for channel in ("vx", "steering"))
    angle = true_steering(log.to_pinion(logged, car), car).at(middle)
    if stretch.settling:  # a step into a hard bend could spin the car
        angle *= np.clip((middle - stretch.start) / (TURNING_IN * stretch.settling), 0.0, 1.0)
    values = angle, speed.rate(SPEED_WINDOW).at(middle), speed.at(middle)
    return dict(zip(SCRIPTED, values, strict=True))


def outline(log: Log, vehicle: Any, overrides: list[str]) -> Scenario:
    """A replay's scenario without the log's points, which `drive` gives it as it goes.

    The speed is followed with the motors and brakes, so that they take their share of grip.
    """
    speed = log.near("vx", np.zeros(1)).value[0]
    driver = {"period": PERIOD, **dict.fromkeys(SCRIPTED, FROM_LOG), "hold_gain": SPEED_GAIN}
    settings = {
        "description": f"The steering and speed of {log.run.name}, replayed.",
        "duration": PERIOD * log.stretches[-1].steps[-1],
        "vehicle": vehicle_tree(vehicle),
        FILE_KEY: file_name(vehicle),
        "nodes": {
            "driver": driver,
            "traction_limiter": {"period": PERIOD, "slip_limit": 0.15},  # as the driver's feet did
            "chassis": {"period": PERIOD, "initial_speed": float(speed)},
        },
        "analyses": {"log_agreement": {}},
    }
    scenario = rebuild(settings, f"{log.run.name}-replay", overrides)
    if not {"driver", "chassis"} <= scenario.stages.keys():
        raise InputError("a replay needs its driver and its chassis; do not set them to null")
    return scenario


def from_log(scenario: Scenario) -> list[str]:
    """The driver's settings that are left to the log, since no override gives them."""
    return [name for name in SCRIPTED if scenario.settings["nodes"]["driver"][name] == FROM_LOG]


def with_driver(scenario: Scenario, keys: dict[str, Any]) -> dict[str, Any]:
    """Its settings, with these of the driver's changed."""
    nodes = scenario.settings["nodes"]
    return scenario.settings | {"nodes": nodes | {"driver": nodes["driver"] | keys}}


def replay_scenario(log: Log, vehicle: Any, overrides: list[str]) -> Scenario:
    """A replay as a scenario that any runner takes. Its car drives on through the log's breaks."""
    scenario, time = outline(log, vehicle, overrides), log.time
    if len(time) > MAX_POINTS:
        raise InputError(
            f"{log.run.name}: a scenario holds at most {MAX_POINTS * PERIOD:g} s of a log; "
            "vd replay has no such limit"
        )
    values = script(log, scenario.graph.simulated_vehicle, Stretch(0.0, log.duration), time)
    points = {name: np.column_stack([time, values[name]]).tolist() for name in from_log(scenario)}
    return rebuild(with_driver(scenario, points), scenario.name)
