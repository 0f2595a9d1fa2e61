"""Whole commands, as a user waits for them."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from vd_runner.scenario import load_scenario
from vd_studies.bench.figure import Cost, Figure, cost_of

CASES = 1000


def _cost_into(out: Path, *words: object) -> Cost:
    try:
        return cost_of(*words, "--out", out)
    finally:
        shutil.rmtree(out, ignore_errors=True)


def start_up(scratch: Path) -> Iterator[Figure]:
    bare, listing = (min(cost_of(word).seconds for _ in range(3)) for word in ("--help", "list"))
    baseline = f"`vd --help` {bare:.2f} s"
    yield Figure("`vd list`", f"{listing:.2f} s", baseline, "0.5 s", listing <= 0.5)
    words = ("run", "braking_step_240", "--direct")
    run = min(_cost_into(scratch / "run", *words).seconds for _ in range(3))
    yield Figure(
        "A 10 s direct run, with bag and report", f"{run:.1f} s", baseline, "5 s", run <= 5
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


def sweep(scratch: Path) -> Iterator[Figure]:
    words = ("sweep", "braking_step_240", "--vary", f"chassis.initial_speed=30:66:{CASES}")
    two, one = (_cost_into(scratch / "run", *words, "--jobs", jobs).seconds for jobs in (2, 1))
    baseline = f"one core {one:.1f} s"
    yield Figure(f"{CASES} cases of 10 s, two cores", f"{two:.1f} s", baseline, "30 s", two <= 30)
    yield Figure("Its gain from the second core", f"{one / two:.2f}", "1", "1.7", one / two >= 1.7)
