"""The paper's Table 1: what a filter rejects, and the most it could gain."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.hdpr.rule import Rule


class Counts(NamedTuple):
    spectra: int
    psms: int


def table_row(total: Counts, kept: Counts) -> dict[str, float]:
    """Parts B to D for one filter. A rate with no spectrum behind it is NaN.

    The maximal gain supposes that each rejected spectrum is replaced by one that is identified
    as often as the kept ones are, and subtracts the matches lost with the rejected.
    """
    rejected = Counts(total.spectra - kept.spectra, total.psms - kept.psms)
    gain = rejected.spectra * _percent(kept.psms, kept.spectra) / 100 - rejected.psms
    return {
        "spectra": kept.spectra,
        "psms": kept.psms,
        "psm_rate_percent": _percent(kept.psms, kept.spectra),
        "rejected_spectra": rejected.spectra,
        "rejected_spectra_percent": _percent(rejected.spectra, total.spectra),
        "rejected_psms": rejected.psms,
        "rejected_psms_percent": _percent(rejected.psms, total.psms),
        "rejected_psm_rate_percent": _percent(rejected.psms, rejected.spectra),
        "max_gain": gain,
        "max_gain_percent": _percent(gain, total.psms),
    }


def gain_table(
    spectra: np.ndarray,
    psms: np.ndarray,
    rules: Sequence[Rule],
    proteins: np.ndarray | None = None,
) -> pd.DataFrame:
    """A row without a filter, then one for each rule.

    `spectra` has a row of possible neutral precursor masses for every MS2 spectrum, padded with
    NaN; one with none is kept. `psms` has those of the identified spectra, and `proteins` the
    protein of each.
    """
    total = Counts(len(spectra), len(psms))
    rows = []
    for rule in (None, *rules):
        kept_psms = _kept(psms, rule)
        kept = Counts(int(_kept(spectra, rule).sum()), int(kept_psms.sum()))
        row: dict[str, Any] = {"filter": rule.label if rule else "none", **table_row(total, kept)}
        if proteins is not None:
            row["proteins"] = pd.Series(proteins[kept_psms]).nunique()
            row["lost_proteins"] = pd.Series(proteins).nunique() - row["proteins"]
        rows.append(row)
    return pd.DataFrame(rows).round(2)


def _kept(masses: np.ndarray, rule: Rule | None) -> np.ndarray:
    if rule is None:
        return np.ones(len(masses), bool)
    masses = masses.reshape(len(masses), -1)
    return rule.accepts(masses).any(axis=1) | np.isnan(masses).all(axis=1)


def _percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else np.nan
