"""An export as a C library: a header, and static and shared libraries for each target."""

from collections.abc import Sequence
from pathlib import Path

from vd_core.files.output import scratch_folder
from vd_export.binaries import Toolchain, chain_sources, write_files
from vd_export.export import Export
from vd_export.self_test import run_self_test, self_test_files
from vd_export.sources import render
from vd_export.targets import Target

FUNCTIONS = ("init", "reset", "step")


def _build(export: Export, sources: dict[str, str], tools: Toolchain, folder: Path) -> None:
    name, target = export.name, tools.target
    static = f"lib{name}.a"
    shared = [f"{name}.dll", f"{name}.lib"] if target.windows else [f"lib{name}.so"]
    objects = tools.objects(export, sources)
    tools.archive(static, objects)
    tools.shared(shared[0], objects, (f"{name}_{function}" for function in FUNCTIONS))
    tools.self_test(folder / "self_test" / "self_test.c", static)
    tools.deliver([static, *shared, target.self_test], folder / target.name)


def write_library(export: Export, targets: Sequence[Target], folder: Path) -> dict[str, str]:
    """Fill a folder. Returns the outcome of each target's self-test."""
    sources = chain_sources(export)
    readme = render("README.md", **export.facts, targets=targets, guid="")
    write_files(
        folder,
        {
            f"{export.name}.h": sources["export.h"],
            "README.md": readme,
            "scenario.yaml": export.settings,
        },
    )
    write_files(folder / "self_test", self_test_files(export))
    for target in targets:
        with scratch_folder() as scratch:
            _build(export, sources, Toolchain(target, scratch), folder)
    return {target.name: run_self_test(target, folder / target.name) for target in targets}
