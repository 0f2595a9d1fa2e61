"""What the cells of a table hold: numbers however they are spelt, gaps, or text."""

import re
from collections.abc import Sequence
from contextlib import suppress
from math import isinf, nan

import numpy as np

from vd_core.files.dates import is_time
from vd_core.records import Array

_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_SPACES = " \xa0\u202f\u2009'\u2019"
_SPACED = re.compile(rf"[-+]? ?\d{{1,3}}([{_SPACES}]\d{{3}})*([.,]\d*)?|'[-+]?[\d.,]+")
_OWED = re.compile(r"\((\d+[.,]\d+)\)|(\d[\d.,]*)-")  # negative, as accountants write it
_MINUS = str.maketrans({"\u2212": "-", "\u2013": "-"})
_WITHOUT_SPACES = str.maketrans(dict.fromkeys(_SPACES))
_GAPS = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "---"}


def _tidy(cell: str) -> str:
    """A space or an apostrophe may group thousands, but does not join two numbers into one."""
    cell = cell.strip().translate(_MINUS)
    if owed := _OWED.fullmatch(cell):
        cell = f"-{owed[1] or owed[2]}"
    return cell.translate(_WITHOUT_SPACES) if _SPACED.fullmatch(cell) else cell


def is_gap(cell: str) -> bool:
    return _tidy(cell).lower() in _GAPS


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(_tidy(cell)))


def is_value(cell: str) -> bool:
    return is_number(cell) or is_time(cell)


def mark_in(cell: str) -> tuple[str, bool]:
    """The last point or comma of a number, and whether it is sure not to group thousands."""
    cell = _tidy(cell)
    mark = "." if cell.rfind(".") > cell.rfind(",") else ","
    if mark not in cell or not _NUMBER.fullmatch(cell):
        return "", False
    if cell.count(mark) > 1:  # thousands, or a date
        return (mark if _GROUPED[mark].fullmatch(cell) else ""), False
    return mark, not _GROUPED[mark].fullmatch(cell)


def _number(cell: str, decimal: str, group: str) -> float:
    cell = _tidy(cell)
    if cell.lower() in _GAPS:
        return nan
    if group in cell and _GROUPED[group].fullmatch(cell.partition(decimal)[0]):
        cell = cell.replace(group, "")
    if group in cell or "_" in cell or isinf(value := float(cell.replace(",", "."))):
        raise ValueError
    return value


def to_numbers(cells: Sequence[str], decimal: str) -> tuple[Array, list[int]]:
    """The values, with NaN for a gap; and which cells are no numbers, whose values are NaN too."""
    group, whole = "," if decimal == "." else ".", "\0".join(cells)
    if group not in whole and "_" not in whole:
        with suppress(ValueError):  # the usual case, many times faster than a cell at a time
            plain = whole.replace(",", ".").split("\0")
            values = np.array([cell or "nan" for cell in plain], float)
            if len(values) == len(cells) and not np.isinf(values).any():
                return values, []
    values, bad = np.full(len(cells), nan), []
    for index, cell in enumerate(cells):
        try:
            values[index] = _number(cell, decimal, group)
        except ValueError:
            bad.append(index)
    return values, bad


def looks_cut(cell: str, above: Sequence[str]) -> bool:
    """Whether the last cell of a file is the beginning of a number like those above it."""
    above = [each for each in above if is_number(each)]
    if (
        len(above) < 3
        or not cell
        or len(cell.lstrip("+-")) >= min(len(c.lstrip("+-")) for c in above)
    ):
        return False
    decimals = {len(re.split("[.,]", each + ".")[1]) for each in above}
    if not is_number(cell) or (len(above) >= 10 and len(decimals) == 1 and decimals != {0}):
        return True
    values, _ = to_numbers([*above, cell], mark_in(above[-1])[0] or ".")
    steps = np.abs(np.diff(values))
    stopped = values[-1] == 0 and not above[-1].lstrip("+-").startswith("0")
    return bool(steps[-1] > 5 * steps[:-1].max()) and not stopped
