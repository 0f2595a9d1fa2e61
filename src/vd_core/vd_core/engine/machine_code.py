"""Keeps each compiled step in the cache as a library, which later processes load without numba.

Importing numba and reading its own cache would double a node's start-up and its memory.
"""

import hashlib
import importlib.util
import os
import platform
import re
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from vd_core.engine import compiler
from vd_core.engine.cache import cache_folder
from vd_core.engine.shared_library import C_SOURCE, linker, load_library, write_library
from vd_core.errors import VdError
from vd_core.files.output import whole_file

_PROCESSOR = re.compile(r"^(?:model name|flags|Features|CPU part)\s*:.*", re.MULTILINE)


class Step(NamedTuple):
    """A function of the time and of records with these types."""

    function: Callable[..., None]
    dtypes: tuple[np.dtype[Any], ...]


@cache
def installed(*packages: str) -> str:
    """Changes whenever the processor, Python or one of the packages does. It imports none."""
    origins = (getattr(importlib.util.find_spec(name), "origin", None) for name in packages)
    sums = [zlib.crc32(file.read_bytes()) for at in origins if at for file in _versions(Path(at))]
    processor = [platform.machine()]
    with suppress(OSError), Path("/proc/cpuinfo").open() as file:
        processor += _PROCESSOR.findall(file.read(8192).partition("\n\n")[0])
    return repr((sys.version, sums, processor))


def _versions(origin: Path) -> list[Path]:
    return [origin, *sorted(origin.parent.glob("*version.py"))]


def _path(fingerprint: str, dtypes: tuple[np.dtype[Any], ...]) -> Path:
    names = {name for name in os.environ if name.startswith("NUMBA_")} - {"NUMBA_DISABLE_JIT"}
    options = sorted((name, os.environ[name]) for name in names)
    key = hashlib.sha256(
        f"{installed('numba', 'llvmlite')}{options}{bool(linker())}{C_SOURCE}{dtypes}".encode()
    )
    return cache_folder() / "steps" / f"{fingerprint}-{key.hexdigest()[:12]}.so"


def _sum_of(code: bytes) -> bytes:
    return zlib.crc32(code).to_bytes(4, "little")


def _load(path: Path) -> int:
    """The system's loader would crash on a file that is cut short, so a checksum ends it."""
    code = path.read_bytes()
    if _sum_of(code[:-4]) != code[-4:]:
        raise OSError("the file is damaged")
    return load_library(path)


def _save(compiled: Any, path: Path) -> None:
    """An empty file stands for a step that only numba's own cache can hold."""
    path.parent.mkdir(exist_ok=True)
    with whole_file(path) as draft:
        code = draft.read_bytes() if write_library(compiled, draft) else b""
        draft.write_bytes(code and code + _sum_of(code))


_loaded: dict[tuple[Step, str], tuple[int, Any]] = {}  # an address, and what keeps it in memory


def _code(step: Step, path: Path) -> tuple[int, Any]:
    """Whatever goes wrong with the library, numba still serves."""
    with suppress(OSError):
        return _load(path), None
    compiled = compiler.compile_step(*step)
    with suppress(OSError, AttributeError, RuntimeError, VdError):
        if not path.exists() or path.stat().st_size:
            _save(compiled, path)
        return _load(path), None
    return compiled.address, compiled


def is_compiled(step: Step) -> bool:
    fingerprint = compiler.fingerprint_of(step.function)
    with suppress(OSError):
        return (step, fingerprint) in _loaded or _path(fingerprint, step.dtypes).exists()
    return False


def step_address(step: Callable[..., None], dtypes: tuple[np.dtype[Any], ...]) -> int:
    """Of a C function of the time and one pointer for each record."""
    key = Step(step, dtypes), compiler.fingerprint_of(step)
    if key not in _loaded:
        _loaded[key] = _code(key[0], _path(key[1], dtypes))
    return _loaded[key][0]
