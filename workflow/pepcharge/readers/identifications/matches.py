"""Rows from the record-by-record formats: pepXML, mzIdentML and mzTab."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Peptide
from pepcharge.readers.identifications.fdr import q_values_from_scores
from pepcharge.readers.identifications.fixed import settle_fixed
from pepcharge.readers.identifications.rows import new_rows, per_peptide
from pepcharge.support.files import StrPath


def match_rows(
    records: list[dict[str, Any]],
    scores: list[dict[str, Any]],
    parse: Callable[[Any], Peptide],
    path: StrPath,
    q_value_cut: float,
) -> pd.DataFrame:
    """Each record has a `run`, a `notation` for `parse`, and the other columns of a row."""
    table = pd.DataFrame(records)
    if table.empty:
        return table
    rows = new_rows(table.pop("run"), table.pop("notation"), parse, **dict(table))
    decoy = rows["decoy"].to_numpy(bool)
    rows["q_value"] = q_values_from_scores(pd.DataFrame(scores), decoy, path, q_value_cut)
    # Early MS-GF+ states the mass over the charge, without the protons.
    protons = PROTON * rows["charge"]
    computed = per_peptide(rows["parsed"], lambda peptide: peptide.mass, np.nan)
    if ((computed - rows["stated_mass"] - protons).abs() < 0.01).mean() > 0.5:
        rows["stated_mass"] += protons
    settle_fixed(rows, path, None)
    return rows
