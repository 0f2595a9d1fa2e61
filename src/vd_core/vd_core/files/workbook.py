"""The worksheets of a spreadsheet file, as the lines of tables."""

import zipfile
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from vd_core.errors import InputError
from vd_core.files.body import Lines

SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
MAX_UNPACKED = 2**29  # bytes
MAX_CELLS = 20_000_000
_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def is_workbook(path: Path) -> bool:
    """Many programs save plain text under the name .xls."""
    if path.suffix.lower() not in SUFFIXES or not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) in _MARKS


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return '"{}"'.format(" ".join(cell.split()).replace('"', '""')) if cell else ""
    if isinstance(cell, timedelta):
        return str(cell.total_seconds())
    if type(cell) is date:  # as a time at midnight is given
        return f"{cell} 00:00:00"
    return str(int(cell) if isinstance(cell, bool) else cell)


def _lines(sheet: Any) -> Iterator[str]:
    return ("\t".join(map(_text, row)) + "\n" for row in sheet.iter_rows())


def worksheets(path: Path) -> dict[str, Lines]:
    """Those that are not empty, by their names."""
    from python_calamine import CalamineWorkbook

    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
                    raise ValueError(f"unpacked, it is over the limit of {MAX_UNPACKED >> 20} MiB")
        book = CalamineWorkbook.from_path(path)
        sheets = [book.get_sheet_by_name(name) for name in book.sheet_names]
        if sum(sheet.total_height * sheet.total_width for sheet in sheets) > MAX_CELLS:
            raise ValueError(f"it has more than the limit of {MAX_CELLS:,} cells")
    except Exception as error:  # a damaged file can fail in any way
        raise InputError(f"{path}: cannot read this spreadsheet: {error}") from None
    if not (found := {sheet.name: partial(_lines, sheet) for sheet in sheets if sheet.height}):
        raise InputError(f"{path}: its worksheets are empty")
    return dict(found)
