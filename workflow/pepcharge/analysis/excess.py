"""Excess charging: how much more a run charges a peptide than its source's runs do on average."""

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES

_COLUMNS = ["source", "run", "peptide", "low_charge", "excess"]


def excess_charging(csds: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """Return the excess charging of each run, peptide and pair of consecutive charges.

    The excess is log(p_{k+1} / p_k) minus its mean over the runs of the same source, and k is the
    column `low_charge`. A peptide has rows only for the charges that it shows in every one of
    those runs. A source needs two runs with CSDs.
    """
    tables = []
    for source, runs_of_source in runs[runs["csds"] > 0].groupby("source", sort=False):
        if len(runs_of_source) < 2:
            continue
        csds_of_source = csds[csds["run"].isin(runs_of_source["run"])]
        for low_charge in CHARGES[:-1]:
            table = _excess_at_charge(csds_of_source, low_charge, len(runs_of_source))
            if not table.empty:
                tables.append(table.assign(source=source, low_charge=low_charge))
    if not tables:
        return pd.DataFrame(columns=_COLUMNS)
    return pd.concat(tables)[_COLUMNS]


def _excess_at_charge(csds: pd.DataFrame, low_charge: int, run_count: int) -> pd.DataFrame:
    """Return `run`, `peptide` and `excess` for the CSDs of one source's `run_count` runs."""
    p_low = f"p{low_charge}"
    p_high = f"p{low_charge + 1}"
    on_both_charges = csds[(csds[p_low] > 0) & (csds[p_high] > 0)]
    log_odds = np.log(on_both_charges[p_high] / on_both_charges[p_low])
    by_peptide = log_odds.groupby(on_both_charges["peptide"], observed=True)
    excess = log_odds - by_peptide.transform("mean")
    in_every_run = by_peptide.transform("size") == run_count
    return on_both_charges[["run", "peptide"]].assign(excess=excess)[in_every_run]
