"""The compiled forms of the few functions that numba cannot translate by itself."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

import vd_core.engine.lanes.calls  # noqa: F401 (registers the compiled forms of the lanes)
from vd_core.engine.lanes import any_of, each_wheel, greatest, one_by_one, summed, where
from vd_core.engine.steps import array_at, call_step
from vd_core.records import MISFIT, check_fits, flat

OVERLOADED = {flat, check_fits, call_step, array_at}
OVERLOADED |= {each_wheel, where, any_of, summed, greatest, one_by_one}


@intrinsic
def _float_pointer(_: Any, record: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(signature.return_type))

    return types.CPointer(types.float64)(record), generate


# Inlined by LLVM: after inlining it itself, numba takes a last write to the view for dead code.
@overload(flat, jit_options={"forceinline": True})
def _flat(record: Any) -> Callable[..., Any]:
    count = record.size // 8

    def view(record: Any) -> Any:
        return numba.carray(_float_pointer(record), count)

    return view


@overload(check_fits, jit_options={"forceinline": True})
def _check_fits(source: Any, target: Any) -> Callable[..., Any]:
    if source.size > target.size:
        raise numba.TypingError(MISFIT)

    def fits(source: Any, target: Any) -> None:
        pass

    return fits


@intrinsic
def _pointer(_: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(types.voidptr))

    return types.voidptr(address), generate


@overload(array_at)
def _array_at(address: Any, shape: Any, dtype: Any) -> Callable[..., Any]:
    def view(address: Any, shape: Any, dtype: Any) -> Any:
        return numba.carray(_pointer(address), shape, dtype)

    return view


@intrinsic
def _call(_: Any, time: Any, addresses: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        code, *records = (builder.extract_value(arguments[1], i) for i in range(5))
        pointer = ir.IntType(8).as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [ir.DoubleType(), *[pointer] * 4])
        pointers = [builder.inttoptr(address, pointer) for address in records]
        builder.call(builder.inttoptr(code, kind.as_pointer()), [arguments[0], *pointers])
        return context.get_dummy_value()

    return types.void(time, addresses), generate


@overload(call_step)
def _call_step(steps: Any, index: Any, time: Any) -> Callable[..., Any]:
    def call(steps: Any, index: Any, time: Any) -> None:
        row = steps[index]
        _call(time, (row[0], row[1], row[2], row[3], row[4]))

    return call
