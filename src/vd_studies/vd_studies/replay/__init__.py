"""A measured log through the plant, given its steering and speed; and through the estimator."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal, Signals
from vd_analysis.verdict import Result, judge
from vd_core.errors import InputError
from vd_core.numerics import GRAVITY
from vd_core.profile import MAX_POINTS
from vd_core.records import Array
from vd_core.vehicle import Vehicle, radius_of, vehicle_tree, wheel_position
from vd_runner.scenario import Scenario, rebuild
from vd_studies.rerun import rerun

PERIOD = 0.01  # s
SPEED_WINDOW, SPEED_GAIN = 0.3, 2.0  # s over which speed is differentiated; 1/s of feedback on it


class Log:
    """A log's channels, with its first speed sample at time 0."""

    def __init__(self, run: Run) -> None:
        if "state/chassis.vx" not in run.signals:
            raise InputError(f"{run.name}: it has no speed; name its source in a map")
        self.run, speed = run, run.signals["state/chassis.vx"]
        self._start, self.duration = float(speed.time[0]), float(np.ptp(speed.time))
        if not 1 <= self.duration <= (MAX_POINTS - 1) * PERIOD:
            raise InputError(
                f"{run.name}: it lasts {self.duration:g} s; "
                f"the limits are 1 and {MAX_POINTS * PERIOD:g} s"
            )
        self.time: Array = PERIOD * np.arange(round(self.duration / PERIOD) + 1, dtype=np.float64)

    def __getitem__(self, name: str) -> Signal:
        signal = self.run.signals[name]
        return Signal(signal.time - self._start, signal.value)

    def measured(self, field: str) -> Signal:
        return self[f"state/chassis.{field}"]

    def pinion_angle(self, car: Vehicle) -> Signal:
        with suppress(MissingSignalError):
            if (angle := self["state/steering.pinion_angle"]).peak:
                return angle
        with suppress(MissingSignalError):
            if (left := self["state/wheels.steer_angle[0]"]).peak:
                right = self["state/wheels.steer_angle[1]"].at(left.time)
                return Signal(left.time, car.steering.ratio * (left.value + right) / 2)
        with suppress(MissingSignalError):
            return self["state/steering.hand_angle"]
        raise InputError(
            f"{self.run.name}: it has no road_wheel_angle or hand_angle; name one in a map"
        )


def replay_scenario(log: Log, vehicle: Any, overrides: list[str]) -> Scenario:
    """The speed is followed with the motors and brakes, so that they take their share of grip."""
    tree, speed = vehicle_tree(vehicle), log.measured("vx")
    car = rebuild(
        {"duration": 1, "vehicle": tree, "nodes": {"chassis": {}}},
        "replay",
        [o for o in overrides if o.startswith("vehicle")],
    ).graph.vehicle

    def points(signal: Signal) -> list[list[float]]:
        """A command holds for a period, so it is taken from the middle of that."""
        return list(np.column_stack([log.time, signal.at(np.add(log.time, PERIOD / 2))]).tolist())

    driver = {
        "period": PERIOD,
        "steering": points(log.pinion_angle(car)),
        "acceleration": points(speed.rate(SPEED_WINDOW)),
        "hold_speed": points(speed),
        "hold_gain": SPEED_GAIN,
    }
    settings = {
        "description": f"The steering and speed of {log.run.name}, replayed.",
        "duration": float(log.time[-1]),
        "vehicle": tree,
        "nodes": {
            "driver": driver,
            "traction_limiter": {"period": PERIOD, "slip_limit": 0.15},  # as the driver's feet did
            "chassis": {"period": PERIOD, "initial_speed": float(speed.value[0])},
        },
        "analyses": {"log_agreement": {}},
    }
    return rebuild(settings, f"{log.run.name}-replay", overrides)


def estimate(log: Log, car: Vehicle, settings: dict[str, Any] | None = None) -> Run:
    """The estimator, run causally on the log's accelerations, yaw rate, speed and steering."""
    sensed, yaw_rate = Run(log.run.name, Signals()), log.measured("yaw_rate")
    speed = log.measured("vx")
    channels = {
        "imu.linear_acceleration.x": log.measured("ax"),
        "imu.linear_acceleration.y": log.measured("ay"),
        "imu.linear_acceleration.z": Signal(speed.time, np.full(len(speed.time), GRAVITY)),
        "imu.angular_velocity.z": yaw_rate,
        "steering.pinion_angle": log.pinion_angle(car),
    }
    for wheel in range(4):  # a log has one speed, so each wheel rolls freely at it
        hub = speed.value - wheel_position(car, wheel)[1] * np.nan_to_num(
            yaw_rate.held_at(speed.time)
        )
        channels[f"wheels.spin[{wheel}]"] = Signal(speed.time, hub / radius_of(car, wheel))
    for name, signal in channels.items():
        sensed.signals.put(f"sensors/{name}", "", signal)
    nodes = {
        "chassis": {},
        "sensors": {"suspension": False},
        "estimator": {"period": PERIOD, **(settings or {})},
    }
    scenario = rebuild(
        {"duration": log.duration, "vehicle": car.model_dump(), "nodes": nodes}, "estimate"
    )
    return rerun(sensed, scenario, "estimator")


def against_log(result: Result, log: Log) -> Result:
    """Judge a replay again, now beside the measurements."""
    run = result.run
    for field in ("vx", "yaw_rate", "side_slip", "ay", "roll"):
        with suppress(MissingSignalError):
            signal = log.measured(field).between(0, run.signals["state/chassis.vx"].time[-1])
            run.signals.put(f"log/chassis.{field}", "", signal)
    if not {"state/chassis.ax", "state/chassis.ay"} & log.run.derived:
        with suppress(MissingSignalError):
            found = estimate(log, run.vehicle).signals["state/chassis.side_slip"]
            run.signals.put("log/estimate.side_slip", "rad", found)
    return judge(replace(run, notes=[*run.notes, *log.run.notes]), result.criteria)
