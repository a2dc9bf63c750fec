"""A run's CSDs as evidence on the truth: what it measured, and what it only bounds."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES, P_COLUMNS
from pepcharge.chemistry.elements import PROTON

_RARELY_PICKED = 0.01  # a charge with fewer of a table's ions was not asked for
_UNSEEN_ODDS = 3.0  # a peptide that was identified did not have nearly all its ions elsewhere
_MISSED_BELOW = 0.05  # the quantile of ion intensities under which an ion is easily missed


class MeasuredRun(NamedTuple):
    source: str
    csd: pd.DataFrame
    censored: bool


def missing_odds(run: MeasuredRun) -> np.ndarray:
    """For each charge that is zero, the most that it may be over the sum of those that are not."""
    shares = run.csd[P_COLUMNS].to_numpy(float)
    if not run.censored:
        return np.where(hidden_charges(run.csd), _UNSEEN_ODDS, 0)
    total, seen = run.csd["intensity"].to_numpy(float), shares > 0
    limit = np.quantile((shares * total[:, None])[seen], _MISSED_BELOW)
    mz = run.csd["mass"].to_numpy(float)[:, None] / np.array(CHARGES) + PROTON
    low, high = np.quantile(mz[seen], [0.002, 0.998])
    unasked = (mz < low) | (mz > high) | (seen.sum(axis=0) < _RARELY_PICKED * seen.sum())
    return np.where(unasked, _UNSEEN_ODDS, np.minimum(limit / total, 1)[:, None])


def hidden_charges(csd: pd.DataFrame) -> np.ndarray:
    """Those that the instrument could not see, and did not."""
    labels = csd.get("outside_window", pd.Series("", csd.index)).fillna("").astype(str)
    named = np.column_stack([labels.str.contains(f"{z}+", regex=False) for z in CHARGES])
    return named & (csd[P_COLUMNS].to_numpy(float) == 0)
