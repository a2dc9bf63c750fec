"""Writing pepcharge's own tables, and reading them back. Users' tables have `readers/tables`."""

import csv
import gzip
import math
import re
from contextlib import ExitStack
from pathlib import Path
from typing import IO

import pandas as pd

from pepcharge.support.files import StrPath, atomic

# A spreadsheet would run a cell that starts with one of = + - @, unless it is a lone sign or a
# number. Apostrophes before the sign count too, so that taking one away again is exact.
_NUMBER_OR_SIGN = r"[-+]?(?:[\d.]+(?:[eE][-+]?\d+)?)?$"
FORMULA = rf"(?!{_NUMBER_OR_SIGN})'*[=+\-@]"
_FORMULA_PATTERN = re.compile(FORMULA)
_GZIP_LEVEL = 6


def write_table(
    table: pd.DataFrame, path: StrPath, digits: int = 10, decimals: int | None = None
) -> None:
    """Write a table as TSV, or as CSV for a `.csv` name, and gzipped for a `.gz` name.

    Numbers have `digits` significant digits or, if `decimals` is given, that many decimals. A
    missing value is blank. Text that looks like a formula gets an apostrophe.
    """
    suffix = Path(path).suffix
    table = table.copy(deep=False)
    number_format = f"%.{digits}g" if decimals is None else f"%.{decimals}f"
    quoting: int = csv.QUOTE_MINIMAL
    for position, dtype in enumerate(table.dtypes):
        column = table.iloc[:, position]
        if pd.api.types.is_float_dtype(dtype):
            table.isetitem(position, _formatted(column, number_format))
        elif not pd.api.types.is_numeric_dtype(dtype):
            cells = _as_safe_text(column)
            table.isetitem(position, cells)
            if "\r" in "".join(cells):  # Python's csv module would leave it unquoted
                quoting = csv.QUOTE_ALL

    with atomic(path) as scratch, ExitStack() as files:
        stream: IO[bytes] | gzip.GzipFile = files.enter_context(scratch.open("wb"))
        if suffix == ".gz":  # without a name or a time, so that equal tables give equal files
            stream = files.enter_context(gzip.GzipFile("", "wb", _GZIP_LEVEL, stream, mtime=0))
        table.to_csv(
            stream,
            sep="," if suffix.lower() == ".csv" else "\t",
            index=False,
            quoting=quoting,
            lineterminator="\n",
        )


def _formatted(column: pd.Series, number_format: str) -> list[str]:
    """Return the numbers as text. pandas' own `float_format` takes three times as long."""
    numbers = column.to_numpy(float, na_value=math.nan).tolist()
    return ["" if math.isnan(number) else number_format % number for number in numbers]


def _as_safe_text(column: pd.Series) -> list[str]:
    cells = column.astype(object).where(column.notna(), "")
    texts = map(str, cells.tolist())
    return [f"'{text}" if _FORMULA_PATTERN.match(text) else text for text in texts]


def write_parquet(table: pd.DataFrame, path: StrPath) -> None:
    """Write a table as Parquet, without its index."""
    with atomic(path) as scratch, scratch.open("wb") as stream:
        table.to_parquet(stream, index=False)


def read_result(path: StrPath, text: tuple[str, ...] = ()) -> pd.DataFrame:
    """Read a TSV that `write_table` wrote. The `text` columns stay text: `001`, `NA`, or blank."""
    table = pd.read_csv(
        path, sep="\t", dtype=dict.fromkeys(text, str), keep_default_na=False, na_values=[""]
    )
    for name in set(text) & set(table.columns):
        table[name] = table[name].fillna("").str.replace(f"^'(?={FORMULA})", "", regex=True)
    return table
