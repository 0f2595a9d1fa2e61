"""Compiles a step function, and every plain function that it calls, with numba.

numba's cache notices edits only to the file of the outermost function. So each function is cached
in a folder named after a fingerprint of all the code and constants that it can reach.
"""

import hashlib
import importlib.util
import os
import shutil
import traceback
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar

import numpy as np

from vd_core.engine.cache import cache_folder, can_keep, turn_at
from vd_core.engine.stopping import keeping_ctrl_c
from vd_core.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])
_BUILT_IN = [Path(__file__).with_name("intrinsics.py"), *Path(__file__).parent.glob("lanes/*.py")]
_INTRINSICS = b"".join(path.read_bytes() for path in sorted(_BUILT_IN))
_SUITE = ("vd_core", "vd_plant", "vd_control", "vd_hardware", "vd_runner", "vd_studies")
_registered: dict[FunctionType, str] = {}  # each with its fingerprint at the time
_apart: set[Callable[..., Any]] = set()


def not_inlined(function: Function) -> Function:
    """For a long function with several callers: one copy of it stays in the processor's cache."""
    _apart.add(function)
    return function


def is_users(function: Callable[..., Any]) -> bool:
    """Its indexes are checked, so that one out of range is an exception and spoils no memory."""
    return (function.__module__ or "").partition(".")[0] not in _SUITE


@cache
def _has_numba() -> bool:
    return importlib.util.find_spec("numba") is not None


def enabled() -> bool:
    """False where numba is absent or NUMBA_DISABLE_JIT=1 asks for plain Python."""
    switched_off = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")
    return not switched_off and _has_numba()


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


@cache
def _text_of(root: CodeType) -> tuple[list[str], bytes]:
    """The names that a function uses, and its code and literals."""
    names: list[str] = []
    text = b""
    for code in _codes(root):
        constants = [value for value in code.co_consts if not isinstance(value, CodeType)]
        names += code.co_names
        text += code.co_code + repr((code.co_names, constants)).encode()
    return names, text


def _offers(module: ModuleType, name: str) -> bool:
    """The suite's own modules find some of their names only when asked for them."""
    return hasattr(module, name) if module.__name__.startswith("vd_") else name in vars(module)


def _named_by(function: FunctionType) -> list[Any]:
    """The globals, attributes of global modules, and closed-over values that a function names."""
    names, scope = _text_of(function.__code__)[0], function.__globals__
    values = [scope[name] for name in names if name in scope]
    modules = [value for value in values if isinstance(value, ModuleType)]
    values += [getattr(m, name) for m in modules for name in names if _offers(m, name)]
    return values + [cell.cell_contents for cell in function.__closure__ or ()]


def reach(root: Any) -> tuple[list[FunctionType], str]:
    """Every Python function that `root` can call, itself first, and their joint fingerprint."""
    functions, digest = [root], hashlib.sha256(_INTRINSICS)
    for function in functions:
        digest.update(
            repr((function.__defaults__, function in _apart, is_users(function))).encode()
        )
        digest.update(_text_of(function.__code__)[1])
        for value in _named_by(function):
            value = getattr(value, "py_func", value)
            if isinstance(value, FunctionType):
                if value not in functions and not value.__module__.startswith(("numpy", "numba")):
                    functions.append(value)
            elif isinstance(value, np.ndarray):
                digest.update(value.tobytes())
            elif isinstance(value, int | float | tuple | str | np.generic | np.dtype):
                digest.update(repr(value).encode())
    return functions, digest.hexdigest()[:20]


def fingerprint_of(root: Any) -> str:
    return reach(root)[1]


def assume_fixed_code() -> None:
    """For a process of many short runs, in which nobody edits: looking takes 3 ms for each run."""
    global fingerprint_of
    fingerprint_of = cache(fingerprint_of)


def _register(callee: FunctionType) -> None:
    """Let compiled code call a plain function, as it is now."""
    from numba.core.registry import cpu_target
    from numba.extending import register_jitable

    fingerprint = fingerprint_of(callee)
    if callee not in _registered:
        inlined = callee not in _apart
        options = {"error_model": "numpy", "boundscheck": is_users(callee)}
        register_jitable(forceinline=inlined, no_cfunc_wrapper=True, **options)(callee)
    elif _registered[callee] != fingerprint:  # numba has no public way to forget a compiled form
        cpu_target.typing_context.refresh()
        for template in cpu_target.typing_context.resolve_value_type(callee).templates:
            template._impl_cache.clear()
    _registered[callee] = fingerprint


def _check_indexes_of_jitted(caller: FunctionType) -> None:
    """A helper that has numba's own decorator is checked too, unless that says otherwise."""
    for helper in _named_by(caller):
        if hasattr(helper, "py_func") and helper.targetoptions.get("boundscheck") is None:
            helper.targetoptions["boundscheck"] = True
            helper.recompile()


def _past_damage(make: Callable[[], Any], folder: Path) -> Any:
    """A damaged file of numba's cache can fail in any way as it is read."""
    try:
        return make()
    except Exception as error:
        if all(each.name != "load_overload" for each in traceback.extract_tb(error.__traceback__)):
            raise
    shutil.rmtree(folder, ignore_errors=True)
    return make()


@cache
def _compile(function: Any, fingerprint: str, decorator: str, signature: Any) -> Any:
    """Once for each fingerprint, since a notebook changes helpers and constants between runs."""
    import numba

    from vd_core.engine import c_function, intrinsics

    functions = reach(function)[0]
    for callee in set(functions[1:]) - intrinsics.OVERLOADED:
        _register(callee)
    for caller in filter(is_users, functions):
        _check_indexes_of_jitted(caller)
    layout = hashlib.sha256(str(signature).encode()).hexdigest()[:8]
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder := cache_folder() / "numba" / f"{fingerprint}-{layout}")
    maker = c_function.cfunc if decorator == "cfunc" else numba.njit

    def make() -> Any:
        # Where numba cannot write to the folder, it would cache the function beside its source.
        kept = Path(function.__code__.co_filename).is_file() and can_keep(folder)
        decorate = maker(signature, cache=kept, error_model="numpy", boundscheck=is_users(function))
        shared = kept and not any(folder.glob("*/*.nbc"))
        with turn_at(folder / "lock") if shared else nullcontext(), keeping_ctrl_c():
            return decorate(function)

    try:
        return _past_damage(make, folder)
    except numba.core.errors.NumbaError as error:
        raise InputError(
            f"{function.__module__}.{function.__name__} cannot be compiled. Set "
            f"NUMBA_DISABLE_JIT=1 to run it as plain Python. numba says:\n{error}"
        ) from None
    except KeyError as error:
        if traceback.extract_tb(error.__traceback__)[-1].name != "typeof":
            raise
        raise InputError(
            f"{function.__module__}.{function.__name__} uses a field {error} that its message or "
            "record does not have; check the spelling, and that an array is declared with its Shape"
        ) from None
    finally:
        numba.config.CACHE_DIR = before


@cache
def _step_signature(dtypes: tuple[np.dtype[Any], ...]) -> Any:
    import numba

    return numba.void(numba.float64, *map(numba.from_dtype, dtypes))


def compile_step(step: Callable[..., None], dtypes: tuple[np.dtype[Any], ...]) -> Any:
    """A C function of the time and one pointer for each record. Every runner calls this one."""
    return _compile(step, fingerprint_of(step), "cfunc", _step_signature(dtypes))


def compile_like(function: Callable[..., Any], *example: Any) -> Any:
    """Compile a function for arguments of the same types as the example's."""
    import numba

    return _compile(function, fingerprint_of(function), "njit", tuple(map(numba.typeof, example)))
