"""ASAM MDF 3 and 4, in which each group of channels has its own times."""

import gc
import logging
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np

from vd_analysis.logs.formats.sheet import RAW_FRAMES, Sheet, heading_of, sheet_of_arrays
from vd_core.errors import InputError
from vd_core.extras import import_extra
from vd_core.files.table import Heading
from vd_core.records import Array

_TIME_MASTER = 1  # the others count angle, distance or samples


def _numbers(samples: Any) -> Array:
    """A conversion may give text for some values, such as `not available`. Those are gaps."""
    if samples.ndim != 1 or samples.dtype.kind not in "biufSO":
        return np.full(len(samples), np.nan)
    if samples.dtype.kind in "SO":
        return np.array([_number(sample) for sample in samples.tolist()])
    return np.asarray(samples, float)


def _number(sample: Any) -> float:
    try:
        return float(sample)
    except (TypeError, ValueError):
        return np.nan


def _unit(channel: Any) -> str:
    """It may be that of its conversion, or of the one for the values that have no text."""
    conversion = channel.conversion
    default = getattr(conversion, "referenced_blocks", {}).get("default_addr")
    return str(channel.unit or getattr(conversion, "unit", "") or getattr(default, "unit", ""))


def _sheet(file: Any, number: int) -> Sheet:
    channels, master = file.groups[number].channels, file.masters_db[number]
    headings = [heading_of(i, c.name, _unit(c)) for i, c in enumerate(channels) if i != master]
    time = heading_of(master, channels[master].name or "time", _unit(channels[master]) or "s")

    def values(heading: Heading) -> Array:
        if heading == time:
            return np.asarray(file.get_master(number), float)
        samples, invalid = file.get(
            group=number, index=heading.index, samples_only=True, ignore_invalidation_bits=True
        )
        numbers = _numbers(samples)
        return numbers if invalid is None else np.where(np.asarray(invalid), np.nan, numbers)

    return sheet_of_arrays([time, *headings], values, time)


def _opened(path: Path) -> Any:
    """The library prints what it fails at, and so does its half-made object as that is freed."""
    library = import_extra("asammdf", "mdf", f"{path}: an MDF file")
    logging.getLogger("asammdf").disabled = True
    with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
        try:
            return library.MDF(path, process_bus_logging=False)
        except Exception as error:
            why = str(error)
        gc.collect()
    raise ValueError(why)


@contextmanager
def open_mdf(path: Path) -> Iterator[list[Sheet]]:
    with _opened(path) as file:
        timed = [
            number
            for number, master in file.masters_db.items()
            if getattr(file.groups[number].channels[master], "sync_type", 1) in (0, _TIME_MASTER)
            and file.groups[number].channel_group.cycles_nr
        ]
        sheets = [_sheet(file, number) for number in timed]
        names = [heading.text for sheet in sheets for heading in sheet.headings[1:]]
        if names and all(name.startswith(("CAN_", "LIN_")) and "Frame" in name for name in names):
            raise InputError(f"{path}: {RAW_FRAMES}")
        yield sheets
