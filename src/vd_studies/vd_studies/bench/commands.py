"""Whole commands, as a user waits for them."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from vd_runner.scenario import load_scenario
from vd_studies.bench import model
from vd_studies.bench.figure import Cost, Figure, cost_of

CASES, REPEATS = 1000, 3
SHORT, LONG = 10, 3600  # s


def _cost_into(out: Path, *words: object) -> Cost:
    try:
        return cost_of(*words, "--out", out)
    finally:
        shutil.rmtree(out, ignore_errors=True)


def start_up(scratch: Path) -> Iterator[Figure]:
    bare, listing = (
        min(cost_of(word).seconds for _ in range(REPEATS)) for word in ("--help", "list")
    )
    baseline = f"`vd --help` {bare:.2f} s"
    yield Figure("`vd list`", f"{listing:.2f} s", baseline, "0.5 s", listing <= 0.5)
    words = ("run", "braking_step_240", "--direct")
    run = min(_cost_into(scratch / "run", *words).seconds for _ in range(REPEATS))
    yield Figure(
        "A 10 s direct run, with bag and report", f"{run:.1f} s", baseline, "5 s", run <= 5
    )


def _without_start_up(scratch: Path, overrides: list[str]) -> float:
    """In multiples of real time, from how much longer a long run takes than a short one."""
    words = ("run", "braking_step_120", "--direct", "--no-record")
    sets = [word for override in overrides for word in ("--set", override)]

    def seconds(duration: int) -> float:
        return _cost_into(scratch / "run", *words, *sets, "--set", f"duration={duration}").seconds

    short, long = np.min([(seconds(SHORT), seconds(LONG)) for _ in range(REPEATS)], axis=0)
    return float((LONG - SHORT) / (long - short))


def whole_run(scratch: Path, tir: Path | None) -> Iterator[Figure]:
    peer = max(model.commonroad() for _ in range(model.REPEATS))
    tyres = [
        ("brush", list[str](), 150),
        *([("Magic Formula", model.fitted(tir), 60)] if tir else []),
    ]
    for name, overrides, least in tyres:
        speed = _without_start_up(scratch, overrides)
        yield Figure(
            f"`vd run --direct --no-record` less its start-up, {name}",
            f"{speed:.0f} times real time, {speed / peer:.0f} times the baseline",
            f"CommonRoad {peer:.1f}",
            f"{least} times the baseline",
            speed >= least * peer,
        )


def cycle(scratch: Path, path: Path | None) -> Iterator[Figure]:
    given = load_scenario("drive_cycle", [f"driver.cycle={path}"] if path else [])
    points, length = (
        np.array(given.settings["nodes"]["driver"]["cycle"]),
        given.graph.duration / 1e9,
    )
    _cost_into(scratch / "run", "run", "drive_cycle", "--direct", "--set", "duration=1")
    costs = []
    for laps in (1, 10):
        rows = np.vstack(
            [points[:1], *(points[1:] + np.array([lap * length, 0]) for lap in range(laps))]
        )
        np.savetxt(
            scratch / "cycle.csv", rows, "%.12g", ",", header="time (s),speed (m/s)", comments=""
        )
        cycle_ = f"driver.cycle={scratch / 'cycle.csv'}"
        costs.append(_cost_into(scratch / "run", "run", "drive_cycle", "--direct", "--set", cycle_))
    once, tenfold = costs
    yield Figure(
        "Drive cycle, with bag, baseline run and report",
        f"{once.seconds:.1f} s",
        f"real time {length:.0f} s",
        "1/100 of it",
        once.seconds < length / 100,
    )
    yield Figure(
        "Memory of ten such cycles",
        f"{tenfold.megabytes:.0f} MiB",
        f"one cycle {once.megabytes:.0f} MiB",
        "no more",
        tenfold.megabytes <= once.megabytes,
    )


def _sweep_row(name: str, two: float, one: float) -> Figure:
    return Figure(name, f"{two:.1f} s", f"one core {one:.1f} s", "12 s", two < 12)


def sweep(scratch: Path) -> Iterator[Figure]:
    def seconds(values: str) -> list[float]:
        words = ("sweep", "braking_step_240", "--vary", f"{values}:{CASES}")
        return [_cost_into(scratch / "run", *words, "--jobs", jobs).seconds for jobs in (2, 1)]

    _cost_into(scratch / "run", "run", "braking_step_240", "--direct", "--no-record")  # compiles
    two, one = seconds("chassis.initial_speed=30:66")
    yield _sweep_row(f"{CASES} cases of 10 s, two cores", two, one)
    yield Figure("Its gain from the second core", f"{one / two:.2f}", "1", "1.7", one / two >= 1.7)
    yield _sweep_row("The same over the plant's mass", *seconds("plant_vehicle.mass=1000:1400"))
