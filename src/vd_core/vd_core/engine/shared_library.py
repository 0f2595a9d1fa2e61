"""Turns a step that numba has compiled into a shared library, which loads with no compiler.

The library is made from numba's optimised code, so the numbers are the same to the bit.
"""

import ctypes
import pickle
import re
import shutil
import subprocess
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from vd_core.files.output import scratch_folder

# What numba's wrapper of a step refers to, but calls only for an exception whose arguments are
# worked out as it runs. A step that needs more of numba's C libraries, to allocate an array or draw
# a random number, needs numba to have set those up.
HELPERS = {
    "numba_runtime_build_excinfo_struct": ("numba._helperlib", "runtime_build_excinfo_struct"),
    "NRT_Free": ("numba.core.runtime._nrt_python", "Free"),
    "NRT_MemInfo_call_dtor": ("numba.core.runtime._nrt_python", "MemInfo_call_dtor"),
}
# The same of Python's. Any other, as `print` needs, may rest on objects that numba keeps.
_PYTHON = re.compile("Py(Err_|Exc_|Bytes_FromString|Unicode_FromString|_DecRef)")
ENTRY = "vd_step"
# The helpers that report any other exception are the library's own, since importing numba for them
# would stall a real-time process. The rest are looked up when called; none takes over three words.
_OWN_HELPERS = """
typedef void *W;
typedef W (*Helper)(W, W, W);
Helper (*vd_find)(const char *);
W vd_loads, vd_raise;
W PyObject_CallFunction(W, const char *, ...), PyBytes_FromStringAndSize(W, long);
int PyGILState_Ensure(void);
void PyGILState_Release(int);
void numba_gil_ensure(int *state) { *state = PyGILState_Ensure(); }
void numba_gil_release(int *state) { PyGILState_Release(*state); }
W numba_unpickle(W data, int size, W hash) {
    return PyObject_CallFunction(vd_loads, "(N)", PyBytes_FromStringAndSize(data, size));
}
int numba_do_raise(W packed) { return !!PyObject_CallFunction(vd_raise, "(N)", packed); }
"""
_STAND_IN = 'W {0}(W a, W b, W c) {{ return vd_find("{0}")(a, b, c); }}'
C_SOURCE = "\n".join([_OWN_HELPERS, *map(_STAND_IN.format, HELPERS)])
_DEFINED = {*re.findall(r"numba_\w+", _OWN_HELPERS), *HELPERS}


@ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_char_p)
def _find(symbol: bytes) -> int:
    module, name = HELPERS[symbol.decode()]
    return int(import_module(module).c_helpers[name])


def _raise(packed: tuple[Any, Any, object]) -> None:
    """numba packs a class, its arguments or None, and a place in the source."""
    kind, arguments, _ = packed
    if kind is None:
        raise RuntimeError("No active exception to reraise")
    raise kind(*arguments) if arguments else kind


def _is_at_hand(symbol: str) -> bool:
    """Whether it is one of those, or part of the C and maths libraries."""
    if symbol.lstrip("_").startswith("Py"):
        return bool(_PYTHON.match(symbol))
    return symbol in _DEFINED or symbol.startswith("llvm.") or hasattr(ctypes.pythonapi, symbol)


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
    with scratch_folder() as scratch:
        (code := scratch / "step.o").write_bytes(_machine().emit_object(module))
        options = ["-shared", "-fPIC", "-Wl,-Bsymbolic,-z,noexecstack", "-o", str(path)]
        try:
            command = [linker(), *options, str(code), "-x", "c", "-", "-lm"]
            subprocess.run(command, input=C_SOURCE.encode(), capture_output=True, check=True)
        except (OSError, subprocess.CalledProcessError):
            return False
    return True


def load_library(path: Path) -> int:
    """The address of its step. A library stays in memory until the process ends."""
    library = ctypes.CDLL(str(path))
    ctypes.c_void_p.in_dll(library, "vd_find").value = ctypes.cast(_find, ctypes.c_void_p).value
    for name, function in (("vd_loads", pickle.loads), ("vd_raise", _raise)):
        slot: Any = ctypes.py_object.in_dll(library, name)
        slot.value = function
    return ctypes.cast(library[ENTRY], ctypes.c_void_p).value or 0
