"""Parameters are declared once, as models; validation, ROS descriptors and docs follow."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any, ClassVar, NamedTuple, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic.fields import FieldInfo

from vd_core.errors import InputError, suggest
from vd_core.files.slips import rewritten, slips
from vd_core.files.yaml_file import place_of
from vd_core.setting_units import SettingError, converted
from vd_core.setting_units import unit_of as unit_of

_LIMITS = ("gt", "ge", "lt", "le")


class Model(BaseModel):
    """Settings that refuse unknown keys, wrong types, NaN and infinity. Values may carry units."""

    # Keys whose unit follows from that of the setting that holds this model, which `{}` stands for.
    RELATIVE_UNITS: ClassVar[dict[str, str]] = {}

    model_config = ConfigDict(
        extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True
    )

    def __init_subclass__(cls, **options: Any) -> None:
        """The validator that is added last runs first, so a model's own ones meet no units."""
        super().__init_subclass__(**options)

        def read_units(model: type[Model], /, given: Any) -> Any:
            return in_si(cls, given) if model is cls else given

        method: Any = classmethod(read_units)
        setattr(cls, f"_read_units_{len(cls.__mro__)}", model_validator(mode="before")(method))

    @model_validator(mode="before")
    @classmethod
    def _over_defaults(cls, given: Any) -> Any:
        """Keys given for a nested model change its default, and leave the rest of that alone."""
        if not isinstance(given, dict):
            return given
        return given | {
            name: default.model_dump() | given[name]
            for name, default in nested_defaults(cls).items()
            if isinstance(given.get(name), dict)
        }


M = TypeVar("M", bound=Model)


@cache
def nested_defaults(model: Any) -> dict[str, Model]:
    """The keys whose default is a model."""
    fields = model.model_fields.items()
    return {name: field.default for name, field in fields if isinstance(field.default, Model)}


def setting(default: Any, unit: str, description: str, **limits: Any) -> Any:
    """Declare a parameter, with limits such as `ge=0`. A default of `...` makes it required."""
    return Field(default, description=description, json_schema_extra={"unit": unit}, **limits)


def model_in(annotation: Any) -> type[Model] | None:
    """The model inside an annotation such as `list[Patch]` or `Tyre | None`."""
    if isinstance(annotation, type) and not get_args(annotation):
        return annotation if issubclass(annotation, Model) else None
    return next(filter(None, map(model_in, get_args(annotation))), None)


class Declared(NamedTuple):
    """A setting, with the unit that it has in its place."""

    field: FieldInfo
    unit: str
    inner: type[Model] | None


@cache
def declared(model: type[Model], outer: str = "") -> dict[str, Declared]:
    """A model's settings, where that model is itself a setting with the unit `outer`."""
    relative = {name: unit.format(outer) for name, unit in model.RELATIVE_UNITS.items() if outer}
    return {
        name: Declared(field, relative.get(name, unit_of(field)), model_in(field.annotation))
        for name, field in model.model_fields.items()
    }


def declared_at(model: type[Model], path: Iterable[object]) -> Declared | None:
    """The setting that a path of keys, and of places in lists, leads to."""
    found = Declared(FieldInfo(), "", model)
    for key in path:
        if isinstance(key, str):
            if not (found.inner and key in (known := declared(found.inner, found.unit))):
                return None
            found = known[key]
    return found


def in_si(model: type[Model], given: Any, outer: str = "") -> Any:
    """A model's keys, with numbers in place of the values that carry a unit."""
    if not isinstance(given, dict):
        return given
    settings, numbers = declared(model, outer), {}
    for name, value in given.items():
        if isinstance(value, str | list | dict) and name in settings and settings[name].unit:
            field, unit, inner = settings[name]
            try:
                if inner and isinstance(value, dict):
                    numbers[name] = in_si(inner, value, unit)
                else:
                    numbers[name] = converted(value, field, unit)
            except ValueError as error:
                raise SettingError(str(error), name, *getattr(error, "path", ())) from None
    return given | numbers if numbers else given


def leaves(settings: Model, prefix: str = "") -> Iterator[tuple[str, FieldInfo, Any]]:
    """Every setting under its dotted name, with its declaration and its plain value."""
    plain = settings.model_dump(mode="json")
    for name, field in type(settings).model_fields.items():
        if isinstance(plain[name], dict) and isinstance(value := getattr(settings, name), Model):
            yield from leaves(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", field, plain[name]


def nest(path: list[str], value: Any) -> Any:
    """Turn the path a, b and a value into {a: {b: value}}."""
    for key in reversed(path):
        value = {key: value}
    return value


def _trace(data: Any, path: Iterable[object], place: str) -> tuple[str, Any]:
    """The place of the last key on a path that knows its own, and the value that it leads to."""
    for part in path:
        if isinstance(data, dict):
            place = place_of(next((key for key in data if key == part), None), place)
            data = data.get(part)
        elif isinstance(data, list) and isinstance(part, int) and part < len(data):
            data = data[part]
    return place, data


def place_in(data: Any, path: Iterable[object], default: str) -> str:
    """The file and line, or the option, that gave a key of a tree."""
    return _trace(data, path, default)[0]


def _likely_slip(model: type[Model], error: Mapping[str, Any]) -> str:
    """For a number beyond its limits: the unit in which it would be within them."""
    found = declared_at(model, error["loc"])
    if not (found and error["type"].startswith(("less_than", "greater_than"))):
        return ""
    rules = [(k, getattr(r, k)) for r in found.field.metadata for k in _LIMITS if hasattr(r, k)]
    units = [
        unit
        for unit, size in slips(found.unit).items()
        if all(getattr(operator, kind)(error["input"] * size, limit) for kind, limit in rules)
    ]
    return f"; {rewritten(error['input'], *units)}" if units else ""


def _describe(
    model: type[Model], data: Any, error: Mapping[str, Any], source: str
) -> tuple[str, str]:
    """Where a fault was written, and what is wrong."""
    owner: type[Model] | None = model
    known: list[str] = []
    for part in error["loc"]:
        if owner and isinstance(part, str):
            known = list(owner.model_fields)
            owner = model_in(owner.model_fields[part].annotation) if part in known else None
    source, data = _trace(data, error["loc"], source)
    if error["type"] == "extra_forbidden":
        problem = f"unknown key; {suggest(error['loc'][-1], known)}"
    elif error["type"] == "missing":
        problem = "is missing; add it"
    elif error["type"] == "value_error":
        problem = str(error["ctx"]["error"])
    elif error["type"] in ("model_type", "dict_type"):
        problem = f"should hold lines of 'key: value', not {error['input']!r:.60}"
    else:
        problem = f"{error['msg'].removeprefix('Input ')}, not {error['input']!r:.60}"
        if isinstance(data, str) and not isinstance(error["input"], str):  # it had its unit
            problem += f", which is what {data} comes to"
        elif isinstance(data, int | float) and abs(data) < 1e300:
            problem += _likely_slip(model, error)
    return source, problem


def validate(model: type[M], data: Any, source: str, prefix: str = "") -> M:
    """Build a model, or raise one message that names the file, the key and the fix."""
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        # A misspelt key also leaves one missing; the misspelling is the cause.
        first = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        first["loc"] += getattr(first.get("ctx", {}).get("error"), "path", ())
        place, problem = _describe(model, data, first, source)
        key = ".".join(filter(None, (prefix, *map(str, first["loc"]))))
        raise InputError(": ".join(filter(None, (place, key, problem)))) from None
