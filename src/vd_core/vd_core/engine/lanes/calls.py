"""Compiled calls on four lanes: of the maths functions, and of any other one wheel at a time."""

import math
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload, register_jitable

from vd_core.engine.lanes import LANES, one_by_one, series
from vd_core.engine.lanes.memory import Records, record_at
from vd_core.engine.lanes.values import FLOATS, INDEX, TRUTHS, Wheels, vector_of

INLINED = {"forceinline": True, "error_model": "numpy"}


def _varies(kind: Any) -> bool:
    """An array that is a field of each wheel's record comes as a tuple of four."""
    return kind == FLOATS or isinstance(kind, Wheels | Records | types.UniTuple)


def _kind_in_lane(kind: Any) -> Any:
    if isinstance(kind, Records):
        return kind.record
    if isinstance(kind, types.UniTuple):
        return kind.dtype
    return types.int64 if isinstance(kind, Wheels) else types.float64 if kind == FLOATS else kind


def _in_lane(context: Any, builder: Any, kind: Any, value: Any, lane: int) -> Any:
    if isinstance(kind, Records):
        return record_at(context, builder, kind, value, lane)
    if isinstance(kind, types.UniTuple):
        return builder.extract_value(value, lane)
    if isinstance(kind, Wheels):
        return context.get_constant(types.int64, kind.order[lane])
    return builder.extract_element(value, INDEX(lane)) if kind == FLOATS else value


@intrinsic
def _call_each(typing: Any, function: Any, arguments: Any) -> Any:
    single = typing.resolve_function_type(function, tuple(map(_kind_in_lane, arguments)), {})

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        call, results = context.get_function(function, single), []
        given = list(zip(arguments, cgutils.unpack_tuple(builder, values[1]), strict=True))
        for lane in range(LANES):
            results.append(call(builder, [_in_lane(context, builder, *g, lane) for g in given]))
        return vector_of(builder, results)

    result: Any = {types.boolean: TRUTHS, types.float64: FLOATS}[single.return_type]
    return result(function, arguments), generate


@overload(one_by_one, jit_options=INLINED)
def _one_by_one(function: Any, *arguments: Any) -> Callable[..., Any]:
    def each(function: Any, *arguments: Any) -> Any:
        return _call_each(function, arguments)

    def once(function: Any, *arguments: Any) -> Any:
        return function(*arguments)

    return each if any(map(_varies, arguments)) else once


def _on_lanes(name: str) -> None:
    @overload(getattr(math, name), jit_options=INLINED, strict=False)
    def choose(x: Any) -> Any:
        return getattr(series, name) if x == FLOATS else None


for _helper in (series.polynomial, series.folded, series.library_exp):
    register_jitable(**INLINED)(_helper)
for _name in ("sin", "cos", "tan", "atan", "exp"):
    _on_lanes(_name)
