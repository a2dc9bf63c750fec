"""What all identification readers share: parsing each peptide once, and marking rows unfit."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import InvalidPeptide, Peptide
from pepcharge.chemistry.unimod import UnknownModification
from pepcharge.readers.run_names import run_name
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

if TYPE_CHECKING:
    from pepcharge.readers.settings import IdentificationSettings

COLUMNS = [
    *("run", "peptide", "charge", "mass", "start", "finish", "rt", "scan"),
    *("precursor_mass", "q_value", "inverse_mobility", "protein", "decoy", "left_out"),
]


def new_rows(
    runs: Iterable[str],
    notations: Iterable[Hashable],
    parse: Callable[[Any], Peptide],
    **columns: Any,
) -> pd.DataFrame:
    """Rows with a `parsed` Peptide each, or None and the reason in `left_out`."""
    codes, distinct = pd.factorize(pd.Series(list(notations), dtype=object))
    parsed = np.full(len(distinct), None)
    reasons = np.full(len(distinct), "", dtype=object)
    for index, notation in enumerate(distinct):
        try:
            parsed[index] = parse(notation)
        except UnknownModification as error:
            reasons[index] = f"unknown modification {error}"
        except InvalidPeptide:
            reasons[index] = "not a peptide of known residues"
    run_codes, locations = pd.factorize(pd.Series(list(runs), dtype=object))
    return pd.DataFrame(
        {
            "run": np.array(list(map(run_name, locations)), dtype=object)[run_codes],
            "notation": distinct.to_numpy()[codes],
            "parsed": parsed[codes],
            "left_out": reasons[codes],
            **columns,
        }
    )


def leave_out(rows: pd.DataFrame, unfit: Any, reason: str) -> None:
    """Give this reason to the unfit rows that have none yet."""
    rows.loc[np.asarray(unfit) & (rows["left_out"].to_numpy() == ""), "left_out"] = reason


def per_peptide(parsed: pd.Series, function: Callable[[Peptide], Any], missing: Any) -> np.ndarray:
    """`function` of each row's peptide, computed once per distinct peptide."""
    codes, distinct = pd.factorize(parsed)
    results = np.full(len(distinct) + 1, missing, dtype=type(missing) if missing else object)
    for index, peptide in enumerate(distinct):
        results[index] = function(peptide)
    return results[codes]


def is_true(table: pd.DataFrame, *columns: str) -> np.ndarray:
    """Whether any of these flag columns, where present, is set."""
    flags = np.zeros(len(table), dtype=bool)
    for column in set(columns) & set(table.columns):
        raised = [cell for cell in table[column].unique() if cell.lower() in ("+", "true", "1")]
        flags |= table[column].isin(raised).to_numpy()
    return flags


def first_accession(text: str) -> str | None:
    return re.split(r"[;\s]", text, maxsplit=1)[0] or None


def proteins(table: pd.DataFrame, column: str) -> np.ndarray | None:
    return table[column].map(first_accession).to_numpy() if column in table else None


def finish_rows(
    rows: pd.DataFrame, path: StrPath, settings: IdentificationSettings
) -> pd.DataFrame:
    if rows.empty:
        raise InputError(path, "it holds no identification", "Check that the search finished.")
    for column in (
        "start",
        "finish",
        "rt",
        "scan",
        "precursor_mass",
        "q_value",
        "inverse_mobility",
    ):
        rows[column] = rows[column].astype(float) if column in rows else np.nan
    if "protein" not in rows:
        rows["protein"] = None
    if "decoy" not in rows:
        rows["decoy"] = False
    if "mass" not in rows:
        rows["mass"] = per_peptide(rows["parsed"], lambda peptide: peptide.mass, np.nan)
    rows["peptide"] = per_peptide(rows["parsed"], lambda peptide: peptide.proforma, None)
    unread = rows["peptide"].isna()
    rows.loc[unread, "peptide"] = rows.loc[unread, "notation"].map(
        lambda notation: notation if isinstance(notation, str) else notation[0]
    )
    rows.loc[rows["decoy"], "left_out"] = "decoy"
    leave_out(rows, rows["q_value"] > settings.q_value, "q-value above the cut")
    leave_out(rows, rows["charge"] < 1, "charge not positive")
    untimed = rows[["start", "finish"]].isna().any(axis=1) & rows["rt"].isna() & rows["scan"].isna()
    leave_out(rows, untimed, "no time or scan number")
    attributes = {"fixed_modifications": "none", "warnings": [], **rows.attrs}
    rows = rows[[*COLUMNS, "parsed"]].reset_index(drop=True)
    rows.attrs = attributes
    return rows
