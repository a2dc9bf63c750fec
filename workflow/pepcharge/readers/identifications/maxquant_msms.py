"""MaxQuant's `msms.txt`: a row per identified spectrum."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from pepcharge.readers.identifications import maxquant
from pepcharge.readers.identifications.fdr import target_decoy_q_values
from pepcharge.readers.identifications.rows import proteins
from pepcharge.readers.tables import numbers, read_table
from pepcharge.support.files import StrPath

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings


def read(path: StrPath, settings: IdentificationSettings) -> pd.DataFrame:
    required = (*maxquant.REQUIRED, "Retention time", "Score")
    table = read_table(
        path, required, (*maxquant.OPTIONAL, "Scan number", "Proteins"), exported=True
    )
    rows = maxquant.maxquant_rows(
        table,
        path,
        settings,
        rt=numbers(table, "Retention time", path, blanks=True),
        protein=proteins(table, "Proteins"),
        scan=numbers(table, "Scan number", path, blanks=True),
    )
    # MaxQuant filters this table, unless it was run at 100% FDR for rescoring.
    if rows["decoy"].mean() > maxquant.UNFILTERED_DECOY_SHARE:
        score = numbers(table, "Score", path, blanks=True)
        rows["q_value"] = target_decoy_q_values(score, rows["decoy"].to_numpy())
    return rows
