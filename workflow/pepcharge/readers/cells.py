"""Converting a column of text to numbers or flags, and naming the line of any cell that is neither.

The tables are those of `pepcharge.readers.tables`, whose index holds each row's line in the file.
"""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

# What programs write in a cell that has no value.
MISSING = ("", "nan", "NaN", "na", "NA", "n/a", "#n/a", "#N/A", "null", "none", "Filtered")

# These words are compared in lower case. They include those of German and French spreadsheets.
_BLANK = {word.lower() for word in MISSING} | {"profiled", "n. def."}
_TRUE = {"+", "true", "t", "1", "1.0", "y", "yes", "x", "decoy", "wahr", "vrai"}
_FALSE = {"-", "false", "f", "0", "0.0", "n", "no", "target", "falsch", "faux"} | _BLANK

_NUMBER_WITH_COMMA = re.compile(r"[-+]?[\d.]*,\d+([eE][-+]?\d+)?")
_LARGEST_EXACT_INTEGER = 2**53  # in a float64


def numbers(table: pd.DataFrame, column: str, path: StrPath, *, blanks: bool = False) -> np.ndarray:
    """Return a column as finite floats, or raise an InputError for its first other cell.

    With `blanks`, empty cells give NaN, and so does every row if the column is absent.
    """
    if blanks and column not in table:
        return np.full(len(table), np.nan)
    text = table[column]
    values = _as_floats(text)
    wrong_cells = text[~np.isfinite(values)]
    if blanks:
        wrong_cells = wrong_cells[~wrong_cells.str.lower().isin(_BLANK)]
    if not wrong_cells.empty:
        raise _not_a_number(path, wrong_cells.index[0], column, wrong_cells.iloc[0])
    return values


def _as_floats(text: pd.Series) -> np.ndarray:
    """Return the cells as floats, with NaN for any that is no number."""
    cells = text.to_numpy()
    # numpy saves a quarter or more of the time to read a large table. But it gives up on the whole
    # column at the first odd cell.
    with suppress(ValueError):
        return cells.astype(float)
    with suppress(ValueError):
        return np.where(cells == "", "nan", cells).astype(float)
    with_hyphens = text.str.replace("\N{MINUS SIGN}", "-")
    return pd.to_numeric(with_hyphens, errors="coerce").to_numpy(float)


def _not_a_number(path: StrPath, line: int, column: str, cell: str) -> InputError:
    where = f"line {line}: {column} is {cell!r}"
    if _NUMBER_WITH_COMMA.fullmatch(cell):
        return InputError(
            path,
            f"{where}, a number with a decimal comma or a thousands separator",
            "Make the file again with decimal points (English number settings).",
        )
    return InputError(path, f"{where}, not a number", "Correct that cell.")


def integers(table: pd.DataFrame, column: str, path: StrPath) -> np.ndarray:
    """Return a column as int64, or raise an InputError for its first cell that is not whole."""
    values = numbers(table, column, path)
    is_wrong = (values != np.round(values)) | (np.abs(values) > _LARGEST_EXACT_INTEGER)
    if is_wrong.any():
        row = is_wrong.argmax()
        cell = table[column].iloc[row]
        cause = f"line {table.index[row]}: {column} is {cell!r}, not a whole number"
        raise InputError(path, cause, "Correct that cell.")
    return values.astype(np.int64)


def flags(table: pd.DataFrame, column: str, path: StrPath) -> np.ndarray:
    """Return a column as booleans, or raise an InputError. A blank cell is false."""
    text = table[column]
    true_cells = []
    for cell in text.unique():
        if cell.lower() in _TRUE:
            true_cells.append(cell)
        elif cell.lower() not in _FALSE:
            line = table.index[text == cell][0]
            cause = f"line {line}: {column} is {cell!r}, neither true nor false"
            raise InputError(path, cause, "Correct that cell.")
    return text.isin(true_cells).to_numpy()
