"""Python values as the `KEY=VALUE` texts that change a scenario."""

import json
import os
from collections.abc import Mapping

from vd_core.errors import InputError
from vd_core.schema import Model


def _plain(value: object) -> object:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Model):
        return value.model_dump(mode="json")
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers, and a column of pandas
        return value.tolist()
    if hasattr(value, "to_numpy"):  # a table of pandas, by rows
        return value.to_numpy()
    raise TypeError(f"a {type(value).__name__} is no number, text, list or dict")


def as_yaml(value: object, key: str) -> str:
    """On one line, with every float to its last digit."""
    try:
        return json.dumps(value, ensure_ascii=False, default=_plain)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{key}: cannot use this value: {error}") from None


def overrides_of(case: Mapping[str, object]) -> list[str]:
    return [f"{key}={as_yaml(value, key)}" for key, value in case.items()]


def key_of(assignment: str) -> str:
    return assignment.partition("=")[0].strip().removeprefix("nodes.")


def node_of(assignment: str) -> str:
    """Or the scenario's key, for an assignment that is not a node's."""
    return key_of(assignment).partition(".")[0]
