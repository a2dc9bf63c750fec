"""The peptides that a command is asked about, from a typed table or from search results."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Fixed, checked_fixed
from pepcharge.companions.ccs.notices import report_free_cysteines
from pepcharge.companions.ccs.search_results import is_search_result, read_matches
from pepcharge.companions.ccs.tables import parse_peptide, read_rows, strict_peptides
from pepcharge.companions.marks import MARK_COLUMN, is_simulated
from pepcharge.readers.identifications.engines import ENGINES
from pepcharge.readers.tables import header_names, read_table
from pepcharge.support.files import StrPath

_STATED = ["rt", "scan", "q_value", "intensity", "inverse_mobility", "ccs"]
# Such a row's peptide lacks something that the ion has.
_INCOMPLETE = "mass differs|isotope-labelled"


@dataclass(frozen=True)
class Queries:
    table: pd.DataFrame  # the rows to hand back
    peptides: list[str]
    charges: list[object]
    fixed: Fixed  # still to be put on the peptides
    unread: np.ndarray | None = None  # of search results: why a row's peptide is blank

    def flags(self, predicted: pd.Series, rows: np.ndarray | slice = slice(None)) -> pd.Series:
        """The reader's own reason in place of `no peptide`."""
        if self.unread is None:
            return predicted
        return predicted.mask(self.unread[rows] != "", self.unread[rows])

    def report_free_cysteines(self) -> None:
        if self.unread is None and not self.fixed:
            report_free_cysteines(self.table["peptide"].map(_as_proforma))


def read_queries(
    path: StrPath, fixed: str | None, required: Sequence[str] = ("peptide", "charge")
) -> Queries:
    """Every row, decoys and poor matches too: rescoring needs their predictions."""
    if not is_search_result(path):
        modifications, table = checked_fixed(fixed or "none"), read_rows(path, required, None)
        charges = table["charge"].tolist() if "charge" in required else []
        return Queries(table, table["peptide"].tolist(), charges, modifications)
    rows = read_matches(path, fixed)
    unread = rows["parsed"].isna() | rows["left_out"].str.match(_INCOMPLETE)
    return Queries(
        _handed_back(path, rows),
        rows["peptide"].mask(unread, "").tolist(),
        rows["charge"].tolist(),
        (),
        rows["left_out"].where(unread, "").to_numpy(),
    )


def read_sequences(paths: Iterable[StrPath]) -> set[str]:
    """The bare sequences of some tables or search results, without decoys."""
    sequences: set[str] = set()
    for path in paths:
        # A list of peptides will do here, whoever summed it over charges.
        if {"peptide", "charges"} <= header_names(path) or not is_search_result(path):
            peptides = strict_peptides(read_rows(path, ["peptide"], []), path)
        else:
            rows = read_matches(path, None)
            peptides = rows.loc[~rows["decoy"], "parsed"].dropna().tolist()
        sequences.update(peptide.sequence for peptide in peptides)
    return sequences


def _as_proforma(text: str) -> str:
    """DIA-NN's notation may put a first cysteine's modification before it."""
    peptide = parse_peptide(text) if text.startswith("(") else text
    return text if isinstance(peptide, str) else peptide.proforma


def _handed_back(path: StrPath, rows: pd.DataFrame) -> pd.DataFrame:
    """A table of `peptide` and `charge` keeps its columns; any other gets the reader's."""
    engine = ENGINES.get(rows.attrs["format"])
    if engine and not engine.wide and {"peptide", "charge"} <= header_names(path):
        table = read_table(path, ["peptide", "charge"], None)
        if len(table) == len(rows):
            return table.assign(proforma=rows["peptide"].to_numpy())
    stated = rows[_STATED].dropna(axis=1, how="all")
    table = rows[["run", "peptide", "charge", "protein", "decoy"]].join(stated)
    table = table.rename(columns={name: f"measured_{name}" for name in _STATED[-2:]})
    return table.assign(**{MARK_COLUMN: "yes"}) if is_simulated(path) else table
