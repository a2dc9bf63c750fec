"""A table's text as numbers and flags, with the line of any cell that is neither."""

import re

import numpy as np
import pandas as pd

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

MISSING = ("", "nan", "NaN", "na", "NA", "n/a", "#n/a", "#N/A", "null", "none", "Filtered")
_BLANK = {word.lower() for word in MISSING} | {"profiled", "n. def."}
_TRUE = {"+", "true", "t", "1", "1.0", "y", "yes", "x", "decoy", "wahr", "vrai"}
_FALSE = {"-", "false", "f", "0", "0.0", "n", "no", "target", "falsch", "faux", *_BLANK}


def numbers(table: pd.DataFrame, column: str, path: StrPath, *, blanks: bool = False) -> np.ndarray:
    """A column as finite floats. With `blanks`, empty cells or an absent column give NaN."""
    if blanks and column not in table:
        return np.full(len(table), np.nan)
    text = table[column]
    try:
        cells = text.to_numpy()
        values = np.where(cells == "", "nan", cells).astype(float)
    except ValueError:
        values = pd.to_numeric(text.str.replace("\u2212", "-"), errors="coerce").to_numpy(float)
    suspect = text[~np.isfinite(values)]
    if blanks:
        suspect = suspect[~suspect.str.lower().isin(_BLANK)]
    if suspect.empty:
        return values
    where = f"line {suspect.index[0]}: {column} is {suspect.iloc[0]!r}"
    if re.fullmatch(r"[-+]?[\d.]*,\d+([eE][-+]?\d+)?", suspect.iloc[0]):
        raise InputError(
            path,
            f"{where}, a number with a decimal comma or a thousands separator",
            "Make the file again with decimal points (English number settings).",
        )
    raise InputError(path, f"{where}, not a number", "Correct that cell.")


def integers(table: pd.DataFrame, column: str, path: StrPath) -> np.ndarray:
    values = numbers(table, column, path)
    if (broken := np.flatnonzero((values != np.round(values)) | (np.abs(values) > 2**53))).size:
        line, cell = table.index[broken[0]], table[column].iloc[broken[0]]
        raise InputError(
            path, f"line {line}: {column} is {cell!r}, not a whole number", "Correct that cell."
        )
    return values.astype(np.int64)


def flags(table: pd.DataFrame, column: str, path: StrPath) -> np.ndarray:
    words = {cell: cell.lower() for cell in table[column].unique()}
    for cell, word in words.items():
        if word not in _TRUE | _FALSE:
            line = table.index[table[column] == cell][0]
            cause = f"line {line}: {column} is {cell!r}, neither true nor false"
            raise InputError(path, cause, "Correct that cell.")
    return table[column].isin([cell for cell, word in words.items() if word in _TRUE]).to_numpy()
