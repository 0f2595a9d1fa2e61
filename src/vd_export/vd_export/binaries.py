"""Compiles and links an export for one target."""

import re
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from vd_core.ros.guard import FADE_TIME
from vd_export.export import Export
from vd_export.header import header
from vd_export.sources import c_files, render
from vd_export.step_code import object_file
from vd_export.targets import Target, run_tool

# A fused multiply and add would round otherwise than vd does. Messages are read as rows of doubles.
_COMPILE = ("-std=c11", "-O2", "-ffp-contract=off", "-fno-strict-aliasing", "-fPIC")


def write_files(folder: Path, texts: Mapping[str, str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")


def chain_sources(export: Export, fmu: Mapping[str, object] | None = None) -> dict[str, str]:
    """`export.c`, and all that it includes."""
    main = render(
        "chain.c",
        name=export.name,
        chain=export.chain,
        ports=export.ports,
        tables=export.tables,
        symbols=list(export.steps),
        fade_time=FADE_TIME,
        fmu=fmu,
    )
    fixed = c_files("tables.h", "guard.c", "chain.c", "fmi2.h", "fmu.c")
    return fixed | {"export.c": main, "export.h": header(export)}


class Toolchain:
    """Works in a folder of its own with relative names, so that no path ends up in a binary."""

    def __init__(self, target: Target, folder: Path) -> None:
        self.target, self.folder, self._compiler = target, folder, target.compiler()

    def _run(self, *words: str) -> str:
        return run_tool(self.folder, self._compiler, *words)

    def _link(self, output: str, *words: str) -> None:
        own = ("-static-libgcc", "-Wl,--no-insert-timestamp") if self.target.windows else ("-lm",)
        self._run("-s", "-o", output, *words, *own)

    def objects(self, export: Export, sources: Mapping[str, str]) -> list[str]:
        write_files(self.folder, sources)
        self._run(*_COMPILE, "-c", "export.c", "-o", "export.o")
        steps = {f"node_{i}.o": text for i, text in enumerate(export.steps.values())}
        for name, text in steps.items():
            (self.folder / name).write_bytes(object_file(text, self.target.triple))
        return ["export.o", *steps]

    def archive(self, output: str, objects: list[str]) -> None:
        run_tool(self.folder, self._run("-print-prog-name=ar"), "rcsD", output, *objects)

    def shared(self, output: str, objects: list[str], symbols: Iterable[str]) -> None:
        """It shows these symbols alone, so that several exports can be in one process."""
        if self.target.windows:
            write_files(self.folder, {"shown.def": "\n".join(["EXPORTS", *symbols, ""])})
            own = ["shown.def", f"-Wl,--out-implib,{Path(output).stem}.lib"]
        else:
            texts = c_files("old_glibc.c")
            texts["shown"] = f"{{ global: {'; '.join(symbols)}; local: *; }};"
            write_files(self.folder, texts)
            wrapped = re.findall(r"^OLD\((\w+)", texts["old_glibc.c"], re.MULTILINE)
            own = [*_COMPILE, "old_glibc.c", *(f"-Wl,--wrap={name}" for name in wrapped)]
            own.append(f"-Wl,--version-script=shown,-soname,{output},--no-undefined,-Bsymbolic")
        self._link(output, "-shared", *objects, *own)

    def self_test(self, source: Path, library: str) -> None:
        """A shared library is looked for beside the program."""
        beside = [] if self.target.windows else ["-Wl,-rpath,$ORIGIN"]
        self._link(self.target.self_test, *_COMPILE, str(source.absolute()), library, *beside)

    def deliver(self, names: Iterable[str], folder: Path) -> None:
        folder.mkdir(parents=True)
        for name in names:
            shutil.copy(self.folder / name, folder)
