"""The lines of a user's step that may keep it from being exported."""

import inspect
import linecache
import re
from collections.abc import Iterator
from contextlib import suppress
from types import FunctionType
from typing import Any

from vd_core.engine.compiler import is_users
from vd_core.engine.machine_code import Step

MOST_LINES, DEEPEST = 3, 8
_KNOWN = re.compile(r"\bprint\(|\.(random|linalg)\.|\.(interp|dot)\(| @ |\bf[\"']")
_VIEWS = ("getattr", "getitem", "static_getitem", "cast", "inplace_binop")


def _expressions(function: FunctionType, arguments: Any) -> Iterator[tuple[Any, Any, Any, Any]]:
    """Each with the type of its value, and for a call with its function and its signature."""
    from numba.core import ir
    from numba.core.compiler import run_frontend
    from numba.core.registry import cpu_target
    from numba.core.typed_passes import type_inference_stage

    code, contexts = run_frontend(function), (cpu_target.typing_context, cpu_target.target_context)
    types, _, calls, _ = type_inference_stage(*contexts, code, arguments, None, raise_errors=False)
    for block in code.blocks.values():
        for statement in block.find_insts(ir.Assign):
            if isinstance(value := statement.value, ir.Expr):
                called = types.get(value.func.name) if value.op == "call" else None
                jitted = getattr(getattr(called, "dispatcher", None), "py_func", None)
                callee = jitted or getattr(called, "typing_key", None)
                yield value, types.get(statement.target.name), callee, calls.get(value)


def _place(function: FunctionType, number: int) -> str:
    file = function.__code__.co_filename
    return f"{file}:{number}: {linecache.getline(file, number).strip():.100}"


def _lines(function: FunctionType, arguments: Any, depth: int = 0) -> Iterator[str]:
    from numba import types

    source, first = inspect.getsourcelines(function)
    for number, line in enumerate(source, first):
        if _KNOWN.search(line.partition("#")[0]):
            yield _place(function, number)
    for value, kind, callee, signature in _expressions(function, arguments):
        plain = isinstance(callee, FunctionType) and not callee.__module__.startswith("num")
        makes = isinstance(kind, types.Array | types.List | types.UnicodeType)
        if plain and is_users(callee) and signature and depth < DEEPEST:
            yield from _lines(callee, signature.args, depth + 1)
        elif makes and not plain and value.op not in _VIEWS:
            yield _place(function, value.loc.line)


def suspects(step: Step) -> str:
    """A hint to put after the cause. It leans on numba's insides, and is empty if they differ."""
    import numba

    found: dict[str, None] = {}
    with suppress(Exception):
        function: Any = step.function
        for line in _lines(function, (numba.float64, *map(numba.from_dtype, step.dtypes))):
            found[line] = None
    return "".join(f"\n  {line}" for line in list(found)[:MOST_LINES])
