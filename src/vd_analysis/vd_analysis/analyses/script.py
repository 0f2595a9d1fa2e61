"""What a scenario's settings say is going to happen, and by when."""

from collections.abc import Iterator
from math import log
from typing import Any

import numpy as np

from vd_core.records import Array

ANSWER = 1.0  # s that the car is given to answer an input
PEDALS, SPEEDS = ("acceleration", "torque", "pedal"), ("speed", "cycle", "hold_speed")
INPUTS = (*PEDALS, *SPEEDS, "steering", "differential", "emergency")
Nodes = dict[str, dict[str, Any]]


def _points(nodes: Nodes, name: str) -> Array:
    return np.array(nodes.get("driver", {}).get(name) or [[0.0, 0.0]]).T


def _played_by(time: Array, value: Array) -> float:
    """The end of the last change, and time to answer the first one and every step."""
    if not len(changes := np.flatnonzero(np.diff(value))):
        return 0.0
    steps = changes[time[changes] == time[changes + 1]]
    return float(max(time[changes[-1] + 1], time[max([changes[0], *steps])] + ANSWER))


def _sine_played_by(sine: dict[str, float]) -> float:
    """A sweep to its end; of a steady sine, which may be meant to go on, one cycle."""
    first, last = sine["frequency"], sine.get("end_frequency") or sine["frequency"]
    if first == last:
        return sine["start"] + sine.get("dwell", 0.0) + min(sine["cycles"], 1) / first
    return float(sine["start"] + sine["cycles"] * log(last / first) / (last - first))


def events(nodes: Nodes) -> Iterator[tuple[str, dict[str, Any]]]:
    """What the car is to meet on its way."""
    chassis = nodes.get("chassis", {})
    kinds = {
        "patch of road": chassis.get("road", {}).get("patches"),
        "bump": chassis.get("road", {}).get("bumps"),
        "gust": chassis.get("wind", {}).get("gusts"),
        "change of surface": nodes.get("wheel_slip", {}).get("changes"),
        "fault": [keys["fault"] for keys in nodes.values() if isinstance(keys.get("fault"), dict)],
    }
    return ((kind, event) for kind, found in kinds.items() for event in found or ())


def beginning(event: dict[str, Any], key: str) -> float:
    """Of a span, or the one value; 0 for an event that is always or everywhere."""
    return max(0.0, float(np.ravel(event.get(key) or 0)[0]))


def deadlines(nodes: Nodes) -> Iterator[tuple[float, str]]:
    """For each input, the time until which a run must last, and what for."""
    driver = nodes.get("driver", {})
    for name in INPUTS:
        time, value = _points(nodes, name)
        yield time[-1] if name == "cycle" else _played_by(time, value), f"to play driver.{name}"
    for name in ("sine", "differential_sine"):
        if driver.get(name, {}).get("amplitude"):
            yield _sine_played_by(driver[name]), f"to play driver.{name}"
    for kind, event in events(nodes):
        if start := beginning(event, "time"):
            yield start + ANSWER, f"to meet the {kind}"


def road_friction(nodes: Nodes) -> float:
    """The mean under a car on the centre line: a patch along one side counts for half."""
    road = nodes.get("chassis", {}).get("road", {})
    beside = [p["friction"] for p in road.get("patches", ()) if 0 in p["y"] and not _is_local(p)]
    return float(np.mean([road.get("friction", 1.0), *beside[-1:]]))


def _is_local(patch: dict[str, Any]) -> bool:
    return bool(beginning(patch, "time") or beginning(patch, "x"))


def steering_range(nodes: Nodes) -> float:
    """In rad, from the least hand-wheel angle of the driver's script to the greatest."""
    sine = nodes.get("driver", {}).get("sine", {})
    return float(max(np.ptp(_points(nodes, "steering")[1]), abs(sine.get("amplitude", 0.0))))


def braking_asked_at(nodes: Nodes) -> float:
    """When the driver first brakes, or asks for a lower speed; infinite if never."""
    times = [np.inf]
    for name in (*PEDALS, *SPEEDS, "emergency"):
        time, value = _points(nodes, name)
        falls = np.diff(value, prepend=value[0]) < 0
        asks = value < 0 if name in PEDALS else falls if name in SPEEDS else value > 0.5
        if asks.any():
            times.append(time[first - 1] if (first := int(asks.argmax())) else 0.0)
    return float(min(times))


def only_drives(nodes: Nodes) -> bool:
    """Whether the driver presses the accelerator, and never brakes."""
    presses = any(_points(nodes, name)[1].max() > 0 for name in PEDALS)
    return presses and braking_asked_at(nodes) == np.inf


def asks_to_move(nodes: Nodes, until: float, least_speed: float) -> bool:
    """Whether the driver does, from the start up to that time, for at least `ANSWER`."""
    times = np.arange(0, min(until, 3600), 0.1)
    asked = [np.interp(times, *_points(nodes, name)) > 0 for name in PEDALS]
    asked += [abs(np.interp(times, *_points(nodes, name))) > 2 * least_speed for name in SPEEDS]
    return bool(0.1 * np.any(asked, axis=0).sum() >= ANSWER)
