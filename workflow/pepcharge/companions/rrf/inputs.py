"""Reading the compound sheet and the peak areas."""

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

MOST_COMPOUNDS = 100_000


def column_name(text: str) -> str:
    """`Log RRF` and `log_rrf` are one column."""
    return fold(text).replace(" ", "_")


def read_coded(path: StrPath, required: Iterable[str] = ()) -> pd.DataFrame:
    """A table whose rows name a compound in `code`, or failing that `compound` or `name`."""
    present = header_names(path)
    key = next((name for name in ("code", "compound", "name") if name in present), "code")
    table = read_table(path, [key, *required]).rename(columns=column_name)
    if table.empty:
        raise InputError(path, "there are no rows under the header", "Add the compounds.")
    # The apostrophe is the one that `write_table` puts before text that looks like a formula.
    table["code"] = table[key].str.replace(r"^'(?='*[=+\-@])", "", regex=True)
    refuse(table["code"] == "", path, f"{key} is blank", "Name the compound on every row.")
    summary = table["code"].str.fullmatch("(grand )?totals?|average|mean", case=False)
    refuse(summary, path, "this is a summary row, not a compound", "Remove it.")
    return table


def refuse(wrong: pd.Series, path: StrPath, cause: str, remedy: str) -> None:
    """Stop at the first line of a table where `wrong` holds."""
    if wrong.any():
        raise InputError(path, f"line {wrong.idxmax()}: {cause}", remedy)


def one_force_field(labels: Iterable[str | None], source: object) -> str | None:
    """The label that all share, in lower case. None stands for energies without one."""
    found = sorted({(label or "").strip().lower() for label in labels})
    if len(found) > 1:
        raise InputError(
            source,
            f"the force fields differ: {', '.join(label or 'not stated' for label in found)}",
            "Energies are comparable only within one force field; state the same one for all.",
        )
    return found[0] or None if found else None


def stated_force_field(table: pd.DataFrame, default: str | None, source: object) -> str | None:
    """A table's force field. `default` fills in blanks, and may not contradict a stated one."""
    cells = table["force_field"].unique() if "force_field" in table else [""]
    labels = [cell or default for cell in cells]
    return one_force_field([*labels, default] if default else labels, source)


@dataclass(frozen=True)
class Sheet:
    """One row per compound, all cells as text, indexed by line."""

    path: Path
    cells: pd.DataFrame

    def values(self, column: str, *, blanks: bool = False) -> np.ndarray:
        if column not in self.cells:
            raise InputError(
                self.path,
                f"missing column {column!r}",
                f"The nearest are {closest_names(column, self.cells.columns)}; add or rename it.",
            )
        values = numbers(self.cells, column, self.path, blanks=blanks)
        refuse(
            pd.Series(np.abs(values) > 1e100, self.cells.index),
            self.path,
            f"{column} is impossibly large",
            "Correct that cell.",
        )
        return values

    def rows(self, kept: np.ndarray) -> "Sheet":
        return Sheet(self.path, self.cells.iloc[kept])


def read_sheet(path: StrPath) -> Sheet:
    cells = read_coded(path)
    if len(cells) > MOST_COMPOUNDS:
        raise InputError(path, f"it has {len(cells):,} rows", f"The limit is {MOST_COMPOUNDS:,}.")
    repeated = cells["code"].duplicated()
    if repeated.any():
        code = cells["code"][repeated].iloc[0]
        refuse(repeated, path, f"{code!r} stands twice", "Give each compound one row.")
    return Sheet(Path(path), cells)


def read_areas(path: StrPath) -> pd.DataFrame:
    """One row per injection: `code`, `concentration` (0 for a blank), and `area`."""
    table = read_coded(path, ["concentration", "area"])
    table.loc[_written_as_blank(table), "concentration"] = "0"
    refuse(table["area"] == "", path, "area is blank", "Write 0 where no peak was found.")
    areas = table[["code"]].copy()
    for column in ("concentration", "area"):
        areas[column] = _amounts(table, column, path)
    if (named_blank(areas["code"]) & (areas["concentration"] == 0)).all():
        raise InputError(path, "every row is a blank", "Add the injections of the standards.")
    return areas


def read_samples(path: StrPath) -> pd.DataFrame:
    """One row per peak: `code`, any `sample` and `known_concentration`, `area` and `is_blank`."""
    table = read_coded(path, ["area"])
    areas = table.filter(["code", "sample"]).copy()
    is_blank = areas.apply(named_blank).any(axis=1)
    if "concentration" in table:
        table.loc[_written_as_blank(table), "concentration"] = "0"
        known = areas["known_concentration"] = _amounts(table, "concentration", path, blanks=True)
        is_blank = (known == 0) | (is_blank & known.isna())  # a spiked blank is a sample
    areas["area"] = _amounts(table, "area", path, blanks=True)
    refuse(is_blank & areas["area"].isna(), path, "a blank has no area", "Write 0 for no peak.")
    if is_blank.all():
        raise InputError(path, "every row is a blank", "Add the peaks of the samples.")
    return areas.assign(is_blank=is_blank)


def _written_as_blank(table: pd.DataFrame) -> pd.Series:
    """Rows with the word for a concentration, or with it for a name and no concentration."""
    stated = table["concentration"]
    unstated = stated.str.fullmatch("|-|n/?a", case=False)
    return stated.str.fullmatch("blank", case=False) | (unstated & named_blank(table["code"]))


def _amounts(table: pd.DataFrame, column: str, path: StrPath, *, blanks: bool = False) -> pd.Series:
    values = pd.Series(numbers(table, column, path, blanks=blanks), table.index)
    refuse(values < 0, path, f"{column} is negative", "Give the value as measured.")
    return values
