"""How compiled code reads and writes arrays and records for all the wheels at once."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import models, register_model

from vd_core.engine.lanes import LANES, WHEEL_FIELDS, where
from vd_core.engine.lanes.values import (
    ALL,
    FLOATS,
    INDEX,
    TRUTHS,
    VECTOR,
    Wheels,
    compiled_as,
    shuffled,
    truths,
    vector_of,
)

BYTES = ir.IntType(8).as_pointer()


class Records(types.Type):  # type: ignore[misc]
    """A record for each wheel, as their addresses. `adjacent` ones are side by side, in order."""

    def __init__(self, record: Any, adjacent: bool) -> None:
        self.record, self.adjacent = record, adjacent
        super().__init__(f"Records({record._code}, {adjacent})")


@register_model(Records)
def _model(manager: Any, kind: Records) -> Any:
    return models.PrimitiveModel(manager, kind, ir.ArrayType(BYTES, LANES))


def record_at(context: Any, builder: Any, kind: Records, records: Any, lane: int) -> Any:
    return builder.bitcast(
        builder.extract_value(records, lane), context.get_value_type(kind.record)
    )


def _moved(builder: Any, address: Any, offset: Any) -> Any:
    return builder.gep(builder.bitcast(address, BYTES), [offset], inbounds=True)


def _as_vector(builder: Any, address: Any) -> Any:
    return builder.bitcast(address, VECTOR.as_pointer())


def _fields(builder: Any, kind: Records, records: Any, name: str) -> list[Any]:
    offset = INDEX(kind.record.offset(name))
    return [_moved(builder, each, offset) for each in cgutils.unpack_tuple(builder, records, LANES)]


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Records

    def generic_resolve(self, kind: Records, name: str) -> Any:
        if name not in kind.record.fields:
            return None
        if isinstance(field := kind.record.typeof(name), types.Record):
            return Records(field, kind.adjacent)
        return FLOATS if isinstance(field, types.Number) else types.UniTuple(field, LANES)


@lower_getattr_generic(Records)
def _read_field(context: Any, builder: Any, kind: Records, records: Any, name: str) -> Any:
    field, addresses = kind.record.typeof(name), _fields(builder, kind, records, name)
    if isinstance(field, types.Record):
        return cgutils.pack_array(builder, addresses)
    if kind.adjacent:
        return builder.load(_as_vector(builder, addresses[0]), align=8)
    read = context.get_getattr(kind.record, name)
    each = (record_at(context, builder, kind, records, lane) for lane in range(LANES))
    items = [read(context, builder, kind.record, record, name) for record in each]
    if isinstance(field, types.Number):
        return vector_of(builder, [context.cast(builder, i, field, types.float64) for i in items])
    return cgutils.pack_array(builder, items)


@lower_setattr_generic(Records)
def _write_field(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    kind, given = signature.args
    if not kind.adjacent:
        raise TypeError(f"'{name}' can be set for all wheels only in records that are side by side")
    vector = context.cast(builder, values[1], given, FLOATS)
    builder.store(vector, _as_vector(builder, _fields(builder, kind, values[0], name)[0]), align=8)


def _is_vector(array: Any, index: Any) -> bool:
    fits = isinstance(array, types.Array) and isinstance(index, Wheels)
    return fits and (array.dtype, array.ndim, array.layout) == (types.float64, 1, "C")


def _items(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return [builder.gep(data, [INDEX(i)], inbounds=True) for i in signature.args[1].order]


@compiled_as(
    operator.getitem, lambda a, i: FLOATS if _is_vector(a, i) else None, (types.Buffer, Wheels)
)
def _read_items(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    items, order = _items(context, builder, signature, values), signature.args[1].order
    if tuple(sorted(order)) != ALL.order:
        return vector_of(builder, [builder.load(item) for item in items])
    vector = builder.load(_as_vector(builder, items[order.index(0)]), align=8)
    return shuffled(builder, vector, order)


@compiled_as(
    operator.setitem,
    lambda a, i, value: types.none if _is_vector(a, i) else None,
    (types.Buffer, Wheels, types.Any),
)
def _write_items(context: Any, builder: Any, signature: Any, values: Any) -> None:
    items = _items(context, builder, signature, values)
    vector = context.cast(builder, values[2], signature.args[2], FLOATS)
    if signature.args[1] == ALL:
        builder.store(vector, _as_vector(builder, items[0]), align=8)
        return
    for lane, item in enumerate(items):
        builder.store(builder.extract_element(vector, INDEX(lane)), item)


def _of_wheel(records: Any, index: Any) -> Any:
    if not (isinstance(records, types.Record) and tuple(records.fields) == WHEEL_FIELDS):
        return None
    record = records.typeof(WHEEL_FIELDS[0])
    if isinstance(index, Wheels):
        return Records(record, index == ALL)
    return record if isinstance(index, types.Integer) else None


@compiled_as(operator.getitem, _of_wheel, (types.Record, Wheels), (types.Record, types.Integer))
def _side_by_side(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    if isinstance(index := signature.args[1], Wheels):
        addresses = [_moved(builder, values[0], INDEX(8 * wheel)) for wheel in index.order]
        return cgutils.pack_array(builder, addresses)
    address = _moved(builder, values[0], builder.mul(values[1], values[1].type(8)))
    return builder.bitcast(address, context.get_value_type(signature.return_type))


def _choice(condition: Any, chosen: Any, otherwise: Any) -> Any:
    varies = condition in (FLOATS, TRUTHS)
    if isinstance(chosen, types.Record):
        return (Records(chosen, False) if varies else chosen) if chosen == otherwise else None
    return FLOATS if varies or FLOATS in (chosen, otherwise) else types.float64


@compiled_as(where, _choice, (types.Any,) * 3)
def _where(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind, result = signature.args[0], signature.return_type
    if kind in (FLOATS, TRUTHS):
        condition = truths(builder, kind, values[0])
    else:
        condition = context.is_true(builder, kind, values[0])
    if isinstance(result, Records):
        options = [builder.bitcast(record, BYTES) for record in values[1:]]
        each = (builder.extract_element(condition, INDEX(lane)) for lane in range(LANES))
        return cgutils.pack_array(builder, [builder.select(holds, *options) for holds in each])
    pairs = zip(values[1:], signature.args[1:], strict=True)
    return builder.select(condition, *(context.cast(builder, *pair, result) for pair in pairs))
