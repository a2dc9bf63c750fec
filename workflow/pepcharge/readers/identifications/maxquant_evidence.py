"""MaxQuant's `evidence.txt`: a row per feature, with its elution window."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pepcharge.readers.identifications import maxquant
from pepcharge.readers.identifications.rows import leave_out
from pepcharge.readers.tables import numbers, read_table
from pepcharge.support.files import StrPath

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings

_TIMES = (
    "Calibrated retention time start",
    "Calibrated retention time finish",
    "Retention time calibration",
)


def read(path: StrPath, settings: IdentificationSettings) -> pd.DataFrame:
    table = read_table(path, (*maxquant.REQUIRED, *_TIMES), maxquant.OPTIONAL, exported=True)
    start, finish, shift = (numbers(table, column, path, blanks=True) for column in _TIMES)
    # The calibrated times are aligned across runs; the spectra have the run's own.
    rows = maxquant.maxquant_rows(table, path, settings, start=start - shift, finish=finish - shift)
    if "Type" in table:
        leave_out(rows, table["Type"] == "MULTI-MATCH", "matched between runs")
    leave_out(rows, np.isnan(start + finish + shift), "no elution window")
    if (share := rows["decoy"].mean()) > maxquant.UNFILTERED_DECOY_SHARE:
        rows.attrs["warnings"] = [f"{share:.0%} of the evidence is decoys: it seems unfiltered."]
    return rows
