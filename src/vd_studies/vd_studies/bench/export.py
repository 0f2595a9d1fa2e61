"""What each node costs as a C library: the time of a step, its code and its instance."""

import re
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from vd_export.export import prepare
from vd_export.library import write_library
from vd_export.selection import select
from vd_export.self_test import run_self_test
from vd_export.targets import choose_targets, run_tool
from vd_studies.bench.figure import Figure

CONTROLLERS = ("speed_pattern", "chassis_lq", "afs", "traction_limiter")
CHAINS = {name: [name] for name in (*CONTROLLERS, "estimator", "chassis")}
CHAINS["the four controllers"] = list(CONTROLLERS)
REPEATS = 15


def _figure(name: str, nodes: list[str], folder: Path) -> Figure:
    (target,) = choose_targets([])
    export = prepare(*select(nodes, ["vehicle=compact"]))
    write_library(export, [target], folder)
    verdicts = (run_self_test(target, folder / target.name) for _ in range(REPEATS))
    step = median(float(re.findall(r"(\S+) microseconds", said)[0]) for said in verdicts)
    sizes = run_tool(folder / target.name, "size", "--totals", f"lib{export.name}.a")
    code = int(sizes.splitlines()[-1].split()[0])
    return Figure(
        f"C library of {name}",
        f"{step:.2g} µs a step, {code / 1000:,.0f} kB of code and constants, "
        f"{export.instance_size / 1000:,.0f} kB an instance",
        f"a period of {export.period * 1000:g} ms",
    )


def figures(scratch: Path) -> Iterator[Figure]:
    for index, (name, nodes) in enumerate(CHAINS.items()):
        yield _figure(name, nodes, scratch / f"export_{index}")
