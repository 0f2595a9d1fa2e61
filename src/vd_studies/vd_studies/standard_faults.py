"""The faults that the standard tests put into a lane change."""

import re
from functools import partial

from vd_plant.chassis.faults import ACTUATORS, is_fitted
from vd_runner.scenario import Scenario

PLACE = re.compile("^(front|rear)_(?!steer)|_[fr][lr]$")  # in an actuator's name
FAULT_TIMES = (1.8, 2.8, 4.3)  # s; near the steering's peaks in lane_change_1
SENSORS = {
    "gyro_z": "yaw-rate",
    "accelerometer_y": "lateral acceleration",
    "steering": "steering",
    "wheel_speed_fl": "wheel-speed",
}


def fault_title(label: str) -> str:
    name, _, rest = label.partition(" ")
    return f"{SENSORS.get(name, name.replace('_', ' '))} {rest}".capitalize()


def faults_of(scenario: Scenario) -> dict[str, list[str]]:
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
