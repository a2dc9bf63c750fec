"""Reading features from search results or typed tables.

A feature is one observation of an ion in one run, with its intensity and its ion mobility. An ion
can have several features in a run, such as one for each conformer.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.mobility import ccs_per_mobility, mass_to_mz
from pepcharge.chemistry.peptide import checked_fixed
from pepcharge.companions.ccs.search_results import is_search_result, read_matches
from pepcharge.companions.ccs.settings import Q_VALUE
from pepcharge.companions.ccs.tables import check_ccs, read_rows, strict_charges, strict_peptides
from pepcharge.readers.cells import numbers
from pepcharge.readers.identifications.rows import leave_out, per_peptide
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_ION_IN_RUN = ["run", "peptide", "charge"]
_COLUMNS = [*_ION_IN_RUN, "mz", "rt", "intensity"]
_MOBILITY_COLUMNS = ["CCS", "1/K0", "inverse_mobility"]  # any of them will do in a typed table


class Features(NamedTuple):
    """The usable features of some files."""

    table: pd.DataFrame  # run, peptide, charge, mz, rt, intensity and ccs
    left_out: dict[str, int]  # how many rows were left out for each reason


def read_features(
    paths: Iterable[StrPath], fixed: str | None = None, *, q_value: float = Q_VALUE
) -> Features:
    """Read the features that have a cross section, or a 1/K0 from which it follows."""
    tables = []
    left_out: Counter[str] = Counter()
    for path in paths:
        features = _read_one_file(path, fixed, q_value)
        tables.append(features.table)
        left_out.update(features.left_out)
    return Features(pd.concat(tables, ignore_index=True), dict(sorted(left_out.items())))


def read_intensities(path: StrPath, fixed: str | None, q_value: float) -> pd.DataFrame:
    """Read the features that have an MS1 intensity. They need no mobility, and get no `ccs`."""
    if is_search_result(path):
        rows = _searched_rows(path, fixed, q_value)
        if "no_intensity" in rows.attrs:
            remedy = "Give results with MS1 intensities, or csd.tsv files."
            raise InputError(path, rows.attrs["no_intensity"], remedy)
        rows_are_spectra = not rows.attrs["features"]
    else:
        rows = _typed_rows(path, fixed, needs_mobility=False)
        rows_are_spectra = False

    _leave_out_if_no_intensity(rows)
    rows["mz"] = _mz(rows)
    table = _usable_features(rows, _COLUMNS, path).table
    if rows_are_spectra:
        # Several spectra of one ion sample the same feature, so they must not add up.
        table["intensity"] = table.groupby(_ION_IN_RUN)["intensity"].transform("max")
    return table


def _read_one_file(path: StrPath, fixed: str | None, q_value: float) -> Features:
    if is_search_result(path):
        rows = _searched_rows(path, fixed, q_value)
        if rows[["ccs", "inverse_mobility"]].isna().all(axis=None):
            raise _no_mobility(path, "it states no ion mobility ('CCS' or '1/K0')")
        has_intensities = rows["intensity"].notna().any()
        row_noun = "match"
    else:
        rows = _typed_rows(path, fixed, needs_mobility=True)
        has_intensities = True
        row_noun = "line"

    if has_intensities:
        _leave_out_if_no_intensity(rows)
    rows["mz"] = _mz(rows)
    rows["ccs"] = _stated_or_converted_ccs(rows)
    leave_out(rows, ~(rows["ccs"] > 0), "no ion mobility")
    usable_ccs = rows["ccs"].where(rows["left_out"] == "")
    check_ccs(usable_ccs.to_numpy(), rows.index, path, row_noun)

    table, left_out = _usable_features(rows, [*_COLUMNS, "ccs"], path)
    if not has_intensities:
        # With no intensity to tell the main conformer, the median of the matches stands for it.
        table["ccs"] = table.groupby(_ION_IN_RUN)["ccs"].transform("median")
    return Features(table, left_out)


def _searched_rows(path: StrPath, fixed: str | None, q_value: float) -> pd.DataFrame:
    rows = read_matches(path, fixed, q_value)
    rows["run"] = rows["run"].replace("", str(path))
    rows.index += 1  # messages count the matches from 1
    return rows


def _typed_rows(path: StrPath, fixed: str | None, needs_mobility: bool) -> pd.DataFrame:
    """Read a typed table into the columns that `read_matches` gives for search results."""
    optional = ["rt", *_MOBILITY_COLUMNS] if needs_mobility else ["rt"]
    table = read_rows(path, ["run", "peptide", "charge", "intensity"], optional)
    lines_without_run = table.index[table["run"] == ""]
    if len(lines_without_run):
        cause = f"line {lines_without_run[0]}: run is blank"
        raise InputError(path, cause, "Name every row's run.")
    peptides = strict_peptides(table, path, checked_fixed(fixed or "none"))
    if needs_mobility and not any(column in table for column in _MOBILITY_COLUMNS):
        raise _no_mobility(path, "it has neither a 'CCS' nor a '1/K0' column")

    inverse_mobility_column = "1/K0" if "1/K0" in table else "inverse_mobility"
    return table[["run"]].assign(
        parsed=pd.Series(peptides, index=table.index, dtype=object),
        charge=strict_charges(table, path),
        rt=numbers(table, "rt", path, blanks=True),
        intensity=numbers(table, "intensity", path, blanks=True),
        ccs=numbers(table, "CCS", path, blanks=True),
        inverse_mobility=numbers(table, inverse_mobility_column, path, blanks=True),
        left_out="",
    )


def _leave_out_if_no_intensity(rows: pd.DataFrame) -> None:
    has_intensity = rows["intensity"] > 0  # which NaN is not
    leave_out(rows, ~has_intensity, "no intensity")


def _charges(rows: pd.DataFrame) -> np.ndarray:
    """A row that is left out may have the charge 0, which must not be divided by."""
    return rows["charge"].clip(lower=1).to_numpy()


def _mz(rows: pd.DataFrame) -> np.ndarray:
    mass = per_peptide(rows["parsed"], lambda peptide: peptide.mass, np.nan)
    return mass_to_mz(mass, _charges(rows))


def _stated_or_converted_ccs(rows: pd.DataFrame) -> pd.Series:
    """Return the file's own cross section, or else the one that 1/K0 gives by Mason-Schamp."""
    factor = ccs_per_mobility(rows["mz"].to_numpy(), _charges(rows))
    converted = rows["inverse_mobility"] * factor
    return rows["ccs"].where(rows["ccs"] > 0, converted)


def _usable_features(rows: pd.DataFrame, columns: list[str], path: StrPath) -> Features:
    """Keep these columns of the rows that are not left out, with `peptide` in ProForma."""
    is_usable = rows["left_out"] == ""
    left_out = Counter(rows.loc[~is_usable, "left_out"])
    if not is_usable.any():
        reasons = ", ".join(f"{reason}: {count}" for reason, count in left_out.most_common(3))
        raise InputError(path, f"no row can be used ({reasons})", "Check the search's output.")
    usable = rows[is_usable]
    proforma = per_peptide(usable["parsed"], lambda peptide: peptide.proforma, None)
    table = usable.assign(peptide=proforma).loc[:, columns]
    table.attrs = {}  # the reader's notes on one file do not hold for several together
    return Features(table, left_out)


def _no_mobility(path: StrPath, cause: str) -> InputError:
    remedy = "Give a timsTOF run's ions.tsv or search results, or add either column."
    return InputError(path, cause, remedy)
