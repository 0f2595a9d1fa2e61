"""A value as it is typed after `KEY=`: YAML without comments, or else text or a file's name."""

import os
import re
from contextlib import suppress
from typing import Any, get_args, get_origin

from vd_core.errors import InputError
from vd_core.files.yaml_file import Text, parse_yaml
from vd_core.schema import Declared

_HASH = "\ue023"  # of private use; stands for # while YAML is read
_EXTENSION = re.compile(r"\.[A-Za-z]\w{1,6}$")


def _with_hashes(value: Any, place: str) -> Any:
    if isinstance(value, dict):
        return {_with_hashes(k, place): _with_hashes(v, place) for k, v in value.items()}
    if isinstance(value, list):
        return [_with_hashes(item, place) for item in value]
    return Text.at(value.replace(_HASH, "#"), place) if isinstance(value, str) else value


def without_comments(text: str, place: str) -> Any:
    """As YAML in which # is a letter like any other."""
    value = parse_yaml(text.replace("#", _HASH), place)
    return _with_hashes(value, place) if "#" in text else value


def _is_text(annotation: Any) -> bool:
    if get_origin(annotation) in (list, dict):
        return False
    choices = get_args(annotation)
    return annotation is str or isinstance(annotation, str) or any(map(_is_text, choices))


def _is_plain(annotation: Any) -> bool:
    return bool({annotation, *get_args(annotation)} & {float, int, bool}) and (
        get_origin(annotation) not in (list, dict)
    )


def read_value(text: str, place: str, setting: Declared | None) -> Any:
    """Quotes and `null` keep their meaning for every setting."""
    typed = Text.at(text.strip(), place)
    if setting is None or _is_plain(setting.field.annotation):
        return without_comments(text, place)
    if typed in ("null", "Null", "NULL", "~"):
        return None
    is_text = _is_text(setting.field.annotation)
    if typed.startswith(("'", '"') if is_text else ("'", '"', "[", "{")):
        with suppress(InputError):
            return without_comments(text, place)
    if is_text or _EXTENSION.search(typed) or os.path.isfile(typed):  # noqa: PTH113 (Path's may raise)
        return typed
    value = without_comments(text, place)
    return typed if isinstance(value, bool) else value
