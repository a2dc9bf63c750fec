"""Sage's `results.sage.tsv` or Parquet file."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.readers.identifications.fixed import settle_fixed
from pepcharge.readers.identifications.rows import is_true, leave_out, new_rows, proteins
from pepcharge.readers.spectrum_names import scan_number
from pepcharge.readers.tables import integers, numbers, read_table
from pepcharge.support.files import StrPath

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings

_REQUIRED = ("peptide", "charge", "filename", "scannr", "rt", "calcmass", "spectrum_q")


def read(path: StrPath, settings: IdentificationSettings) -> pd.DataFrame:
    table = read_table(
        path, _REQUIRED, ("label", "is_decoy", "rank", "expmass", "proteins"), exported=True
    )
    rows = new_rows(
        table["filename"],
        table["peptide"],
        parse_proforma,
        charge=integers(table, "charge", path),
        stated_mass=numbers(table, "calcmass", path),
        rt=numbers(table, "rt", path),
        scan=[scan_number(name) for name in table["scannr"]],
        precursor_mass=numbers(table, "expmass", path, blanks=True),
        protein=proteins(table, "proteins"),
        q_value=numbers(table, "spectrum_q", path),
        decoy=is_true(table, "is_decoy") | (numbers(table, "label", path, blanks=True) < 0),
    )
    leave_out(rows, numbers(table, "rank", path, blanks=True) > 1, "not the spectrum's best match")
    settle_fixed(rows, path, None)
    return rows
