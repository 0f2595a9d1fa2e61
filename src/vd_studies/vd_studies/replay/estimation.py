"""The estimator on a log's own accelerations, yaw rate, speed and steering."""

from typing import Any

import numpy as np

from vd_analysis.run import Run
from vd_analysis.signals import Signal, Signals
from vd_core.numerics import GRAVITY
from vd_core.records import Array
from vd_core.vehicle import Vehicle, radius_of, wheel_position
from vd_runner.scenario import rebuild
from vd_studies.replay.log import Log
from vd_studies.replay.sensing import true_steering
from vd_studies.replay.stretches import PERIOD, Stretch
from vd_studies.rerun import OpenLoop

INERTIAL = ("ax", "ay", "yaw_rate")


def sensed_stretches(log: Log) -> list[Stretch]:
    """Those in which the estimator has all that it needs."""
    return log.split(log.gaps(*INERTIAL))


def _sensors(log: Log, car: Vehicle, stretch: Stretch, time: Array) -> Run:
    ax, ay, gyro, speed, angle = (
        log.near(channel, time, stretch) for channel in (*INERTIAL, "vx", "steering")
    )
    yaw_rate = Signal(gyro.time, gyro.value - car.calibration.yaw_rate_bias)
    steering = true_steering(log.to_pinion(angle, car), car)
    channels = {
        "imu.linear_acceleration.x": ax,
        "imu.linear_acceleration.y": ay,
        "imu.linear_acceleration.z": Signal(speed.time, np.full(len(speed.time), GRAVITY)),
        "imu.angular_velocity.z": yaw_rate,
        # An angle that is logged late cannot be had any sooner.
        "steering.pinion_angle": Signal(np.maximum(steering.time, angle.time), steering.value),
    }
    turning = np.nan_to_num(yaw_rate.held_at(speed.time))
    for wheel in range(4):  # a log has one speed, so each wheel rolls freely at it
        hub = speed.value - wheel_position(car, wheel)[1] * turning
        channels[f"wheels.spin[{wheel}]"] = Signal(speed.time, hub / radius_of(car, wheel))
    sensed = Run(log.run.name, Signals())
    for name, signal in channels.items():  # a sensor that has not spoken yet reads as it first will
        since = np.append(min(signal.time[0], stretch.start), signal.time[1:])
        sensed.signals.put(f"sensors/{name}", "", Signal(since, signal.value))
    return sensed


def estimate(log: Log, car: Vehicle, settings: dict[str, Any] | None = None) -> Run:
    """The estimator, run causally, and started afresh after each break."""
    nodes = {
        "chassis": {},
        "sensors": {"suspension": False},
        "estimator": {"period": PERIOD, **(settings or {})},
    }
    scenario = rebuild(
        {"duration": log.duration, "vehicle": car.model_dump(), "nodes": nodes}, "estimate"
    )
    estimator, found = OpenLoop(scenario, "estimator"), Run("rerun", Signals(), scenario.settings)
    for stretch in sensed_stretches(log):
        estimator.instance.reset()
        for time in stretch.windows(period=scenario.stage("estimator").parameters.period):
            estimator.advance(_sensors(log, car, stretch, time), time, found.signals)
    return found
