"""Annotated classes as NumPy records, so that compiled code reads `state.yaw_rate`, not `x[5]`.

A record holds a class's numbers, flags, fixed-size arrays and nested classes, and of a settings
model also its `float` properties. Text and other Python objects stay behind.
"""

import mmap
from functools import cache
from itertools import islice
from math import prod
from typing import Annotated, Any, NamedTuple, cast, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

Array = NDArray[np.float64]
"""An array of floats."""

MISFIT = "copy() and same() need two records of one type, but the first is larger"


class Shape:
    """Gives an array its size, as in `Annotated[Array, Shape(6, 8)]`. Shorter values are padded."""

    def __init__(self, *sizes: int) -> None:
        self.sizes = sizes


PerAxle = Annotated[Array, Shape(2)]
"""A field of two floats: front and rear."""
PerWheel = Annotated[Array, Shape(4)]
"""A field of four floats: FL, FR, RL and RR."""


class Record:
    """Base of a block's configuration and state. Fields that are not given start at zero."""

    def __init__(self, **values: Any) -> None:
        if unknown := set(values) - set(_annotations(cast(Any, type(self)))):
            raise TypeError(f"{type(self).__name__} has no field {', '.join(sorted(unknown))}")
        self.__dict__.update(values)


class MessageRecord(Record):
    """Base of the classes in `vd_core.msg`: what a step knows of a message beside its fields."""

    TYPE_NAME = ""
    age: float
    """[s] since an input's stamp in real time, and 0 in a simulation"""
    live: float
    """1 while an input is fresh; 0 before its first message, and after a timeout"""


class _Fields(np.void):  # type: ignore[misc]
    """A record in plain Python. Unlike in `np.record`, a field may be called `size` or `mean`."""

    def __getattribute__(self, name: str) -> Any:
        is_field = name in super().__getattribute__("dtype").fields
        return self[name] if is_field else super().__getattribute__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


def record_dtype(fields: list[tuple[Any, ...]]) -> np.dtype[Any]:
    return np.dtype((_Fields, fields), align=True)


@cache
def _annotations(cls: type) -> dict[str, Any]:
    if not issubclass(cls, BaseModel):
        return get_type_hints(cls, include_extras=True)
    hints = {name: field.rebuild_annotation() for name, field in cls.model_fields.items()}
    for name in dir(cls):
        member = next((vars(base)[name] for base in cls.__mro__ if name in vars(base)), None)
        if isinstance(member, property) and member.fget.__annotations__.get("return") is float:
            hints[name] = float
    return hints


def _field_dtype(hint: Any) -> Any:
    if get_origin(hint) is Annotated:
        base, *notes = get_args(hint)
        if layout := [note for note in notes if isinstance(note, np.dtype)]:
            return layout[0]
        if shape := next((note for note in notes if isinstance(note, Shape)), None):
            item = _field_dtype(get_args(base)[0]) if get_origin(base) is list else np.float64
            return np.dtype((item, shape.sizes))
        hint = base
    if get_args(hint)[1:] == (type(None),):  # what may be absent is then all zero
        hint = get_args(hint)[0]
    if hint in (float, int, bool):
        return np.dtype(np.float64 if hint is float else np.int64)  # so nothing needs padding
    if isinstance(hint, type) and not get_args(hint) and issubclass(hint, Record | BaseModel):
        return dtype_of(cast(Any, hint))
    return None


@cache
def dtype_of(cls: Any) -> np.dtype[Any]:
    """A class may name another as `LAID_OUT_AS`, so that one variable of a step can hold either."""
    hints = _annotations(getattr(cls, "LAID_OUT_AS", cls))
    fields = [(name, _field_dtype(hint)) for name, hint in hints.items()]
    used = [(name, dtype) for name, dtype in fields if dtype is not None]
    return record_dtype(used or [("unused", np.float64)])


def offset_of(cls: type[Record], field: str) -> int:
    """Where a field begins among the numbers of `flat`."""
    fields: Any = dtype_of(cast(Any, cls)).fields
    return int(fields[field][1] // 8)


class _Slot(NamedTuple):
    """Where a field lies among its record's numbers, which all take 8 bytes."""

    name: str
    start: int
    shape: tuple[int, ...]
    size: int  # of one item
    whole: bool
    slots: "tuple[_Slot, ...]"  # of an item that is a record


def _slots(dtype: np.dtype[Any]) -> tuple[_Slot, ...]:
    fields: Any = dtype.fields or {}
    return tuple(
        _Slot(name, at // 8, own.shape, own.base.itemsize // 8, own == np.int64, _slots(own.base))
        for name, (own, at) in fields.items()
    )


@cache
def _slots_of(cls: Any) -> tuple[_Slot, ...]:
    return _slots(dtype_of(cls))


def _fill(numbers: Array, first: int, slots: tuple[_Slot, ...], source: object) -> None:
    """By position, which takes a fraction of the time that NumPy's fields would."""
    for name, start, shape, size, whole, inner in slots:
        if (value := getattr(source, name, None)) is None:
            continue
        start += first
        if inner:
            for index, item in enumerate(islice(value, shape[0]) if shape else [value]):
                _fill(numbers, start + index * size, inner, item)
        elif shape:
            field = numbers[start : start + prod(shape)].reshape(shape)
            field[: len(value) if np.ndim(value) else None] = value
        else:
            (numbers.view(np.int64) if whole else numbers)[start] = value


def pack(source: object) -> NDArray[Any]:
    """An array of one record that holds the object's values."""
    dtype = dtype_of(cast(Any, type(source)))
    # Most of a large record stays unused. NumPy would ask for huge pages, and clear them whole.
    array = np.frombuffer(mmap.mmap(-1, dtype.itemsize, flags=mmap.MAP_PRIVATE), dtype)
    _fill(array.view(np.float64), 0, _slots_of(cast(Any, type(source))), source)
    return array


def flat(record: Record) -> Array:
    """The same memory as a vector, for a record made of floats alone."""
    memory: Any = record  # in a step, a NumPy record stands in for the class
    return memory[...].view((np.float64, (memory.itemsize // 8,)))  # type: ignore[no-any-return]


def check_fits(source: Record, target: Record) -> None:
    """The suite's compiled code checks no index, so there this is decided before a step runs."""
    if len(flat(source)) > len(flat(target)):
        raise TypeError(MISFIT)


def clear(record: Record) -> None:
    """Set every number of a record of floats, such as a message, to zero."""
    values = flat(record)
    for i in range(len(values)):
        values[i] = 0.0


def copy(source: Record, target: Record) -> None:
    """Copy one record of floats, such as a message, into another of its type."""
    check_fits(source, target)
    values, copies = flat(source), flat(target)
    for i in range(len(values)):
        copies[i] = values[i]


def same(first: Record, second: Record) -> bool:
    """Whether two records of floats hold equal values."""
    check_fits(first, second)
    values, others, equal = flat(first), flat(second), True
    for i in range(len(values)):
        equal &= values[i] == others[i]
    return equal
