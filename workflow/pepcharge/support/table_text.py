"""A table as delimited text, several times faster than pandas writes it."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

# A spreadsheet would run a cell that starts like this, unless it is a lone sign or a number.
FORMULA = r"(?![-+]?(?:[\d.]+(?:[eE][-+]?\d+)?)?$)'*[=+\-@]"
_ROWS_AT_ONCE = 50_000


def table_text(table: "pd.DataFrame", separator: str, number: str) -> Iterator[str]:
    """The header, then blocks of lines. `number` is the format of floats; NaN is blank."""
    yield separator.join(_quoted(str(name), separator) for name in table) + "\n"
    for first in range(0, len(table), _ROWS_AT_ONCE):
        block = table.iloc[first : first + _ROWS_AT_ONCE]
        formats, columns = zip(
            *(_cells(own, separator, number) for _, own in block.items()), strict=True
        )
        if len(columns) == 1:  # an empty line would be no row
            columns = ([cell if cell != "" else '""' for cell in columns[0]],)
        yield "".join(map(f"{separator.join(formats)}\n".__mod__, zip(*columns, strict=True)))


def _cells(column: "pd.Series", separator: str, number: str) -> tuple[str, list[Any]]:
    """A format, and the values for it. One format for a whole line is what makes this fast."""
    missing = column.isna()
    if column.dtype.kind == "f":
        values = column.astype(float).tolist()
        if not missing.any():
            return number, values
        return "%s", [number % value if value == value else "" for value in values]
    cells = list(
        map(str, column.astype(object).mask(missing, "") if missing.any() else column.tolist())
    )
    joined = "\0".join(["", *cells])
    if column.dtype.kind in "biu":
        return "%s", cells
    if any(f"\0{start}" in joined for start in "'=+-@"):
        cells = [f"'{cell}" if re.match(FORMULA, cell) else cell for cell in cells]
    if any(mark in joined for mark in f'{separator}"\n\r'):
        cells = [_quoted(cell, separator) for cell in cells]
    return "%s", cells


def _quoted(cell: str, separator: str) -> str:
    special = any(mark in cell for mark in f'{separator}"\n\r')
    return '"' + cell.replace('"', '""') + '"' if special else cell
