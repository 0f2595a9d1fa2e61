"""The unit that a setting declares, and values that are given in another."""

from itertools import chain
from typing import Any, get_args

from pydantic.fields import FieldInfo

from vd_core.files.quantities import is_known, read_quantity, split_quantity

OVER_TIME = object()  # marks a setting whose rows begin with a time


class SettingError(ValueError):
    """What a model's validator raises to blame one of its keys, or a path of them."""

    def __init__(self, problem: str, *path: str | int) -> None:
        super().__init__(problem)
        self.path = path


def unit_of(field: FieldInfo) -> str:
    """Rows have one for each column, as in `m, N`."""
    extra = field.json_schema_extra
    return str(extra["unit"]) if isinstance(extra, dict) else ""


def _number(value: Any, unit: str) -> Any:
    return read_quantity(value, unit) if isinstance(value, str) else value


def _row(row: list[Any], units: list[str]) -> list[Any]:
    return [_number(value, units[min(i, len(units) - 1)]) for i, value in enumerate(row)]


def _list(items: list[Any], units: list[str]) -> list[Any]:
    rows = all(type(item) is list for item in items)
    kinds = set(map(type, chain.from_iterable(items) if rows else items))  # quick on a long trace
    if not any(issubclass(kind, str) for kind in kinds):
        return items
    return [_row(row, units) for row in items] if rows else _row(items, units[-1:])


def converted(value: Any, field: FieldInfo, unit: str) -> Any:
    """A setting's value with numbers in `unit`. The name of a file or a part stays as it is."""
    units = unit.split(", ")
    if isinstance(value, list):
        return _list(
            value, ["s", unit] if OVER_TIME in field.metadata and len(units) == 1 else units
        )
    if not (isinstance(value, str) and (parts := split_quantity(value))):
        return value
    kinds = {field.annotation, *get_args(field.annotation)}
    is_no_name = is_known(parts[1]) if parts[1] else "," in parts[0]
    if not kinds & {float, int} and (str in kinds or len(units) > 1 or not is_no_name):
        return value
    number = read_quantity(value, unit)
    return int(number) if int in kinds and number.is_integer() else number
