"""The systems for which an export can be built, and the tools that build for them."""

import platform
import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from vd_core.engine.shared_library import linker
from vd_core.errors import InputError, RunError, suggest

TOOL_TIMEOUT = 600  # s


@dataclass(frozen=True)
class Target:
    name: str
    triple: str  # LLVM's
    cross_compiler: str
    packages: str  # Debian's and Ubuntu's, which hold that compiler
    fmu_folder: str

    @property
    def windows(self) -> bool:
        return self.name.startswith("windows")

    @property
    def native(self) -> bool:
        return self.name == f"{platform.system()}-{platform.machine()}".lower()

    @property
    def shared_suffix(self) -> str:
        return ".dll" if self.windows else ".so"

    @property
    def self_test(self) -> str:
        return "self_test.exe" if self.windows else "self_test"

    def compiler(self) -> str:
        if found := linker() if self.native else shutil.which(self.cross_compiler):
            return found
        tool, packages = self.cross_compiler, self.packages
        if self.native:
            tool, packages = "a C compiler (cc, gcc or clang)", "gcc libc6-dev"
        raise InputError(
            f"building for {self.name} needs {tool}, which is not on the PATH; "
            f"on Debian or Ubuntu, run: sudo apt install {packages}"
        )


TARGETS = {
    target.name: target
    for target in (
        Target(
            "linux-x86_64",
            "x86_64-unknown-linux-gnu",
            "x86_64-linux-gnu-gcc",
            "gcc-x86-64-linux-gnu libc6-dev-amd64-cross",
            "linux64",
        ),
        Target(
            "linux-aarch64",
            "aarch64-unknown-linux-gnu",
            "aarch64-linux-gnu-gcc",
            "gcc-aarch64-linux-gnu libc6-dev-arm64-cross",
            "aarch64-linux",
        ),
        Target(
            "windows-x86_64",
            "x86_64-w64-windows-gnu",
            "x86_64-w64-mingw32-gcc",
            "gcc-mingw-w64-x86-64",
            "win64",
        ),
    )
}


def _spelling(name: str) -> str:
    return (
        name.strip()
        .lower()
        .replace("-", "_")
        .replace("amd64", "x86_64")
        .replace("arm64", "aarch64")
    )


def choose_targets(words: Sequence[str]) -> list[Target]:
    """Those that are named, or else this computer. Each one's compiler is known to be there."""
    names = [name for word in words for name in word.split(",")]
    wanted = set(map(_spelling, names))
    for name in names:
        if _spelling(name) not in ("all", *map(_spelling, TARGETS)):
            raise InputError(
                f"--target: '{name:.80}' is no target; {suggest(name, [*TARGETS, 'all'])}"
            )
    chosen = [
        target
        for target in TARGETS.values()
        if ({"all", _spelling(target.name)} & wanted if wanted else target.native)
    ]
    if not chosen:
        raise InputError(f"--target: this computer is not a target; {suggest('', TARGETS)}")
    for target in chosen:
        target.compiler()
    return chosen


def run_tool(folder: Path, *words: str) -> str:
    """Run a program in a folder, and return what it printed."""
    tool = Path(words[0]).name
    try:
        done = subprocess.run(
            words,
            cwd=folder,
            capture_output=True,
            text=True,
            errors="replace",
            stdin=subprocess.DEVNULL,
            timeout=TOOL_TIMEOUT,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise RunError(f"{tool} could not be run: {error}") from None
    if done.returncode:
        said = (done.stdout + done.stderr).strip()
        raise RunError(f"{tool} failed with status {done.returncode}:\n{said:.2000}")
    return done.stdout.strip()
