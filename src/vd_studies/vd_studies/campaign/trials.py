"""The campaign's tests, each scaled to the car and the road that it is given."""

from collections.abc import Callable
from math import sqrt
from typing import Any, NamedTuple

from vd_control.linear_model import passive_yaw_gain
from vd_core.car.tyre import peak_friction
from vd_core.numerics import GRAVITY
from vd_core.vehicle import Vehicle, static_load

Overrides = dict[str, Any]
SPEED = 80 / 3.6  # m/s
OPEN_LOOP = {"driver.path.shape": "none", "driver.acceleration": []}


class Setting(NamedTuple):
    car: Vehicle  # as it is described
    road: float

    @property
    def grip(self) -> float:
        """In m/s^2."""
        return self.road * peak_friction(self.car.front.tyre, static_load(self.car, 0)) * GRAVITY

    def hand_wheel(self, share: float, speed: float = SPEED) -> float:
        """The angle at which a car with linear tyres would use this share of the grip."""
        angle = share * self.grip / speed / float(passive_yaw_gain(self.car, speed))
        return min(angle * self.car.steering.ratio, self.car.steering.hand_lock)


def _straight(given: Setting) -> Overrides:
    pulse = [[1, 0], [1.2, given.hand_wheel(0.2, 30)], [1.4, 0]]
    return OPEN_LOOP | {"driver.steering": pulse, "chassis.initial_speed": 30, "duration": 5}


def _tightening_bend(given: Setting) -> Overrides:
    return OPEN_LOOP | {"driver.steering": [[0.5, 0], [8.5, given.hand_wheel(2)]], "duration": 12}


def _dwell(given: Setting) -> Overrides:
    sine = {"amplitude": given.hand_wheel(2.5), "frequency": 0.7, "dwell": 0.5, "start": 1}
    return OPEN_LOOP | {"driver.sine": sine, "duration": 6}


def _lane_change(given: Setting) -> Overrides:
    speed = 8 * sqrt(given.grip) + 1
    return {
        "chassis.initial_speed": speed,
        "duration": round(180 / speed, 1),
        "analyses.lane_change": {"course": "iso3888_1"},
    }


def _braking(given: Setting, share: float) -> Overrides:
    """A full pedal, for long enough to stop at this share of the grip."""
    return {
        "driver.acceleration": [[1, 0], [1.2, -20]],
        "duration": round(3 + SPEED / (share * given.grip)),
        "analyses.disturbance": {"time": 1},
    }


def _stop(given: Setting) -> Overrides:
    return OPEN_LOOP | _braking(given, 0.5)


def _split_stop(given: Setting) -> Overrides:
    snow = [{"friction": given.road / 3, "y": [0, 1000]}]
    stop = _braking(given, 0.25) | {"driver.path.shape": "straight", "chassis.road.patches": snow}
    return stop | {"analyses.disturbance": {"time": 1, "window": stop["duration"] - 1}}


def _in_a_bend(given: Setting, acceleration: float, speed: float) -> Overrides:
    return OPEN_LOOP | {
        "driver.steering": [[0.3, 0], [1.3, given.hand_wheel(0.55, speed)]],
        "driver.acceleration": [[3, 0], [3.2, acceleration]],
        "chassis.initial_speed": speed,
        "duration": 7,
    }


class Trial(NamedTuple):
    overrides: Callable[[Setting], Overrides]
    metric: str
    sign: int  # 1 where more is better, and -1 where less is
    tie: tuple[float, float]  # a smaller difference counts for nothing: in the unit, and as a share


SLIDE = ("slide_peak_deg", -1, (1.0, 0.1))
TRIALS = {
    "straight running": Trial(_straight, "yaw_chatter_dps", -1, (0.2, 0)),
    "tightening bend": Trial(_tightening_bend, *SLIDE),
    "sine with dwell": Trial(_dwell, *SLIDE),
    "lane change": Trial(_lane_change, "cone_margin", 1, (0.1, 0.1)),
    "full stop": Trial(_stop, "stopping_distance", -1, (0, 0.03)),
    "stop on split friction": Trial(_split_stop, "drift", -1, (0.2, 0.1)),
    "braking in a bend": Trial(lambda given: _in_a_bend(given, -0.7 * given.grip, 28), *SLIDE),
    "full throttle in a bend": Trial(lambda given: _in_a_bend(given, 20, 14), *SLIDE),
}
