"""Parquet files, whose units are in the names of their fields or in those fields' metadata."""

from pathlib import Path
from typing import Any

import numpy as np

from vd_analysis.logs.clock import to_seconds
from vd_analysis.logs.formats.sheet import Sheet, heading_of, sheet_of_arrays
from vd_core.files.cells import is_number, to_numbers
from vd_core.files.dates import TimeReader, is_time
from vd_core.files.table import Heading, time_among
from vd_core.records import Array


def _unit(field: Any) -> str:
    about = {key.lower(): value for key, value in (field.metadata or {}).items()}
    return str(about.get(b"unit", about.get(b"units", b"")).decode(errors="replace"))


def read_parquet(path: Path) -> list[Sheet]:
    import pyarrow as arrow
    from pyarrow import parquet, types

    file = parquet.ParquetFile(path)
    batch = next(file.iter_batches(100), None)
    sample = arrow.Table.from_batches([batch] if batch else [], file.schema_arrow).flatten()
    headings, of_day = [], set()
    for index, field in enumerate(sample.schema):
        kind, first = field.type, sample.column(index).drop_null()[:1].to_pylist()
        text = first[0] if first and isinstance(first[0], str) else ""
        if types.is_temporal(kind) or is_time(text):
            headings.append(heading_of(index, field.name, "s"))
            of_day |= set() if types.is_duration(kind) else {headings[-1]}
        elif types.is_primitive(kind) or types.is_decimal(kind) or is_number(text):
            headings.append(heading_of(index, field.name, _unit(field)))

    def values(heading: Heading) -> Array:
        twins = [h.index for h in headings if h.text == heading.text]
        column = file.read([heading.text]).flatten().column(twins.index(heading.index))
        if types.is_temporal(kind := column.type):
            counts = column.cast(f"int{kind.bit_width}").to_numpy().astype(float)
            unit = getattr(kind, "unit", "days" if kind.bit_width == 32 else "ms")
            return np.asarray(to_seconds(counts, unit))
        if types.is_primitive(kind) or types.is_decimal(kind):
            return np.asarray(column.cast(arrow.float64(), safe=False).to_numpy())
        cells = [cell or "" for cell in column.to_pylist()]
        return (TimeReader()(cells) if heading in of_day else to_numbers(cells, "."))[0]

    typed = (h for h in headings if types.is_temporal(sample.schema[h.index].type))
    time = time_among(headings) or next(typed, None)
    return [sheet_of_arrays(headings, values, time, of_day=frozenset(of_day))]
