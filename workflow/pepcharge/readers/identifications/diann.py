"""DIA-NN's main report, as TSV or Parquet: a row per precursor and run, with its window."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Peptide, parse_proforma
from pepcharge.readers.identifications.fixed import settle_fixed
from pepcharge.readers.identifications.rows import is_true, new_rows
from pepcharge.readers.tables import integers, numbers, read_table
from pepcharge.support.files import StrPath

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings

_REQUIRED = ("Run", "Modified.Sequence", "Precursor.Charge", "RT.Start", "RT.Stop", "Q.Value")


def read(path: StrPath, settings: IdentificationSettings) -> pd.DataFrame:
    table = read_table(path, _REQUIRED, ("Decoy", "Precursor.Mz"), exported=True)
    charge = integers(table, "Precursor.Charge", path)
    rows = new_rows(
        table["Run"],
        table["Modified.Sequence"],
        _parse,
        charge=charge,
        stated_mass=(numbers(table, "Precursor.Mz", path, blanks=True) - PROTON) * charge,
        start=numbers(table, "RT.Start", path),
        finish=numbers(table, "RT.Stop", path),
        q_value=numbers(table, "Q.Value", path),
        decoy=is_true(table, "Decoy"),
    )
    settle_fixed(rows, path, None)
    return rows


def _parse(text: str) -> Peptide:
    """`(UniMod:1)AC(UniMod:4)K` differs from ProForma in its brackets and a hyphen."""
    bracketed = re.sub(r"\(([^()]+)\)", r"[\1]", text)
    return parse_proforma(re.sub(r"^((?:\[[^\]]+\])+)", r"\1-", bracketed))
