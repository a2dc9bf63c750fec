"""The identification table's columns, and the marking of rows that are not to be used."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Peptide
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

# `read_identifications` says what each column means.
FLOAT_COLUMNS = [
    "mass",
    "start",
    "finish",
    "rt",
    "scan",
    "precursor_mass",
    "q_value",
    "inverse_mobility",
    "ccs",
    "intensity",
]
COLUMNS = ["run", "peptide", "charge", *FLOAT_COLUMNS, "protein", "decoy", "left_out"]

# Those reasons for leaving a row out that several modules give or look for.
RUNNER_UP = "not the spectrum's best match"
TIED = "tied with another peptide"
BELOW_THRESHOLD = "below the engine's threshold"
NO_MATCH = "no match"
MATCHED = "matched between runs"
NO_WINDOW = "no elution window"
NO_TIME = "no time or scan number"


def leave_out(rows: pd.DataFrame, unfit: Any, reason: str) -> None:
    """Give this reason to the rows that `unfit` marks, unless they have a reason already."""
    has_no_reason = rows["left_out"].to_numpy() == ""
    rows.loc[np.asarray(unfit) & has_no_reason, "left_out"] = reason


def count_reasons(reasons: pd.Series) -> dict[str, int]:
    """Return how many rows are left out for each reason, in alphabetical order."""
    return reasons[reasons != ""].value_counts().sort_index().to_dict()


def per_peptide(parsed: pd.Series, function: Callable[[Peptide], Any], missing: Any) -> np.ndarray:
    """Return `function` of each row's peptide, computing it once for each distinct peptide.

    A row without a peptide gives `missing`. The array is of floats if that is one, else of objects.
    """
    by_peptide: dict[Peptide | None, Any] = {None: missing}
    by_row = []
    for peptide in parsed.tolist():
        if peptide not in by_peptide:
            by_peptide[peptide] = function(peptide)
        by_row.append(by_peptide[peptide])
    dtype = float if isinstance(missing, float) else object
    # np.array would unpack results that are tuples, as a Peptide is.
    return np.fromiter(by_row, dtype, count=len(by_row))


def peptide_masses(parsed: pd.Series) -> np.ndarray:
    """Return each row's neutral monoisotopic mass in Da, or NaN for a row without a peptide."""
    return per_peptide(parsed, lambda peptide: peptide.mass, np.nan)


def evenly_sampled(rows: pd.DataFrame, size: int) -> pd.DataFrame:
    """Return every n-th row, with n as large as still leaves `size` of them."""
    step = max(1, len(rows) // size)
    return rows.iloc[::step]


def no_identifications(path: StrPath) -> InputError:
    """Return the error for a file without a single match."""
    return InputError(path, "it holds no identification", "Check that the search finished.")
