"""The compiler's types for values with a lane for each wheel, and their arithmetic.

Each lane gets exactly the IEEE operations that a plain number would, on any processor.
"""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, lower_cast, models, register_model, type_callable

from vd_core.engine.lanes import LANES, any_of, each_wheel, greatest, summed

VECTOR, BITS = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.IntType(1), LANES)
INDEX = ir.IntType(32)


class Lanes(types.Type):  # type: ignore[misc]
    """A float for each wheel. A plain number stands for the same at all of them."""

    def unify(self, _: Any, other: Any) -> Any:
        return self if isinstance(other, types.Number) else None


class Mask(types.Type):  # type: ignore[misc]
    """A truth for each wheel."""


class Wheels(types.Type):  # type: ignore[misc]
    """An index for each wheel, which is known when compiling."""

    def __init__(self, order: tuple[int, ...]) -> None:
        self.order = order
        super().__init__(f"Wheels{order}")


FLOATS, TRUTHS, ALL = Lanes("Lanes"), Mask("Mask"), Wheels(tuple(range(LANES)))
register_model(Lanes)(partial(models.PrimitiveModel, be_type=VECTOR))
register_model(Mask)(partial(models.PrimitiveModel, be_type=BITS))
register_model(Wheels)(models.OpaqueModel)


def compiled_as(function: Any, typer: Callable[..., Any], *patterns: tuple[Any, ...]) -> Any:
    """Decorates what generates the code of a function. `typer` gives the type of its result."""
    type_callable(function)(lambda _: typer)

    def register(generate: Any) -> Any:
        for pattern in patterns:
            lower_builtin(function, *pattern)(generate)
        return generate

    return register


def vector_of(builder: Any, items: list[Any]) -> Any:
    vector = ir.VectorType(items[0].type, LANES)(ir.Undefined)
    for lane, item in enumerate(items):
        vector = builder.insert_element(vector, item, INDEX(lane))
    return vector


def shuffled(builder: Any, vector: Any, order: tuple[int, ...]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(INDEX, LANES)(list(order)))


@lower_cast(types.Number, Lanes)
def _broadcast(context: Any, builder: Any, kind: Any, _: Any, value: Any) -> Any:
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(VECTOR(ir.Undefined), number, INDEX(0))
    return shuffled(builder, first, (0,) * LANES)


@lower_cast(Wheels, Lanes)
def _numbers(context: Any, builder: Any, kind: Any, *_: Any) -> Any:
    return VECTOR([float(wheel) for wheel in kind.order])


def truths(builder: Any, kind: Any, value: Any) -> Any:
    return value if kind == TRUTHS else builder.fcmp_unordered("!=", value, VECTOR(None))


def _llvm(name: str, builder: Any, *vectors: Any) -> Any:
    kind = ir.FunctionType(VECTOR, [VECTOR] * len(vectors))
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64")
    return builder.call(function, vectors)


def _unary(function: Any, emit: Callable[..., Any]) -> None:
    @compiled_as(function, lambda a: FLOATS if a == FLOATS else None, (Lanes,))
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *values)


def _binary(function: Any, emit: Callable[..., Any], result: Any = FLOATS) -> None:
    patterns = [(Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)]
    patterns += [(Wheels, types.Number)] if result == TRUTHS else []

    def typer(a: Any, b: Any) -> Any:
        return result if any(isinstance(a, x) and isinstance(b, y) for x, y in patterns) else None

    @compiled_as(function, typer, *patterns)
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(context.cast(builder, *pair, FLOATS) for pair in pairs))


def _compare(sign: str, builder: Any, a: Any, b: Any) -> Any:
    return (builder.fcmp_unordered if sign == "!=" else builder.fcmp_ordered)(sign, a, b)


def _extreme(sign: str, builder: Any, a: Any, b: Any) -> Any:
    """As in Python, the first stays unless the second beats it. A NaN in front is thus kept."""
    return builder.select(_compare(sign, builder, b, a), b, a)


def _logical(function: Any, emit: Callable[..., Any]) -> None:
    @compiled_as(function, lambda a, b: TRUTHS if a == b == TRUTHS else None, (Mask, Mask))
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *values)


def _reindexing(function: Any) -> None:
    """Such as `wheel // 2` for its axle, and `wheel ^ 1` for the other side."""

    def typer(a: Any, b: Any) -> Any:
        if isinstance(a, Wheels) and isinstance(b, types.IntegerLiteral):
            return Wheels(tuple(function(wheel, b.literal_value) for wheel in a.order))
        return None

    compiled_as(function, typer, (Wheels, types.Integer))(lambda c, *_: c.get_dummy_value())


for _name, _code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _form in (_name, f"i{_name}"):
        _binary(getattr(operator, _form), getattr(ir.IRBuilder, _code))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _binary(getattr(operator, _name), partial(_compare, _sign), TRUTHS)
for _function in (operator.floordiv, operator.mod, operator.xor):
    _reindexing(_function)
_binary(min, partial(_extreme, "<"))
_binary(max, partial(_extreme, ">"))
_binary(math.copysign, partial(_llvm, "copysign"))
_unary(operator.neg, ir.IRBuilder.fneg)
_unary(abs, partial(_llvm, "fabs"))
_unary(math.sqrt, partial(_llvm, "sqrt"))
_logical(operator.and_, ir.IRBuilder.and_)
_logical(operator.or_, ir.IRBuilder.or_)


def _squared(a: Any, b: Any) -> Any:
    return FLOATS if a == FLOATS and b == types.literal(2) else None


@compiled_as(operator.pow, _squared, (Lanes, types.Integer))
def _square(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.fmul(values[0], values[0])


@compiled_as(each_wheel, lambda: types.UniTuple(ALL, 1), ())
def _each_wheel(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.make_tuple(builder, signature.return_type, [context.get_dummy_value()])


@compiled_as(any_of, lambda condition: types.boolean, (types.Any,))
def _any_of(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    if (kind := signature.args[0]) not in (FLOATS, TRUTHS):
        return context.is_true(builder, kind, values[0])
    bits = builder.bitcast(truths(builder, kind, values[0]), ir.IntType(LANES))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def _reduction(function: Any, emit: Callable[..., Any]) -> None:
    """Each axle first, so that a mirrored car gives exactly the mirrored sum."""

    @compiled_as(function, lambda value: types.float64, (types.Any,))
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if signature.args[0] != FLOATS:
            return context.cast(builder, values[0], signature.args[0], types.float64)
        axles = emit(builder, values[0], shuffled(builder, values[0], (1, 0, 3, 2)))
        return emit(builder, *(builder.extract_element(axles, INDEX(lane)) for lane in (0, 2)))


_reduction(summed, ir.IRBuilder.fadd)
_reduction(greatest, partial(_extreme, ">"))
