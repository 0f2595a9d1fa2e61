"""The texts of an export, from the templates and the C files of this package."""

from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from vd_export import c_text


def _initialiser(value: object) -> str:
    if isinstance(value, tuple):
        return "{" + ", ".join(map(_initialiser, value)) + "}"
    if isinstance(value, str):
        return c_text.string(value.encode(), width=1000)
    return value.hex() if isinstance(value, float) else str(int(value))  # type: ignore[call-overload]


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "comment": c_text.comment,
        "string": c_text.string,
        "initialiser": _initialiser,
        "code": lambda text: "`" + c_text.one_line(text).replace("`", "'") + "`",
    }
    return environment


def render(template: str, **values: object) -> str:
    return _environment().get_template(f"{template}.j2").render(values)


def c_files(*names: str) -> dict[str, str]:
    return {name: (files(__package__) / "c" / name).read_text("utf-8") for name in names}
