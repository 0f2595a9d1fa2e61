"""The API's arguments, in the form in which the command line gives them."""

import operator
import os
from collections.abc import Iterable, Mapping, Set
from itertools import islice
from pathlib import Path
from typing import Literal, cast

from vd_core.errors import InputError
from vd_core.files.output import out_path
from vd_runner.overrides import as_yaml, overrides_of
from vd_runner.run_folder import check_unused
from vd_studies.sweep.cases import MAX_CASES

PathLike = str | os.PathLike[str]
Out = PathLike | Literal[True]  # True for a dated folder under runs/
Overrides = Mapping[str, object] | Iterable[str]
Vary = Mapping[str, Iterable[object]] | Iterable[str]


def whole_number(value: int, name: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{name}: should be a whole number, not {value!r:.60}") from None


def path_from(given: PathLike, name: str) -> Path:
    if not (isinstance(given, str | os.PathLike) and os.fspath(given)):
        raise InputError(f"{name}: should be a name or a path, not {given!r:.60}")
    return Path(os.path.expanduser(given))  # noqa: PTH111 (Path's own raises at a name like ~draft)


def file_from(given: PathLike | None, name: str) -> Path | None:
    return None if given is None else path_from(given, name)


def source_from(scenario: PathLike) -> str:
    """Text stays as it was typed, since `./van` is a file where `van` is built in."""
    path = path_from(scenario, "scenario")
    return scenario if isinstance(scenario, str) else str(path)


def folder_from(out: Out | None) -> Path | None:
    return None if out is None or out is True else out_path(path_from(out, "out"), "out")


def check_out(out: Out | None) -> None:
    if out is not None:
        check_unused(folder_from(out))


def _texts(given: object, name: str, form: str = "a dict or 'KEY=VALUE' texts") -> list[str]:
    many = isinstance(given, Iterable) and not isinstance(given, str)
    items = list(cast(Iterable[str], given if many else [given]))
    if hasattr(given, "columns") or not all(isinstance(item, str) for item in items):
        raise InputError(f"{name}: should be {form}, not {given!r:.60}")
    return items


def names_from(given: Iterable[str] | None, name: str) -> list[str]:
    return [] if given is None else _texts(given, name, "a name, or a list of names")


def assignments_from(overrides: Overrides | None) -> list[str]:
    if isinstance(overrides, Mapping):
        return overrides_of(overrides)
    return [] if overrides is None else _texts(overrides, "overrides")


def _axis(key: str, values: object) -> str:
    if isinstance(values, str):
        return f"{key}={values}"
    items = []
    if isinstance(values, Iterable) and not isinstance(values, Mapping | Set):  # a set has no order
        items = list(islice(values, MAX_CASES + 1))
    if not items:
        raise InputError(f"vary: {key}: should be a list of values, not {values!r:.60}")
    return f"{key}={as_yaml(items, key)[1:-1]}"


def axes_from(vary: Vary) -> list[str]:
    if isinstance(vary, Mapping):
        axes = [_axis(key, values) for key, values in vary.items()]
    else:
        axes = _texts(vary, "vary")
    if not axes:
        raise InputError("vary: give at least one key, with its values")
    return axes


def _range(key: str, ends: object) -> str:
    if isinstance(ends, str):
        return f"{key}={ends}"
    pair = list(islice(ends, 3)) if isinstance(ends, Iterable) else []
    if len(pair) != 2:
        raise InputError(f"vary: {key}: should be its lowest and highest value, not {ends!r:.60}")
    return f"{key}={pair[0]}:{pair[1]}"


def ranges_from(vary: Vary) -> list[str]:
    if isinstance(vary, Mapping):
        vary = [_range(key, ends) for key, ends in vary.items()]
    return axes_from(vary)
