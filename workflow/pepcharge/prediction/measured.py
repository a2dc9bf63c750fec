"""A run's CSDs as evidence on the truth: the shares that it measured, and bounds on the others.

A share of zero need not mean that the charge was absent. It may have lain outside the scan window
or, in a table of identified ions, have been too faint or never picked for MS/MS.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES, P_COLUMNS
from pepcharge.chemistry.elements import PROTON
from pepcharge.readers.cells import numbers
from pepcharge.readers.tables import read_table
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

# A charge with less than this share of a table's ions was excluded from MS/MS.
_RARELY_PICKED = 0.01
# The bound on a charge that could not be seen. A peptide that was identified did not have nearly
# all its ions elsewhere.
_UNSEEN_ODDS = 3.0
# The quantile of ion intensities under which an ion is easily missed.
_DETECTION_QUANTILE = 0.05
# The quantiles of the ions' m/z that stand for the scan window, which a table does not state.
_WINDOW_QUANTILES = (0.002, 0.998)


class MeasuredRun(NamedTuple):
    source: str  # the laboratory or data set
    csd: pd.DataFrame
    censored: bool  # whether a charge counts only if it was identified


def missing_odds(run: MeasuredRun) -> np.ndarray:
    """Return a bound for each peptide and charge, which applies where the share is zero.

    It is the most that the charge may hold, over the sum of the charges that were seen.
    """
    if not run.censored:
        return np.where(hidden_charges(run.csd), _UNSEEN_ODDS, 0)

    shares = run.csd[P_COLUMNS].to_numpy(float)
    seen = shares > 0
    peptide_intensity = run.csd["intensity"].to_numpy(float)
    ion_intensity = shares * peptide_intensity[:, None]
    detection_limit = np.quantile(ion_intensity[seen], _DETECTION_QUANTILE)
    odds_at_limit = np.minimum(detection_limit / peptide_intensity, 1)

    mz = run.csd["mass"].to_numpy(float)[:, None] / np.array(CHARGES) + PROTON
    low, high = np.quantile(mz[seen], _WINDOW_QUANTILES)
    outside_window = (mz < low) | (mz > high)
    excluded_charge = seen.sum(axis=0) < _RARELY_PICKED * seen.sum()
    return np.where(outside_window | excluded_charge, _UNSEEN_ODDS, odds_at_limit[:, None])


def hidden_charges(csd: pd.DataFrame) -> np.ndarray:
    """Return, by peptide and charge, whether it lay outside the scan window and was not seen."""
    unseen = csd[P_COLUMNS].to_numpy(float) == 0
    if "outside_window" not in csd:
        return np.zeros(unseen.shape, bool)
    labels = csd["outside_window"].fillna("").astype(str)
    outside = np.column_stack([labels.str.contains(f"{z}+", regex=False) for z in CHARGES])
    return outside & unseen


def read_measured(path: StrPath) -> pd.DataFrame:
    """Read one run's CSDs, of which only `peptide` and `p1` to `p5` are needed.

    The shares may be fractions or percentages, and are scaled to add up to 1. Returns one row for
    each peptide that has any, in alphabetical order.
    """
    table = read_table(path, ["peptide", *P_COLUMNS], ["outside_window", "run"])
    if "run" in table and table["run"].nunique() > 1:
        raise InputError(path, "it holds several runs", "Give one run's csd.tsv.")
    columns = [numbers(table, name, path, blanks=True) for name in P_COLUMNS]
    shares = np.nan_to_num(columns).T

    total = shares.sum(axis=1)
    adds_up = np.isclose(total, 1, atol=0.05) | np.isclose(total, 100, atol=5) | (total == 0)
    bad_lines = table.index[~adds_up | (shares < 0).any(axis=1)]
    if len(bad_lines):
        cause = f"the shares on line {bad_lines[0]} are negative or do not add up to 1"
        raise InputError(path, cause, "Give a run's csd.tsv.")

    table[P_COLUMNS] = shares / np.where(total > 0, total, 1)[:, None]
    return table[total > 0].drop_duplicates("peptide").sort_values("peptide")
