"""Parameters are declared once, as models; validation, ROS descriptors and docs follow."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic.fields import FieldInfo

from vd_core.errors import InputError, suggest
from vd_core.files.yaml_file import place_of


class Model(BaseModel):
    """Settings that refuse unknown keys, wrong types, NaN and infinity."""

    model_config = ConfigDict(
        extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True
    )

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


def unit_of(field: FieldInfo) -> str:
    extra = field.json_schema_extra
    return str(extra["unit"]) if isinstance(extra, dict) else ""


def model_in(annotation: Any) -> type[Model] | None:
    """The model inside an annotation such as `list[Patch]` or `Tyre | None`."""
    if isinstance(annotation, type) and not get_args(annotation):
        return annotation if issubclass(annotation, Model) else None
    return next(filter(None, map(model_in, get_args(annotation))), None)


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
        if isinstance(data, dict):
            source = place_of(next((key for key in data if key == part), None), source)
            data = data.get(part)
        elif isinstance(data, list) and isinstance(part, int) and part < len(data):
            data = data[part]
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
    return source, problem


def validate(model: type[M], data: Any, source: str, prefix: str = "") -> M:
    """Build a model, or raise one message that names the file, the key and the fix."""
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        # A misspelt key also leaves one missing; the misspelling is the cause.
        first = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        place, problem = _describe(model, data, first, source)
        key = ".".join(filter(None, (prefix, *map(str, first["loc"]))))
        raise InputError(": ".join(filter(None, (place, key, problem)))) from None
