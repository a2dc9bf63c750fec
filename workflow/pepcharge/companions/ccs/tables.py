"""Reading typed tables: those that a user makes, with columns such as `peptide`, `charge`, `ccs`.

The functions named `parse_...` accept any text, so that a prediction can flag a bad row and go on.
Those named `strict_...` raise an InputError at the first bad row, as measurements need.
A table's index holds the line numbers of its file.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Fixed, InvalidPeptide, Peptide, parse_proforma
from pepcharge.chemistry.unimod import UnknownModification
from pepcharge.companions.ccs.notices import warn
from pepcharge.readers.cells import MISSING, numbers
from pepcharge.readers.identifications.notations import parse_inline
from pepcharge.readers.tables import fold, header_names, read_table
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

NO_CHARGE = 0  # stands for text that is not a charge
# In square angstroms. Values of 1/K0, square nanometres and a lost decimal point lie outside.
MIN_CCS = 50.0
MAX_CCS = 5000.0

# The columns in which search engines keep the modifications of a bare `peptide`.
_MODIFICATION_COLUMNS = (
    "assigned modifications",
    "modifications",
    "mods",
    "modified peptide",
    "modified sequence",
)
_CHARGE = re.compile(
    r"""
    \+? (?P<as_number>[0-9]{1,2}) (?:\.0*)? (?:[eE]\+?0+)?  # 2, +2, 2.0 or 2.0e+00
    | (?P<before_plus>[0-9]{1,2}) \+                        # 2+
    """,
    re.VERBOSE,
)


class Measurements(NamedTuple):
    """Measured ions. Each field has an entry for each of them."""

    peptides: list[Peptide]
    charges: np.ndarray
    ccs: np.ndarray  # square angstroms


def read_measured(path: StrPath, fixed: Fixed = ()) -> Measurements:
    """Read the `peptide`, `charge` and `ccs` of every row of a typed table."""
    table = read_rows(path, required=["peptide", "charge", "ccs"], optional=[])
    ccs = numbers(table, "ccs", path)
    check_ccs(ccs, table.index, path)
    return Measurements(strict_peptides(table, path, fixed), strict_charges(table, path), ccs)


def read_rows(
    path: StrPath, required: Sequence[str], optional: Sequence[str] | None
) -> pd.DataFrame:
    """Read these columns of a table that must not be empty. `optional=None` reads all columns."""
    if optional is not None:
        optional = [*optional, *_MODIFICATION_COLUMNS]
    table = read_table(path, required, optional)
    if table.empty:
        raise _no_rows(path)
    if "peptide" in table:
        _warn_of_unread_modifications(table, path)
    return table


def parse_peptide(text: str, fixed: Fixed = ()) -> Peptide | str:
    """Return the peptide with its `fixed` modifications, or else the reason why there is none."""
    if not text:
        return "no peptide"
    try:
        # DIA-NN's notation is accepted too. Unlike MaxQuant's, it leaves no modification unwritten.
        peptide = parse_inline(text) if "(UniMod:" in text else parse_proforma(text)
    except UnknownModification as error:
        return f"unknown modification {error.args[0]}"
    except InvalidPeptide:
        return "not a ProForma peptide"
    return peptide.with_fixed(fixed) if fixed else peptide


def parse_charges(cells: Iterable[object]) -> np.ndarray:
    """Read charges written like `2`, `2.0`, `+2` or `2+`. Anything else gives NO_CHARGE."""
    texts = np.array([str(cell) for cell in cells], object)
    text_of_cell, distinct_texts = pd.factorize(texts)
    distinct_charges = np.array([_parse_charge(text) for text in distinct_texts], int)
    return distinct_charges[text_of_cell]


def strict_peptides(table: pd.DataFrame, path: StrPath, fixed: Fixed = ()) -> list[Peptide]:
    """Return the `peptide` of every row. Rows of the same text share one object."""
    peptide_of_text = {}
    for line, text in table["peptide"].drop_duplicates().items():
        peptide = parse_peptide(text, fixed)
        if isinstance(peptide, str):
            raise InputError(
                path,
                f"line {line}: {peptide} ({text[:80]!r})",
                "Write peptides like [Acetyl]-AM[Oxidation]K, with Unimod names.",
            )
        peptide_of_text[text] = peptide
    return [peptide_of_text[text] for text in table["peptide"].tolist()]


def strict_charges(table: pd.DataFrame, path: StrPath) -> np.ndarray:
    """Return the `charge` of every row."""
    charges = parse_charges(table["charge"])
    bad_rows = np.flatnonzero(charges == NO_CHARGE)
    if len(bad_rows):
        row = bad_rows[0]
        cause = f"line {table.index[row]}: charge is {table['charge'].iloc[row]!r}"
        raise InputError(path, cause, "A charge is a whole number of 1 or more.")
    return charges


def check_ccs(
    ccs: np.ndarray, row_numbers: pd.Index, path: StrPath, row_noun: str = "line"
) -> None:
    """Refuse a cross section that no peptide can have. NaN passes."""
    bad_rows = np.flatnonzero((ccs < MIN_CCS) | (ccs > MAX_CCS))
    if len(bad_rows):
        row = bad_rows[0]
        raise InputError(
            path,
            f"{row_noun} {row_numbers[row]} gives a cross section of {ccs[row]:g}",
            f"Peptides lie between {MIN_CCS:g} and {MAX_CCS:g} square angstroms; check the unit.",
        )


def _no_rows(path: StrPath) -> InputError:
    # A study writes an ions.tsv for every run, with only the header if it has no ion mobility.
    is_ions_of_run = {"run", fold("inverse_mobility")} <= header_names(path)
    if is_ions_of_run:
        return InputError(
            path,
            "it lists no ions, like the ions.tsv of a run without ion mobility",
            "Leave this run out, and give only those of a timsTOF.",
        )
    return InputError(path, "there is no row below the header", "Add at least one peptide.")


def _parse_charge(text: str) -> int:
    match = _CHARGE.fullmatch(text)
    if match is None:
        return NO_CHARGE
    return int(match["as_number"] or match["before_plus"])


def _warn_of_unread_modifications(table: pd.DataFrame, path: StrPath) -> None:
    """Warn if `peptide` is bare and another column has modifications, as in a cut-down result."""
    for name in table.columns:
        if fold(name) not in _MODIFICATION_COLUMNS:
            continue
        cells = table[name].str.strip("_")
        is_blank = cells.isin([*MISSING, "", "Unmodified"])
        is_modified = ~is_blank & (cells != table["peptide"])
        if is_modified.any() and table.loc[is_modified, "peptide"].str.isalpha().all():
            warn(
                f"{path}: the column {name!r} is not read, so {is_modified.sum():,} rows lose "
                "their modifications. Write them into 'peptide', or give the engine's whole file."
            )
            return
