"""Tuning a detuned car, as a user waits for it."""

import json
from collections.abc import Iterator
from pathlib import Path

from vd_studies.bench.figure import Figure, cost_of

TARGET = 120  # s
SCENARIOS = ("full_stop", "split_braking", "step_steer")
DETUNED = ("vehicle=hatch", "traction_limiter.slip_limit=0.03", "chassis_lq.target_gain=1.8")
RANGES = ("traction_limiter.slip_limit=0.02:0.5", "chassis_lq.target_gain=0.5:2")


def figures(scratch: Path) -> Iterator[Figure]:
    out, sets = scratch / "tune", [word for text in DETUNED for word in ("--set", text)]
    cost = cost_of("tune", *SCENARIOS, *sets, "--vary", *RANGES, "--jobs", 2, "--out", out)
    result = json.loads((out / "metrics.json").read_text())
    own, held = result["tuned_on"], result["held_out"]
    yield Figure(
        "Tuning a detuned hatch until it passes, two cores",
        f"{cost.seconds:.1f} s",
        f"detuned, {own['passed_before']} of {own['cases']} cases pass",
        f"{TARGET} s",
        result["verdict"] == "pass" and cost.seconds <= TARGET,
    )
    yield Figure(
        "Its held-out cases that pass",
        f"{held['passed_after']} of {held['cases']}",
        f"detuned {held['passed_before']}",
        "all",
        held["passed_after"] == held["cases"],
    )
