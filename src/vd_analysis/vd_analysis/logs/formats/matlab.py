"""MATLAB's .mat files: vectors, matrices and structures, also as Simulink and MoTeC save them."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from vd_analysis.logs.formats.sheet import Sheet, heading_of, sheet_of_arrays
from vd_core.errors import InputError
from vd_core.extras import import_extra
from vd_core.files.table import MAX_COLUMNS, time_among
from vd_core.files.units import is_time_name, split_header
from vd_core.records import Array

MAX_DEPTH = 8  # of structures
_VALUES, _UNITS, _LABELS = ("value", "values", "data"), ("unit", "units"), ("label", "name")
_TIME = re.compile(r"(?i)(^|[._])(t|time)([._]|\d*$)")  # such as t_gps, beside another sensor's
Channel = tuple[str, str, Array]  # its name, unit and values


def _variables(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat

    with warnings.catch_warnings(), path.open("rb") as file:
        warnings.simplefilter("ignore")
        if file.read(10) == b"MATLAB 7.3":
            reader = import_extra("pymatreader", "matlab", f"{path}: a file of MATLAB 7.3")
            return dict(reader.read_mat(path))
        found = loadmat(file, simplify_cells=True)
    return {name: value for name, value in found.items() if not name.startswith("__")}


def _field(struct: dict[str, Any], names: tuple[str, ...]) -> Any:
    return next((value for name, value in struct.items() if name.lower() in names), None)


def _text(value: Any) -> str:
    return value.strip() if isinstance(value, str) else ""


def _columns(name: str, value: Any, unit: str = "") -> list[Channel]:
    """A matrix's columns, or rows if it is wide, are called name_1, name_2 and so on."""
    if not (isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.size > 1):
        return []
    if (value := value.squeeze()).ndim == 1:
        return [(name, unit, value)]
    if value.ndim > 2 or min(value.shape) > MAX_COLUMNS:
        return []
    columns = value.T if value.shape[0] >= value.shape[1] else value
    return [(f"{name}_{index}", unit, column) for index, column in enumerate(columns, 1)]


def _sheet(channels: list[Channel]) -> Sheet:
    headings = [heading_of(index, name, unit) for index, (name, unit, _) in enumerate(channels)]
    time = time_among([heading_of(h.index, h.text.rpartition(".")[2], h.unit) for h in headings])
    named = (heading for heading in headings if _TIME.search(heading.name))
    time = time or next((h for h in named if np.all(np.diff(channels[h.index][2]) > 0)), None)
    return sheet_of_arrays(headings, lambda h: channels[h.index][2], time and headings[time.index])


def _leads_with_time(columns: list[Channel]) -> bool:
    """As a matrix from Simulink's To File block does."""
    steps = np.diff(columns[0][2].astype(float)) if len(columns) > 1 else np.zeros(1)
    return bool(steps.min() > 0 and steps.max() < 100 * steps.min())


def _own_sheet(name: str, columns: list[Channel]) -> Sheet:
    sheet = _sheet(columns if len(columns) > 2 else [columns[0], (name, "", columns[1][2])])
    return replace(sheet, time=sheet.headings[0])


def _walk(
    owner: str, struct: dict[str, Any], times: dict[int, Channel], depth: int
) -> Iterator[Sheet]:
    """Vectors of one length share a sheet. Its time may be that of a structure further out."""
    channels: list[Channel] = []
    inner: list[tuple[str, dict[str, Any]]] = []
    values = _field(struct, _VALUES)
    one = owner and isinstance(values, np.ndarray) and values.squeeze().ndim == 1
    timed = times or any(is_time_name(split_header(name)[0]) for name in struct)
    for name, value in struct.items():
        whole = f"{owner}.{name}" if owner else name
        if one and value is values:  # a structure for one signal, with its unit and perhaps times
            own = _text(_field(struct, _LABELS)) or owner
            channels += _columns(own, value, _text(_field(struct, _UNITS)))
        elif isinstance(value, dict):
            inner.append((whole, value))
        elif isinstance(value, list):
            inner += [(f"{whole}_{i}", v) for i, v in enumerate(value, 1) if isinstance(v, dict)]
        elif _leads_with_time(columns := _columns(whole, value)) and not timed:
            yield _own_sheet(whole, columns)
        else:
            channels += columns
    for length in dict.fromkeys(len(values) for _, _, values in channels):
        alike = [channel for channel in channels if len(channel[2]) == length]
        if time := (sheet := _sheet(alike)).time:
            times = times | {length: alike[time.index]}
        elif length in times:
            sheet = _sheet([times[length], *alike])
        if len(sheet.headings) > bool(sheet.time):
            yield sheet
    for name, value in inner if depth < MAX_DEPTH else ():
        yield from _walk(name, value, times, depth + 1)


def read_matlab(path: Path) -> list[Sheet]:
    if not (sheets := list(_walk("", _variables(path), {}, 0))):
        raise InputError(
            f"{path}: it holds no vectors of numbers. Only MATLAB reads its tables and timeseries; "
            "save table2struct(T, 'ToScalar', true), or use parquetwrite"
        )
    return sheets
