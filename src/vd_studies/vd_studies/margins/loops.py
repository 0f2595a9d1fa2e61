"""The margins of each loop that a car has, by its linear model."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vd_control.chassis_lq.parameters import LqParameters
from vd_control.chassis_lq.robust.tuning import at_speed, brake_lever, tune
from vd_control.chassis_lq.robust.yaw_model import actuation, responses
from vd_control.linear_model import Response
from vd_control.traction_limiter.parameters import LimiterParameters
from vd_control.traction_limiter.smooth import loop_at_the_peak
from vd_core.car.motors import motor_of
from vd_core.engine.instance import Instance
from vd_core.records import Array
from vd_runner.scenario import Scenario
from vd_studies.margins.linearised import COMMANDS, SUSPENSION, controller, plant
from vd_studies.margins.loci import UNSTABLE, Margins, is_stable, margins_of

CHASSIS, BRAKE_SLIP = "yaw and body together", "slip in braking"


class Loop(NamedTuple):
    name: str
    speed: float | None  # m/s; None where it makes no difference
    margins: Margins


def _frequencies(period: float) -> Array:
    return np.geomspace(1e-3, min(400, np.pi / period), 900)


def _with_the_others_closed(loop: Response, own: slice, others: slice) -> Response:
    closed = np.eye(COMMANDS)[others, others] + loop[:, others, others]
    return loop[:, own, own] - loop[:, own, others] @ np.linalg.solve(closed, loop[:, others, own])


def _chassis(scenario: Scenario, parameters: LqParameters, speed: float) -> Iterator[Loop]:
    """A command is held for a period, and reaches the plant after the stated latency."""
    stage, car = scenario.stage("chassis_lq"), scenario.graph.vehicle
    s = 1j * (omega := _frequencies(parameters.period))
    control = controller(
        Instance(stage.block, parameters, car), car, speed, "afs" in scenario.stages, s
    )
    response, unstable = plant(
        scenario.graph.simulated_vehicle, speed, parameters.mode == "xyza", s
    )
    late = np.exp(-(parameters.latency + parameters.period / 2) * s)
    loop = -late[:, None, None] * control @ response
    yaw, body = slice(SUSPENSION), slice(SUSPENSION, None)
    parts = {"yaw": (yaw, body), "body": (body, yaw)}
    loops = {
        n: _with_the_others_closed(loop, *p) for n, p in parts.items() if control[:, p[0]].any()
    }
    for name, each in (loops | {CHASSIS: loop} if len(loops) > 1 else loops).items():
        yield Loop(name, speed, margins_of(omega, each) if is_stable(loop, unstable) else UNSTABLE)


def _brakes(scenario: Scenario, parameters: LqParameters, speed: float) -> Iterator[Loop]:
    """Once they are past their dead band. In a slide, their loop also holds the side slip."""
    car, lever = scenario.graph.simulated_vehicle, brake_lever(scenario.graph.vehicle)
    tuning, s = (
        tune(scenario.graph.vehicle, parameters),
        1j * (omega := _frequencies(parameters.period)),
    )
    lever = lever._replace(lag=brake_lever(car).lag)
    gain = at_speed(tuning.coarse, speed) * np.exp(
        -(parameters.latency + parameters.period / 2) * s
    )
    gripping = gain * responses(car, lever, speed, s)[1]
    sliding = (
        gain
        * actuation(lever, speed, s)
        * (s + at_speed(tuning.slip_rate, speed))
        / (car.yaw_inertia * s**2)
    )
    yield Loop("yaw by the brakes", speed, margins_of(omega, gripping))
    stable = is_stable(sliding, integrators=2)
    yield Loop(
        "yaw by the brakes, in a slide", speed, margins_of(omega, sliding) if stable else UNSTABLE
    )


def _slip(scenario: Scenario, parameters: LimiterParameters) -> Iterator[Loop]:
    car, omega = scenario.graph.vehicle, _frequencies(parameters.period)
    brakes = [axle.brake.lag for axle in (car.front, car.rear) if axle.brake.high]
    motors = [motor_of(car, wheel).lag for wheel in (0, 2) if motor_of(car, wheel).high]
    for name, lags in ((BRAKE_SLIP, brakes * parameters.braking), ("slip in driving", motors)):
        if lags:
            loop = loop_at_the_peak(max(lags), parameters.period, parameters.latency, 1j * omega)
            yield Loop(
                name, None, margins_of(omega, loop) if is_stable(loop, integrators=2) else UNSTABLE
            )


def loops(scenario: Scenario, speeds: Sequence[float]) -> list[Loop]:
    """Those of `chassis_lq` at each speed, and then those of the smooth law of slip."""
    found: list[Loop] = []
    car, parameters = scenario.graph.vehicle, {n: s.parameters for n, s in scenario.stages.items()}
    chassis, limiter = parameters.get("chassis_lq"), parameters.get("traction_limiter")
    if isinstance(chassis, LqParameters) and chassis.mode != "passive":
        for speed in speeds:
            found += _chassis(scenario, chassis, speed)
            if chassis.design == "robust" and car.front.brake.high + car.rear.brake.high:
                found += _brakes(scenario, chassis, speed)
    if isinstance(limiter, LimiterParameters) and limiter.enabled and limiter.is_smooth:
        found += _slip(scenario, limiter)
    names = list(dict.fromkeys(loop.name for loop in found))
    return sorted(found, key=lambda loop: names.index(loop.name))
