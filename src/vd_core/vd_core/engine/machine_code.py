"""Keeps a compiled step as an object file, which later processes load without numba.

Importing numba and reading its cache is almost half of a node's start-up. The object file is the
very one that numba made, so the numbers are the same to the bit.
"""

import ctypes
import hashlib
import importlib.util
import json
import os
import re
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any

import numpy as np

from vd_core.engine import compiler
from vd_core.errors import VdError
from vd_core.files.output import whole_file

# What a step calls of numba's C libraries to report an exception. A step that needs more of them,
# to allocate an array or draw a random number, needs numba to have set those up.
HELPERS = {
    "numba._helperlib": {
        "numba_do_raise": "do_raise",
        "numba_gil_ensure": "gil_ensure",
        "numba_gil_release": "gil_release",
        "numba_runtime_build_excinfo_struct": "runtime_build_excinfo_struct",
        "numba_unpickle": "unpickle",
    },
    "numba.core.runtime._nrt_python": {
        "NRT_Free": "Free",
        "NRT_MemInfo_call_dtor": "MemInfo_call_dtor",
    },
}
# The same of Python's. Any other, as `print` needs, may rest on objects that numba keeps.
_PYTHON = re.compile("Py(Err_|Exc_|Bytes_FromString|Unicode_FromString|_DecRef)")
_OUTSIDE = re.compile(r'^(?:declare [^@]*@"?([^"(]+)|@"?([^" ]+)"? = external )', re.MULTILINE)


@cache
def _file_of(module: str) -> Path:
    """Of one of numba's C libraries, found without importing numba."""
    package, *parts = module.split(".")
    origin = getattr(importlib.util.find_spec(package), "origin", "")
    return Path(origin).parent.joinpath(*parts).with_suffix(EXTENSION_SUFFIXES[0])


@cache
def _installation() -> str:
    """All that the code depends on, apart from the step itself."""
    from llvmlite import __version__, binding

    library = _file_of("numba._helperlib").stat()
    options = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    processor = binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    return repr((sys.version, __version__, library.st_size, library.st_mtime, options, processor))


@cache
def _helpers() -> dict[str, int]:
    addresses: dict[str, int] = {}
    for name, wanted in HELPERS.items():
        if not (module := sys.modules.get(name)):
            spec: Any = importlib.util.spec_from_file_location(name, _file_of(name))
            module = importlib.util.module_from_spec(spec)
            sys.modules.pop(name, None)  # or numba would take its package for half imported
        addresses |= {symbol: module.c_helpers[key] for symbol, key in wanted.items()}
    return addresses


def _address_of(symbol: str) -> int:
    """Raises AttributeError unless it is one of those, or part of the C and maths libraries."""
    if symbol in _helpers():
        return _helpers()[symbol]
    if symbol.lstrip("_").startswith("Py") and not _PYTHON.match(symbol):
        raise AttributeError(symbol)
    return ctypes.cast(getattr(ctypes.pythonapi, symbol), ctypes.c_void_p).value or 0


def _save(compiled: Any, path: Path) -> None:
    """Only straight after compiling does numba still hold the object file."""
    library = compiled._library
    found = (call or value for call, value in _OUTSIDE.findall(compiled.inspect_llvm()))
    symbols = sorted(name for name in found if not name.startswith("llvm."))
    if not library.has_dynamic_globals and all(map(_address_of, symbols)):
        code = library.serialize_using_object_code()[2][0]
        header = {"entry": compiled.native_name, "symbols": symbols, "sum": zlib.crc32(code)}
        path.parent.mkdir(exist_ok=True)
        with whole_file(path) as draft:
            draft.write_bytes(json.dumps(header).encode() + b"\n" + code)


def _load(path: Path) -> tuple[int, Any]:
    from llvmlite import binding

    line, _, code = path.read_bytes().partition(b"\n")
    if (header := json.loads(line))["sum"] != zlib.crc32(code):
        raise ValueError("the file is damaged")
    for symbol in header["symbols"]:
        binding.add_symbol(symbol, _address_of(symbol))
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    machine = binding.Target.from_default_triple().create_target_machine(jit=True)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine.get_function_address(header["entry"]), engine


@cache
def _code(step: Any, fingerprint: str, dtypes: tuple[np.dtype[Any], ...]) -> tuple[int, Any]:
    """With what keeps it in memory. Whatever goes wrong with the shortcut, numba still serves."""
    path = None
    with suppress(OSError, ValueError, KeyError, AttributeError, RuntimeError, ImportError):
        key = hashlib.sha256(f"{_installation()}{dtypes}".encode()).hexdigest()[:12]
        return _load(path := compiler.cache_folder() / "steps" / f"{fingerprint}-{key}.o")
    compiled = compiler.compile_step(step, dtypes)
    with suppress(OSError, KeyError, AttributeError, RuntimeError, ImportError, VdError):
        if path and not compiled.cache_hits:
            _save(compiled, path)
    return compiled.address, compiled


def step_address(step: Callable[..., None], dtypes: tuple[np.dtype[Any], ...]) -> int:
    """Of a C function of the time and one pointer for each record."""
    return _code(step, compiler.fingerprint_of(step), dtypes)[0]
