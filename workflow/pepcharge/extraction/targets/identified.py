"""From one run's rows of the identification table to arrays, with the peptides' envelopes."""

import numpy as np
import pandas as pd

from pepcharge.chemistry.envelope import MAX_MASS, envelopes
from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.extraction.targets.types import Identified
from pepcharge.readers.spectra.scan import LATEST_TIME_MIN
from pepcharge.support.log import log_kept
from pepcharge.support.losses import loss_warnings, without_lost_rows

# A charge becomes an index. No peptide up to MAX_MASS comes near this one.
_HIGHEST_CHARGE = 99


def identified(rows: pd.DataFrame) -> Identified:
    reasons = _reasons_to_leave_out(rows)
    used = rows[reasons == ""]
    owner, names = pd.factorize(used["peptide"], sort=True)
    parsed = dict(zip(used["peptide"].to_numpy(), used.get("parsed", ()), strict=False))
    peptides = [parsed.get(name) or parse_proforma(name) for name in names.tolist()]
    masses, shares = envelopes(peptides)

    lost = pd.Series(reasons.to_numpy(), rows["peptide"])[
        (reasons.ne("") & ~rows["decoy"]).to_numpy()
    ]
    lost = lost[~lost.index.isin([*names, ""]) & ~lost.index.duplicated()].to_dict()
    rows_left_out = reasons[reasons != ""].value_counts().sort_index().to_dict()
    warnings = without_lost_rows(rows.attrs.get("warnings", []))
    log_kept("rows", len(rows), rows_left_out)
    return Identified(
        peptide=names.to_numpy(object),
        mass=used["mass"].groupby(owner).first().to_numpy(),
        basic_sites=np.array([peptide.basic_sites for peptide in peptides], np.int64),
        masses=masses,
        shares=shares,
        owner=owner,
        charge=used["charge"].to_numpy(np.int64),
        **{name: used[name].to_numpy(float) for name in ("start", "finish", "rt", "scan")},
        mobility=used["inverse_mobility"].where(used["inverse_mobility"] > 0).to_numpy(float),
        run=rows["run"].iloc[0] if len(rows) else "",
        info={
            **rows.attrs,
            "rows": len(rows),
            "rows_left_out": rows_left_out,
            "peptides_left_out": lost,
            "warnings": warnings + loss_warnings("rows", len(rows), rows_left_out),
        },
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
    for reason, holds in unusable.items():
        reasons = reasons.mask(reasons.eq("") & holds, reason)
    return reasons
