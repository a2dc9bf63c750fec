"""Tables as people and programs save them: TSV, CSV, semicolons, xlsx, Parquet, UTF-16, gzip.

Every cell is read as text, and a table's index holds each row's line number, for messages.
`pepcharge.readers.cells` turns the text into numbers.

`open_table` decides how a file is stored. Code that asks a file several things keeps the
`TableFile` that it returns; the other functions here are for asking just one.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pepcharge.readers.tables.columns import fold, squeeze
from pepcharge.readers.tables.delimited import DelimitedText
from pepcharge.readers.tables.parquet import ParquetTable
from pepcharge.readers.tables.table_file import HEADER_LINES, TableFile
from pepcharge.readers.tables.workbook import Workbook
from pepcharge.support.files import StrPath, first_bytes

__all__ = [
    "Cells",
    "TableFile",
    "fold",
    "header_names",
    "open_table",
    "read_cells",
    "read_rows",
    "read_table",
    "squeeze",
]

_HEAD_BYTES = 256 * 1024  # enough for the header of a table with columns for thousands of runs
_PARQUET_SIGNATURE = b"PAR1"
_ZIP_SIGNATURE = b"PK\x03\x04"  # an .xlsx workbook is a zip file


class Cells(NamedTuple):
    """A table as plain lists."""

    columns: list[str]
    lines: list[int]  # each row's line number
    rows: list[list[str]]


def open_table(path: StrPath) -> TableFile:
    """Return the reader that suits the file's first bytes, whatever the file is called."""
    head = first_bytes(path, _HEAD_BYTES)
    if head.startswith(_PARQUET_SIGNATURE):
        return ParquetTable(Path(path))
    if head.startswith(_ZIP_SIGNATURE):
        return Workbook(Path(path))
    return DelimitedText(Path(path), head)


def read_table(
    path: StrPath,
    required: Sequence[str],
    optional: Sequence[str] | None = None,
    *,
    exported: bool = False,
) -> pd.DataFrame:
    """Return the named columns of a file as text. `TableFile.read` explains the arguments."""
    return open_table(path).read(required, optional, exported=exported)


def read_cells(path: StrPath, required: Sequence[str]) -> Cells:
    """Return all the columns of a small table as plain lists."""
    table = read_table(path, required)
    return Cells(list(table.columns), table.index.tolist(), table.to_numpy().tolist())


def read_rows(path: StrPath, expected: Sequence[str]) -> list[list[str]]:
    """Return the header and the rows below it, for a table whose column names may repeat.

    The header is the line with most of the `expected` names. Blank rows and comments are left out.
    """
    rows = []
    for row in open_table(path).header_and_rows(expected):
        if any(row) and not row[0].startswith("#"):
            rows.append([cell.strip() for cell in row])
    return rows


def header_names(path: StrPath, lines: int = HEADER_LINES) -> set[str]:
    """Return every cell of the first `lines` that could be a column's name, after `fold`."""
    return open_table(path).header_names(lines)
