"""From `--vary KEY=VALUES` to the list of cases."""

import json
import re
from collections.abc import Callable, Sequence
from itertools import product
from math import isfinite, prod
from typing import Any

import numpy as np

from vd_core.errors import InputError
from vd_core.files.yaml_file import parse_yaml

MAX_CASES = 100_000
FORMS = "write KEY=A,B,C or KEY=FIRST:LAST:COUNT or KEY=uniform(LOW,HIGH) or KEY=normal(MEAN,SD)"
Case = dict[str, Any]
Draw = Callable[[np.random.Generator], float]


def _numbers(words: list[str], count: int, place: str) -> list[float]:
    try:
        numbers = [float(word) for word in words]
    except ValueError:
        numbers = []
    if len(numbers) != count or not all(map(isfinite, numbers)):
        raise InputError(f"{place}: needs {count} numbers; {FORMS}")
    return numbers


def _values(text: str, place: str) -> list[Any] | Draw:
    if call := re.fullmatch(r"(\w+) *\((.*)\)", text):
        a, b = _numbers(call[2].split(","), 2, place)
        if call[1] == "uniform" and a <= b and isfinite(b - a):
            return lambda random: float(random.uniform(a, b))
        if call[1] == "normal" and b >= 0:
            return lambda random: float(random.normal(a, b))
        raise InputError(f"{place}: {FORMS}, with LOW up to HIGH and SD from 0")
    if re.fullmatch(r"[-+.\deE ]*(:[-+.\deE ]*)+", text):
        first, last, count = _numbers(text.split(":"), 3, place)
        if not (count.is_integer() and 2 <= count <= MAX_CASES):
            raise InputError(f"{place}: COUNT is a whole number from 2 to {MAX_CASES:,}")
        spaced = (float(f"{value:.15g}") for value in np.linspace(first, last, int(count)))
        return [int(value) if value.is_integer() else value for value in spaced]
    try:
        return list(json.loads(json.dumps(parse_yaml(f"[{text}]", place), allow_nan=False)))
    except (TypeError, ValueError):
        raise InputError(f"{place}: values are finite numbers, words, lists or mappings") from None


def make_cases(vary: Sequence[str], samples: int | None, seed: int) -> list[Case]:
    """Every combination of the listed values, each with `samples` draws of the random ones."""
    axes: dict[str, list[Any] | Draw] = {}
    for assignment in vary:
        key, _, text = map(str.strip, assignment.partition("="))
        if not (key and text) or key in axes:
            raise InputError(f"--vary {assignment:.80}: give each key once; {FORMS}")
        axes[key] = _values(text, f"--vary {key}")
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
