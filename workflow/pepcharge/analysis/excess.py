"""Excess charging: how much more a run charges a peptide than its source's runs do on average."""

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES

_COLUMNS = ["source", "run", "peptide", "low_charge", "excess"]


def excess_charging(csds: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """For the peptides and charge pairs whose log ratio is finite in every run of a source."""
    parts = []
    for source, members in runs[runs["csds"] > 0].groupby("source", sort=False):
        if len(members) < 2:
            continue
        rows = csds[csds["run"].isin(members["run"])]
        for low in CHARGES[:-1]:
            both = rows[(rows[f"p{low}"] > 0) & (rows[f"p{low + 1}"] > 0)]
            odds = np.log(both[f"p{low + 1}"] / both[f"p{low}"])
            by_peptide = odds.groupby(both["peptide"], observed=True)
            excess = (odds - by_peptide.transform("mean"))[
                by_peptide.transform("size") == len(members)
            ]
            if len(excess):
                parts.append(
                    both.loc[excess.index].assign(source=source, low_charge=low, excess=excess)
                )
    return pd.concat(parts)[_COLUMNS] if parts else pd.DataFrame(columns=_COLUMNS)
