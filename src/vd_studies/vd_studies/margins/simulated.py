"""The delay margin once more, found by delaying each loop around the nonlinear car."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from math import inf

import numpy as np

from vd_runner.direct import run_direct
from vd_runner.overrides import overrides_of
from vd_runner.scenario import Scenario, rebuild
from vd_studies.equipment import FIRM_HANDS
from vd_studies.margins.loops import BRAKE_SLIP, CHASSIS, Loop

LONGEST = 0.4  # s of delay that are searched
STRAIGHT = {"driver.path.shape": "none", "driver.acceleration": 0}


def _swings(
    scenario: Scenario, changes: dict[str, object], signals: list[str], times: list[float]
) -> list[float]:
    """Each stretch's greatest, from trough to crest; infinite if the run diverged."""
    settings = {
        key: value for key, value in scenario.settings.items() if key not in ("analyses", "checks")
    }
    run = run_direct(rebuild(settings, "margins", overrides_of(STRAIGHT | changes))).run
    if run.failure:
        return [inf] * (len(times) - 1)
    return [
        max(float(np.ptp(run.signals[name].between(start, end).value)) for name in signals)
        for start, end in pairwise(times)
    ]


def _chassis_rings(scenario: Scenario, speed: float, delay: float) -> bool:
    """After a tiny pulse of steering and a tiny bump, does the motion fail to die away?"""
    car = scenario.graph.vehicle
    pulse = 0.01 * car.steering.ratio * car.wheelbase / speed**2
    changes: dict[str, object] = {
        "duration": 12,
        "driver.steering": [[0.5, 0], [0.6, pulse], [0.7, 0]],
        "chassis": {"initial_speed": speed, "frozen_speed": True},
        "nodes.late": {"block": "vd_studies.margins.late", "after": "chassis", "delay": delay},
        "chassis.road.bumps": [{"x": 4 * speed, "length": 0.1 * speed, "height": 1e-4}],
        "nodes.traction_limiter": None,
    }
    if "steering_rig" in scenario.stages:  # the hands stay out of the loop
        changes["steering_rig"] = {"arm": FIRM_HANDS, "encoder_counts": 0}
    signals = [f"state/chassis.{name}_rate" for name in ("yaw", "roll", "pitch", "heave")]
    earlier, later = _swings(scenario, changes, signals, [6, 9, 12])
    return later > 0.9 * earlier and later > 1e-6


def _wheels_ring(scenario: Scenario, delay: float) -> bool:
    """In a stop on snow, where the tyres are held at their peak, does the slip keep swinging?"""
    changes = {
        "duration": 6,
        "driver.acceleration": [[0.2, 0], [0.4, -20]],
        "chassis": {"initial_speed": 40, "frozen_speed": True, "command_delay": delay},
        "chassis.road.friction": 0.25,
        "nodes.chassis_lq": None,
    }
    return (
        _swings(
            scenario, changes, ["state/wheels.slip_ratio[0]", "state/wheels.slip_ratio[2]"], [4, 6]
        )[0]
        > 0.1
    )


def _least_delay(rings: Callable[[float], bool], stated: float) -> float:
    """Beyond the stated one. A long delay can be stable again, so the search goes upwards."""
    low = 0.0
    if rings(stated):
        return low
    for high in LONGEST / 2.0 ** np.arange(4, -0.1, -0.5):
        if rings(stated + high):
            while high - low > max(0.002, 0.04 * high):
                middle = (low + high) / 2
                low, high = (low, middle) if rings(stated + middle) else (middle, high)
            return float(low + high) / 2
        low = high
    return inf


def delay_margin(scenario: Scenario, loop: Loop) -> float | None:
    """In s; infinite if it is more than LONGEST, and None for a loop that is not simulated."""
    nodes = scenario.settings["nodes"]
    whole = CHASSIS if scenario.graph.vehicle.suspension.high else "yaw"
    if loop.name in (whole, CHASSIS) and loop.speed:
        return _least_delay(
            partial(_chassis_rings, scenario, loop.speed), nodes["chassis_lq"]["latency"]
        )
    if loop.name == BRAKE_SLIP:
        return _least_delay(partial(_wheels_ring, scenario), nodes["traction_limiter"]["latency"])
    return None
