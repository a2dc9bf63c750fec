"""The identification table's columns, and marking its rows unfit."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Peptide

NUMBERS = [
    *("charge", "mass", "start", "finish", "rt", "scan", "precursor_mass", "q_value"),
    *("inverse_mobility", "ccs", "intensity"),
]
COLUMNS = ["run", "peptide", *NUMBERS, "protein", "decoy", "left_out"]

RUNNER_UP = "not the spectrum's best match"
MATCHED = "matched between runs"
NO_WINDOW, NO_TIME = "no elution window", "no time or scan number"


def leave_out(rows: pd.DataFrame, unfit: Any, reason: str) -> None:
    """Give this reason to the unfit rows that have none yet."""
    rows.loc[np.asarray(unfit) & (rows["left_out"].to_numpy() == ""), "left_out"] = reason


def per_peptide(parsed: pd.Series, function: Callable[[Peptide], Any], missing: Any) -> np.ndarray:
    """`function` of each row's peptide, computed once per distinct peptide."""
    peptides = parsed.tolist()
    # Rows share their peptide's object, and its address is far quicker to hash.
    codes = pd.factorize(np.fromiter(map(id, peptides), np.int64, len(peptides)))[0]
    firsts = np.unique(codes, return_index=True)[1].tolist()
    results = np.full(len(firsts), missing, dtype=type(missing) if missing else object)
    for index, row in enumerate(firsts):
        if peptides[row] is not None:
            results[index] = function(peptides[row])
    return results[codes]


def count_reasons(reasons: pd.Series) -> dict[str, int]:
    return reasons[reasons != ""].value_counts().sort_index().to_dict()
