"""Turns a step that numba has compiled into a shared library, which loads with no compiler.

The library is made from numba's optimised code, so the numbers are the same to the bit.
"""

import ctypes
import re
import shutil
import subprocess
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from vd_core.files.output import scratch_folder

# What a step calls of numba's C libraries to report an exception. A step that needs more of them,
# to allocate an array or draw a random number, needs numba to have set those up.
HELPERS = {
    "numba_do_raise": ("numba._helperlib", "do_raise"),
    "numba_gil_ensure": ("numba._helperlib", "gil_ensure"),
    "numba_gil_release": ("numba._helperlib", "gil_release"),
    "numba_runtime_build_excinfo_struct": ("numba._helperlib", "runtime_build_excinfo_struct"),
    "numba_unpickle": ("numba._helperlib", "unpickle"),
    "NRT_Free": ("numba.core.runtime._nrt_python", "Free"),
    "NRT_MemInfo_call_dtor": ("numba.core.runtime._nrt_python", "MemInfo_call_dtor"),
}
# The same of Python's. Any other, as `print` needs, may rest on objects that numba keeps.
_PYTHON = re.compile("Py(Err_|Exc_|Bytes_FromString|Unicode_FromString|_DecRef)")
ENTRY, FINDER = "vd_step", "vd_find"
# Each helper is looked up only when it is called. None takes more than three words.
_PRELUDE = f"typedef void *W; typedef W (*Helper)(W, W, W); Helper (*{FINDER})(const char *);"
_STAND_IN = 'W {0}(W a, W b, W c) {{ return {1}("{0}")(a, b, c); }}'


@ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_char_p)
def _find(symbol: bytes) -> int:
    module, name = HELPERS[symbol.decode()]
    return int(import_module(module).c_helpers[name])


def _is_at_hand(symbol: str) -> bool:
    """Whether it is one of those, or part of the C and maths libraries."""
    if symbol.lstrip("_").startswith("Py"):
        return bool(_PYTHON.match(symbol))
    return symbol in HELPERS or symbol.startswith("llvm.") or hasattr(ctypes.pythonapi, symbol)


@cache
def linker() -> str:
    """Empty if there is none."""
    return next(filter(None, map(shutil.which, ("cc", "gcc", "clang"))), "")


@cache
def _machine() -> Any:
    """numba's own, but for code that may lie at any address."""
    from llvmlite import binding
    from numba.core.registry import cpu_target

    triple, processor, features = cpu_target.target_context.codegen().magic_tuple()
    target = binding.Target.from_triple(triple)
    return target.create_target_machine(processor, features, 3, "pic", "small")


def write_library(compiled: Any, path: Path) -> bool:
    """False if the step needs numba in order to run, or there is no C compiler to link it."""
    module = compiled._library._get_module_for_linking().clone()
    outside = (
        each.name for each in (*module.functions, *module.global_variables) if each.is_declaration
    )
    if compiled._library.has_dynamic_globals or not all(map(_is_at_hand, outside)):
        return False
    module.get_function(compiled.native_name).name = ENTRY
    source = "\n".join([_PRELUDE, *(_STAND_IN.format(name, FINDER) for name in HELPERS)])
    with scratch_folder() as scratch:
        (code := scratch / "step.o").write_bytes(_machine().emit_object(module))
        options = ["-shared", "-fPIC", "-Wl,-Bsymbolic,-z,noexecstack", "-o", str(path)]
        try:
            command = [linker(), *options, str(code), "-x", "c", "-", "-lm"]
            subprocess.run(command, input=source.encode(), capture_output=True, check=True)
        except (OSError, subprocess.CalledProcessError):
            return False
    return True


def load_library(path: Path) -> int:
    """The address of its step. A library stays in memory until the process ends."""
    library = ctypes.CDLL(str(path))
    ctypes.c_void_p.in_dll(library, FINDER).value = ctypes.cast(_find, ctypes.c_void_p).value
    return ctypes.cast(library[ENTRY], ctypes.c_void_p).value or 0
