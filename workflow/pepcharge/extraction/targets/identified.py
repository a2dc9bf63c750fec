"""From one run's rows of the identification table to arrays, with the peptides' envelopes."""

from typing import Any

import numpy as np
import pandas as pd

from pepcharge.chemistry.envelope import MAX_MASS, envelopes
from pepcharge.chemistry.peptide import Peptide, parse_proforma
from pepcharge.extraction.targets.types import Identified
from pepcharge.readers.spectra.scan import LATEST_TIME_MIN
from pepcharge.support.log import log_kept
from pepcharge.support.losses import loss_warnings, without_lost_rows

# A charge becomes an index. No peptide up to MAX_MASS comes near this one.
_HIGHEST_CHARGE = 99


def identified(rows: pd.DataFrame) -> Identified:
    """Return the rows that can be looked for in spectra. `info` says why the others cannot."""
    reasons = _reasons_to_leave_out(rows)
    used = rows[reasons == ""]
    peptide_of_row, distinct = pd.factorize(used["peptide"], sort=True)
    names = distinct.tolist()
    peptides = _parsed(names, used)
    masses, shares = envelopes(peptides)
    mobility = used["inverse_mobility"].to_numpy(float)
    return Identified(
        peptide=distinct.to_numpy(object),
        mass=used["mass"].groupby(peptide_of_row).first().to_numpy(),
        basic_sites=np.array([peptide.basic_sites for peptide in peptides], np.int64),
        masses=masses,
        shares=shares,
        owner=peptide_of_row,
        charge=used["charge"].to_numpy(np.int64),
        start=used["start"].to_numpy(float),
        finish=used["finish"].to_numpy(float),
        rt=used["rt"].to_numpy(float),
        scan=used["scan"].to_numpy(float),
        mobility=np.where(mobility > 0, mobility, np.nan),
        run=rows["run"].iloc[0] if len(rows) else "",
        info=_info(rows, reasons, names),
    )


def _reasons_to_leave_out(rows: pd.DataFrame) -> pd.Series:
    """Return each row's reason from the reader or, failing that, why it cannot be looked for."""
    times = rows[["start", "finish", "rt"]]
    unusable = {
        f"heavier than {MAX_MASS} Da": rows["mass"] > MAX_MASS,
        "mass not positive": rows["mass"] <= 0,
        f"charge not from 1 to {_HIGHEST_CHARGE}": ~rows["charge"].between(1, _HIGHEST_CHARGE),
        "impossible time": (times.abs() > LATEST_TIME_MIN).any(axis=1),
    }
    reasons = rows["left_out"]
    for reason, applies in unusable.items():
        if applies.any():
            reasons = reasons.mask(reasons.eq("") & applies, reason)
    return reasons


def _parsed(names: list[str], rows: pd.DataFrame) -> list[Peptide]:
    """Return the peptides of these names. Rows straight from a reader hold them parsed."""
    already_parsed = {}
    if "parsed" in rows:
        already_parsed = dict(zip(rows["peptide"].tolist(), rows["parsed"].tolist(), strict=True))
    return [already_parsed.get(name) or parse_proforma(name) for name in names]


def _info(rows: pd.DataFrame, reasons: pd.Series, kept_peptides: list[str]) -> dict[str, Any]:
    """Add to the reader's own facts what was left out, and why."""
    is_left_out = reasons.ne("").to_numpy()
    rows_left_out = reasons[is_left_out].value_counts().sort_index().to_dict()
    log_kept("rows", len(rows), rows_left_out)
    warnings = without_lost_rows(rows.attrs.get("warnings", []))
    warnings += loss_warnings("rows", len(rows), rows_left_out)

    # A peptide that has lost all its rows is given the reason of the first.
    lost = is_left_out & ~rows["decoy"].to_numpy()
    kept = set(kept_peptides)
    peptides_left_out: dict[str, str] = {}
    for peptide, reason in zip(rows["peptide"][lost], reasons[lost], strict=True):
        if peptide and peptide not in kept:
            peptides_left_out.setdefault(peptide, reason)
    return {
        **rows.attrs,
        "rows": len(rows),
        "rows_left_out": rows_left_out,
        "peptides_left_out": peptides_left_out,
        "warnings": warnings,
    }
