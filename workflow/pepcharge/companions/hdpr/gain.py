"""The paper's Table 1: what a filter rejects, and the most that it could gain."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.hdpr.rule import Rule


class Counts(NamedTuple):
    spectra: int
    psms: int


def gain_table(
    spectrum_masses: np.ndarray,
    psm_masses: np.ndarray,
    rules: Sequence[Rule],
    proteins: np.ndarray | None = None,
) -> pd.DataFrame:
    """Return a `table_row` without a filter, and then one for each rule.

    `spectrum_masses` has a row of possible neutral precursor masses for every MS2 spectrum, padded
    with NaN. `psm_masses` has the mass of each identified spectrum, and `proteins` its protein.
    """
    total = Counts(spectra=len(spectrum_masses), psms=len(psm_masses))
    rows = []
    for rule in [None, *rules]:
        is_kept_spectrum = _is_kept(spectrum_masses, rule)
        is_kept_psm = _is_kept(psm_masses, rule)
        kept = Counts(spectra=int(is_kept_spectrum.sum()), psms=int(is_kept_psm.sum()))
        row: dict[str, Any] = {"filter": rule.label if rule else "none"}
        row |= table_row(total, kept)
        if proteins is not None:
            row["proteins"] = pd.Series(proteins[is_kept_psm]).nunique()
            row["lost_proteins"] = pd.Series(proteins).nunique() - row["proteins"]
        rows.append(row)
    return pd.DataFrame(rows).round(2)


def table_row(total: Counts, kept: Counts) -> dict[str, float]:
    """Return parts B to D of the paper's table for one filter. A rate of no spectra is NaN.

    The maximal gain supposes that each rejected spectrum is replaced by one that is identified as
    often as the kept ones are:

        max_gain = rejected spectra * kept PSMs / kept spectra - rejected PSMs
    """
    rejected = Counts(spectra=total.spectra - kept.spectra, psms=total.psms - kept.psms)
    psm_rate_percent = _percent(kept.psms, kept.spectra)
    max_gain = rejected.spectra * psm_rate_percent / 100 - rejected.psms
    return {
        "spectra": kept.spectra,
        "psms": kept.psms,
        "psm_rate_percent": psm_rate_percent,
        "rejected_spectra": rejected.spectra,
        "rejected_spectra_percent": _percent(rejected.spectra, total.spectra),
        "rejected_psms": rejected.psms,
        "rejected_psms_percent": _percent(rejected.psms, total.psms),
        "rejected_psm_rate_percent": _percent(rejected.psms, rejected.spectra),
        "max_gain": max_gain,
        "max_gain_percent": _percent(max_gain, total.psms),
    }


def _is_kept(masses: np.ndarray, rule: Rule | None) -> np.ndarray:
    """A spectrum is kept if any of its possible masses passes, or if it has none."""
    if rule is None:
        return np.ones(len(masses), dtype=bool)
    masses = masses.reshape(len(masses), -1)  # a row for each spectrum, even with one mass each
    any_passes = rule.accepts(masses).any(axis=1)
    is_unknown = np.isnan(masses).all(axis=1)
    return any_passes | is_unknown


def _percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else np.nan
