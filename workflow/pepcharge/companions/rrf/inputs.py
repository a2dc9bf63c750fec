"""Reading the user's tables: the compound sheet, and the peak areas of standards and samples.

Every table is indexed by the line of its file, so that a message can name the line at fault.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.blanks import named_blank
from pepcharge.readers.cells import numbers
from pepcharge.readers.tables import fold, header_names, read_table
from pepcharge.support.errors import InputError, closest_names
from pepcharge.support.files import StrPath

MAX_COMPOUNDS = 100_000

_CODE_COLUMNS = ("code", "compound", "name")  # the first that a table has names its compounds
_LARGEST_VALUE = 1e100  # sums of squares stay finite under this
# `write_table` puts an apostrophe before text that a spreadsheet would take for a formula.
_APOSTROPHE_BEFORE_FORMULA = r"^'(?='*[=+\-@])"
_SUMMARY_ROW = "(grand )?totals?|average|mean"
_UNSTATED = "|-|n/?a"  # a cell that is empty, a dash, NA or n/a


def column_name(text: str) -> str:
    """Return our spelling of a column's name, so that `Log RRF` and `log_rrf` are one column."""
    return fold(text).replace(" ", "_")


def refuse_rows(is_wrong: pd.Series, path: StrPath, cause: str, remedy: str) -> None:
    """Raise an InputError that names the first wrong line of a table, if there is one."""
    if is_wrong.any():
        raise InputError(path, f"line {is_wrong.idxmax()}: {cause}", remedy)


def read_compound_table(path: StrPath, required: Iterable[str] = ()) -> pd.DataFrame:
    """Read, as text, a table whose rows each name a compound. That name is in the column `code`."""
    header = header_names(path)
    code_column = next((name for name in _CODE_COLUMNS if name in header), "code")
    table = read_table(path, [code_column, *required]).rename(columns=column_name)
    if table.empty:
        raise InputError(path, "there are no rows under the header", "Add the compounds.")
    table["code"] = table[code_column].str.replace(_APOSTROPHE_BEFORE_FORMULA, "", regex=True)

    is_unnamed = table["code"] == ""
    refuse_rows(is_unnamed, path, f"{code_column} is blank", "Name the compound on every row.")
    is_summary = table["code"].str.fullmatch(_SUMMARY_ROW, case=False)
    refuse_rows(is_summary, path, "this is a summary row, not a compound", "Remove it.")
    return table


@dataclass(frozen=True)
class Sheet:
    """The compound sheet. It has one row for each compound, and all its cells are text."""

    path: Path
    cells: pd.DataFrame

    def values(self, column: str, *, allow_blanks: bool = False) -> np.ndarray:
        """Return a column as finite numbers. With `allow_blanks`, an empty cell gives NaN."""
        if column not in self.cells:
            raise InputError(
                self.path,
                f"missing column {column!r}",
                f"The nearest are {closest_names(column, self.cells.columns)}; add or rename it.",
            )
        values = numbers(self.cells, column, self.path, blanks=allow_blanks)
        is_too_large = pd.Series(np.abs(values) > _LARGEST_VALUE, index=self.cells.index)
        refuse_rows(is_too_large, self.path, f"{column} is impossibly large", "Correct that cell.")
        return values

    def rows(self, kept: np.ndarray) -> "Sheet":
        """Return the sheet of the compounds that a mask or an array of positions picks."""
        return Sheet(self.path, self.cells.iloc[kept])


def read_sheet(path: StrPath) -> Sheet:
    """Read the compound sheet, in which no code may stand twice."""
    cells = read_compound_table(path)
    if len(cells) > MAX_COMPOUNDS:
        raise InputError(path, f"it has {len(cells):,} rows", f"The limit is {MAX_COMPOUNDS:,}.")
    is_repeat = cells["code"].duplicated()
    if is_repeat.any():
        code = cells["code"][is_repeat].iloc[0]
        refuse_rows(is_repeat, path, f"{code!r} stands twice", "Give each compound one row.")
    return Sheet(Path(path), cells)


def read_areas(path: StrPath) -> pd.DataFrame:
    """Return the `code`, `concentration` and `area` of each injection of the standards.

    A blank has the concentration 0, however the file marks it.
    """
    table = read_compound_table(path, ["concentration", "area"])
    table.loc[_is_written_as_blank(table), "concentration"] = "0"
    refuse_rows(table["area"] == "", path, "area is blank", "Write 0 where no peak was found.")

    areas = table[["code"]].copy()
    areas["concentration"] = _non_negative_numbers(table, "concentration", path)
    areas["area"] = _non_negative_numbers(table, "area", path)
    is_shared_blank = named_blank(areas["code"]) & (areas["concentration"] == 0)
    if is_shared_blank.all():
        raise InputError(path, "every row is a blank", "Add the injections of the standards.")
    return areas


def read_samples(path: StrPath) -> pd.DataFrame:
    """Return the `code`, `area` and `is_blank` of each peak of the samples.

    `area` is NaN where no peak was found. The columns `sample` and `known_concentration` are there
    if the file has a `sample` and a `concentration`.
    """
    table = read_compound_table(path, ["area"])
    peaks = table.filter(["code", "sample"]).copy()
    is_blank = named_blank(peaks["code"])
    if "sample" in peaks:
        is_blank |= named_blank(peaks["sample"])

    if "concentration" in table:
        table.loc[_is_written_as_blank(table), "concentration"] = "0"
        known = _non_negative_numbers(table, "concentration", path, allow_blanks=True)
        peaks["known_concentration"] = known
        # A stated concentration overrules the name, since a spiked blank is a sample.
        is_blank = (known == 0) | (is_blank & known.isna())

    peaks["area"] = _non_negative_numbers(table, "area", path, allow_blanks=True)
    peaks["is_blank"] = is_blank
    lacks_area = peaks["area"].isna()
    refuse_rows(is_blank & lacks_area, path, "a blank has no area", "Write 0 for no peak.")
    if is_blank.all():
        raise InputError(path, "every row is a blank", "Add the peaks of the samples.")
    return peaks


def _is_written_as_blank(table: pd.DataFrame) -> pd.Series:
    """Find the rows whose concentration reads `blank`, or is unstated beside a blank's name."""
    concentration = table["concentration"]
    says_blank = concentration.str.fullmatch("blank", case=False)
    is_unstated = concentration.str.fullmatch(_UNSTATED, case=False)
    return says_blank | (is_unstated & named_blank(table["code"]))


def _non_negative_numbers(
    table: pd.DataFrame, column: str, path: StrPath, *, allow_blanks: bool = False
) -> pd.Series:
    values = pd.Series(numbers(table, column, path, blanks=allow_blanks), index=table.index)
    refuse_rows(values < 0, path, f"{column} is negative", "Give the value as measured.")
    return values
