"""From `--vary KEY=VALUES` to the list of cases."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from math import isfinite, prod
from typing import Any

import numpy as np

from vd_core.errors import InputError
from vd_core.files.quantities import is_known, split_quantity
from vd_core.schema import Declared
from vd_core.setting_units import converted
from vd_runner.scenario_keys import setting_named
from vd_runner.typed_values import read_value, without_comments

MAX_CASES = 100_000
FORMS = "write KEY=A,B,C or KEY=FIRST:LAST:COUNT or KEY=uniform(LOW,HIGH) or KEY=normal(MEAN,SD)"
_TOKEN = re.compile(r"""(?<![^\s,[{:])(?:"(?:\\.|[^"\\])*"|'(?:''|[^'])*')|.""", re.DOTALL)
Case = dict[str, Any]
Draw = Callable[[np.random.Generator], float]


def _split(text: str) -> list[str]:
    """At the commas that are in no brackets or quotes."""
    items, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token == "," and depth == 0:
            items.append("")
        else:
            items[-1] += token
    return items if items[-1].strip() else items[:-1]


def _has_unit(value: object) -> bool:
    parts = split_quantity(value) if isinstance(value, str) else None
    return bool(parts and is_known(parts[1]))


def _in_si(values: list[Any], place: str, setting: Declared | None) -> list[Any]:
    """So that the sweep's table and plots have numbers."""
    if not (setting and setting.unit and any(map(_has_unit, values))):
        return values
    if bare := [value for value in values if type(value) in (int, float) and value]:
        raise InputError(f"{place}: {bare[0]} has no unit beside values that have; give it one")
    try:
        return [converted(value, setting.field, setting.unit) for value in values]
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None


def _numbers(words: list[str], place: str, setting: Declared | None) -> list[float]:
    """The two that a range or a distribution begins with."""
    try:
        values = [word if _has_unit(word) else float(word) for word in words]
        numbers = [float(value) for value in _in_si(values, place, setting)]
    except ValueError:
        numbers = []
    if len(numbers) != 2 or not all(map(isfinite, numbers)):
        raise InputError(f"{place}: needs 2 numbers; {FORMS}")
    return numbers


def _spaced(words: list[str], place: str, setting: Declared | None) -> list[float]:
    if len(words) != 3:
        raise InputError(f"{place}: needs 3 numbers; {FORMS}")
    first, last = _numbers(words[:2], place, setting)
    count = without_comments(words[2], place)
    if not (isinstance(count, int | float) and 2 <= count <= MAX_CASES and count % 1 == 0):
        raise InputError(f"{place}: COUNT is a whole number from 2 to {MAX_CASES:,}")
    spaced = (float(f"{value:.15g}") for value in np.linspace(first, last, int(count)))
    return [int(value) if value.is_integer() else value for value in spaced]


def _values(text: str, place: str, setting: Declared | None) -> list[Any] | Draw:
    if call := re.fullmatch(r"(\w+) *\((.*)\)", text):
        a, b = _numbers(call[2].split(","), place, setting)
        if call[1] == "uniform" and a <= b and isfinite(b - a):
            return lambda random: float(random.uniform(a, b))
        if call[1] == "normal" and b >= 0:
            return lambda random: float(random.normal(a, b))
        raise InputError(f"{place}: {FORMS}, with LOW up to HIGH and SD from 0")
    words = text.split(":")
    if words[1:] and all(re.fullmatch(r"[-+.\deE ]*", word) or _has_unit(word) for word in words):
        return _spaced(words, place, setting)
    if not all(map(str.strip, items := _split(text))):
        raise InputError(f"{place}: a value is missing before a comma; {FORMS}")
    values = _in_si([read_value(item, place, setting) for item in items], place, setting)
    try:
        return list(json.loads(json.dumps(values, allow_nan=False)))
    except (TypeError, ValueError):
        raise InputError(f"{place}: values are finite numbers, words, lists or mappings") from None


def make_cases(
    vary: Sequence[str], samples: int | None, seed: int, nodes: Mapping[str, Any] | None = None
) -> list[Case]:
    """Every combination of the listed values, each with `samples` draws of the random ones.

    The scenario's `nodes` say which units their parameters take.
    """
    axes: dict[str, list[Any] | Draw] = {}
    for assignment in vary:
        key, _, text = map(str.strip, assignment.partition("="))
        if not (key and text) or key in axes:
            raise InputError(f"--vary {assignment:.80}: give each key once; {FORMS}")
        axes[key] = _values(text, f"--vary {key}", setting_named(key, nodes or {}))
    grid = {key: axis for key, axis in axes.items() if isinstance(axis, list)}
    draws = {key: axis for key, axis in axes.items() if not isinstance(axis, list)}
    if bool(draws) != (samples is not None) or seed < 0:
        raise InputError("--samples N goes with uniform() or normal(), and --seed is from 0")
    repeats = 1 if samples is None else samples
    if not 1 <= (count := repeats * prod(map(len, grid.values()))) <= MAX_CASES:
        raise InputError(f"that makes {count:,} cases; a sweep has from 1 to {MAX_CASES:,}")
    random = np.random.default_rng(seed)
    drawn = [{key: draw(random) for key, draw in draws.items()} for _ in range(repeats)]
    points = (dict(zip(grid, values, strict=True)) for values in product(*grid.values()))
    return [point | sample for point in points for sample in drawn]
