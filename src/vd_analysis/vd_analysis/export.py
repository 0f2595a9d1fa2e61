"""Signals as one table on one time base: for a notebook, a CSV file or a Parquet file."""

import tempfile
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np

from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signals
from vd_core.errors import InputError, suggest
from vd_core.files.output import check_new, whole_file
from vd_core.records import Array

MAX_ROWS = 100_000_000
CELLS_AT_ONCE = 2_000_000


def _chosen(signals: Signals, patterns: Sequence[str]) -> list[str]:
    names = []
    for pattern in patterns or ["*"]:
        wild = pattern.replace("[", "[[]")
        found = [
            name
            for name in signals
            if any(fnmatchcase(name, wild + end) for end in ("", ".*", "[[]*"))
        ]
        if not found:
            raise InputError(f"no signal matches '{pattern}'; {suggest(pattern, signals):.300}")
        names += found
    return list(dict.fromkeys(names))


def columns(
    run: Run, patterns: Sequence[str] = (), rate: float | None = None
) -> Iterator[tuple[str, str, Array]]:
    """Name, unit and values of `time`, and then of each signal, held between its samples.

    The times are those of the signal with most samples, or else `rate` a second.
    """
    names = _chosen(run.signals, patterns)
    try:
        time = run.signals[max(names, key=run.signals.count)].time
    except MissingSignalError:
        raise InputError(f"{run.name}: the chosen signals hold no finite value") from None
    if rate is not None:
        if not 0 < rate * max(time[-1] - time[0], 1) <= MAX_ROWS:
            raise InputError(f"rate: should be positive, and give at most {MAX_ROWS:,} rows")
        time = time[0] + np.arange(int((time[-1] - time[0]) * rate + 1e-6) + 1) / rate
    yield "time", "s", time
    for name in names:
        try:
            signal = run.signals[name]
            values = (
                signal.value if np.array_equal(signal.time, time) else signal.held_at(time + 1e-10)
            )
        except MissingSignalError:
            values = np.full(len(time), np.nan)
        yield name, run.signals.unit(name), values


def table(run: Run, *patterns: str, rate: float | None = None) -> dict[str, Array]:
    """The signals that match, or all. `pandas.DataFrame` takes the result as it is."""
    return {name: values for name, _, values in columns(run, patterns, rate)}


def as_cell(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    text = " ".join(text.split())
    return "'" * text.startswith(("=", "+", "-", "@")) + text


def _csv_heading(name: str, unit: str) -> str:
    return as_cell(f"{name} ({unit})" if unit else name)


def _writer(file: Any, suffix: str, units: dict[str, str]) -> tuple[Any, Any]:
    import pyarrow as arrow
    from pyarrow import csv, parquet

    if suffix == ".csv":
        schema = arrow.schema(
            [(_csv_heading(name, unit), arrow.float64()) for name, unit in units.items()]
        )
        return csv.CSVWriter(file, schema), schema
    schema = arrow.schema(
        [arrow.field(n, arrow.float64(), metadata={"unit": u}) for n, u in units.items()]
    )
    return parquet.ParquetWriter(file, schema), schema


def check_target(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".parquet"):
        raise InputError(f"{path}: end the name in .csv or .parquet")
    check_new(path)


def export(
    run: Run, path: Path, patterns: Sequence[str] = (), rate: float | None = None
) -> tuple[int, int]:
    """Write a new file, a few rows at a time. Gives the numbers of rows and columns."""
    import pyarrow as arrow

    check_target(path)
    with whole_file(path, new=True) as draft, tempfile.TemporaryFile(dir=draft.parent) as spool:
        units = {}
        for name, unit, values in columns(run, patterns, rate):
            units[name], rows = unit, len(values)
            spool.write(values.tobytes())

        def part(column: int, start: int, count: int) -> Any:
            spool.seek(8 * (column * rows + start))
            return arrow.array(
                np.frombuffer(spool.read(8 * min(count, rows - start))), from_pandas=True
            )

        with draft.open("wb") as file:
            writer, schema = _writer(file, path.suffix.lower(), units)
            with writer:
                for start in range(0, rows, count := CELLS_AT_ONCE // len(units) + 1):
                    writer.write(
                        arrow.record_batch(
                            [part(i, start, count) for i in range(len(units))], schema
                        )
                    )
    return rows, len(units)
