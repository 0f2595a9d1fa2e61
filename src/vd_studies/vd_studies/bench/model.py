"""The closed loop of chassis and LQ, against CommonRoad's multi-body model."""

import json
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from vd_core.errors import InputError
from vd_runner.direct import DirectRun, run_direct
from vd_runner.scenario import load_scenario
from vd_studies.bench.figure import Figure

SCENARIO, REPEATS = "braking_step_120", 5
STEP, FINE_STEP = 0.001, 0.0001  # s; the baseline's, and that of the run that counts as exact
COMPARED = ("yaw_rate", "ay", "roll", "pitch")


def commonroad(duration: float = 2.0) -> float:
    """Multiples of real time, with classical Runge-Kutta steps in a steady turn."""
    try:
        from vehiclemodels.init_mb import init_mb
        from vehiclemodels.parameters_vehicle2 import parameters_vehicle2
        from vehiclemodels.vehicle_dynamics_mb import vehicle_dynamics_mb
    except ImportError:
        raise InputError("the baseline needs CommonRoad: install vd's 'bench' extra") from None
    car = parameters_vehicle2()

    def rates(x: np.ndarray) -> np.ndarray:
        return np.array(vehicle_dynamics_mb(x.tolist(), [0, 0], car))

    x, began = np.array(init_mb([0, 0, 0.02, 22, 0, 0, 0], car), float), time.perf_counter()
    for _ in range(round(duration / STEP)):
        a = rates(x)
        b = rates(x + STEP / 2 * a)
        c = rates(x + STEP / 2 * b)
        x = x + STEP / 6 * (a + 2 * b + 2 * c + rates(x + STEP * c))
    return duration / (time.perf_counter() - began)


def _ours(overrides: list[str], duration: float = 100.0) -> float:
    run = DirectRun(load_scenario(SCENARIO, [*overrides, f"duration={duration}"]))
    began = time.perf_counter()
    for _ in run:
        pass
    return duration / (time.perf_counter() - began)


def _error(overrides: list[str]) -> float:
    """The greatest difference from a run at the fine step, in per cent of each signal's peak."""
    coarse, fine = (
        run_direct(load_scenario(SCENARIO, [*overrides, *step])).run.signals
        for step in ([], [f"chassis.step={FINE_STEP}"])
    )
    names = [f"state/chassis.{field}" for field in COMPARED]
    return max(100 * (coarse[name] - fine[name]).peak / fine[name].peak for name in names)


def figures(tir: Path | None) -> Iterator[Figure]:
    peer = max(commonroad() for _ in range(REPEATS))
    tyres: dict[str, list[str]] = {"brush": []}
    tyres |= {"Magic Formula": fitted(tir)} if tir else {}
    for name, overrides in tyres.items():
        speed, error = max(_ours(overrides) for _ in range(REPEATS)), _error(overrides)
        value = f"{speed:.0f} times real time, {speed / peer:.0f} times the baseline"
        target = () if overrides else ("150 times the baseline", speed >= 150 * peer)
        yield Figure(f"Closed loop, {name}", value, f"CommonRoad {peer:.1f}", *target)
        yield Figure(f"Its error, {name}", f"{error:.2g} %", "0.1 ms step", "0.1 %", error <= 0.1)


def fitted(tir: Path) -> list[str]:
    """The overrides that put a Magic Formula tyre on both axles."""
    return [f"vehicle.{axle}.tyre.tir={json.dumps(str(tir))}" for axle in ("front", "rear")]
