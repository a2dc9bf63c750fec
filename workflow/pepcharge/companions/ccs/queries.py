"""Reading the peptides that a command is asked about, from a typed table or search results."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Fixed, checked_fixed
from pepcharge.companions.ccs.notices import report_free_cysteines
from pepcharge.companions.ccs.search_results import is_search_result, read_matches
from pepcharge.companions.ccs.tables import parse_peptide, read_rows, strict_peptides
from pepcharge.companions.marks import is_simulated, marked
from pepcharge.readers.identifications.engines import ENGINES
from pepcharge.readers.tables import header_names, read_table
from pepcharge.support.files import StrPath

# The columns of a search result that are handed back: always, and only if the file has them.
_MATCH_COLUMNS = ["run", "peptide", "charge", "protein", "decoy"]
_OPTIONAL_COLUMNS = ["rt", "scan", "q_value", "intensity", "inverse_mobility", "ccs"]
_MEASURED_NAMES = {"inverse_mobility": "measured_inverse_mobility", "ccs": "measured_ccs"}
# A row that the reader left out for such a reason has a peptide that lacks part of the ion.
_INCOMPLETE_PEPTIDE = "mass differs|isotope-labelled"


@dataclass(frozen=True)
class Queries:
    """The rows to predict. Each list or array has an entry for each row of `table`."""

    table: pd.DataFrame  # to be handed back with the predictions
    peptides: list[str]
    charges: list[object]  # as written; empty if a typed table was not asked for them
    fixed: Fixed  # modifications that are still to be put on the peptides
    unread_reasons: np.ndarray | None = None  # of search results: why a row's peptide is blank

    def explain_flags(self, flags: pd.Series, rows: np.ndarray | None = None) -> pd.Series:
        """Return the flags, with the reader's reason wherever it could not give a peptide.

        `rows` says which row each flag belongs to. By default, there is one flag for each row.
        """
        if self.unread_reasons is None:
            return flags
        reasons = self.unread_reasons if rows is None else self.unread_reasons[rows]
        return flags.mask(reasons != "", reasons)

    def report_free_cysteines(self) -> None:
        """Point out the plain cysteines of a typed table that was given no fixed modifications."""
        is_typed_table = self.unread_reasons is None
        if is_typed_table and not self.fixed:
            report_free_cysteines(self.table["peptide"].map(_rewrite_leading_modification))


def read_queries(
    path: StrPath, fixed: str | None, required: Sequence[str] = ("peptide", "charge")
) -> Queries:
    """Read every row, even decoys and poor matches, since rescoring needs their predictions."""
    if is_search_result(path):
        return _queries_of_search(path, fixed)
    modifications = checked_fixed(fixed or "none")
    table = read_rows(path, required, optional=None)
    charges = table["charge"].tolist() if "charge" in required else []
    return Queries(table, table["peptide"].tolist(), charges, modifications)


def read_sequences(paths: Iterable[StrPath]) -> set[str]:
    """Return the bare sequences of some typed tables or search results, without decoys."""
    sequences: set[str] = set()
    for path in paths:
        # FragPipe's list of peptides will do here, though it sums over `charges`.
        is_fragpipe_list = {"peptide", "charges"} <= header_names(path)
        if is_fragpipe_list or not is_search_result(path):
            table = read_rows(path, required=["peptide"], optional=[])
            peptides = strict_peptides(table, path)
        else:
            matches = read_matches(path, fixed=None)
            peptides = matches.loc[~matches["decoy"], "parsed"].dropna().tolist()
        sequences.update(peptide.sequence for peptide in peptides)
    return sequences


def _queries_of_search(path: StrPath, fixed: str | None) -> Queries:
    matches = read_matches(path, fixed)
    is_unread = matches["parsed"].isna() | matches["left_out"].str.match(_INCOMPLETE_PEPTIDE)
    return Queries(
        table=_table_to_hand_back(path, matches),
        peptides=matches["peptide"].mask(is_unread, "").tolist(),
        charges=matches["charge"].tolist(),
        fixed=(),
        unread_reasons=matches["left_out"].where(is_unread, "").to_numpy(),
    )


def _table_to_hand_back(path: StrPath, matches: pd.DataFrame) -> pd.DataFrame:
    """An engine's table of `peptide` and `charge` keeps its columns. Others get the reader's."""
    engine = ENGINES.get(matches.attrs["format"])
    if engine and not engine.wide and {"peptide", "charge"} <= header_names(path):
        table = read_table(path, ["peptide", "charge"], None)
        if len(table) == len(matches):
            return table.assign(proforma=matches["peptide"].to_numpy())
    stated = matches[_OPTIONAL_COLUMNS].dropna(axis="columns", how="all")
    table = matches[_MATCH_COLUMNS].join(stated).rename(columns=_MEASURED_NAMES)
    return marked(table, is_simulated(path))


def _rewrite_leading_modification(text: str) -> str:
    """Return ProForma for DIA-NN's `(UniMod:26)CLLK`, whose cysteine only looks unmodified."""
    if not text.startswith("("):
        return text
    peptide = parse_peptide(text)
    return text if isinstance(peptide, str) else peptide.proforma
