"""Choosing the best of the hits that a search reports for one precursor."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.readers.identifications.fdr import Scores

_PRECURSOR_DECIMALS = 2  # hits of a spectrum whose m/z agree this far are of one precursor


class Ranking(NamedTuple):
    """Each array is true or false for every row."""

    is_runner_up: np.ndarray  # another hit of its precursor is better
    is_tied: np.ndarray  # it shares the best scores with a different peptide
    is_first: np.ndarray  # it is the one hit that stands for its precursor, also in a tie


def rank_hits(rows: pd.DataFrame, scores: Scores) -> Ranking:
    """Rank the hits by the file's own `rank`, and then by their scores. `rows` count from 0."""
    is_runner_up = (rows["rank"] > 1).to_numpy()
    is_first = ~is_runner_up
    is_tied = np.zeros(len(rows), dtype=bool)
    if "spectrum" not in rows:
        return Ranking(is_runner_up, is_tied, is_first)

    rivals = _rival_hits(rows, scores, is_first)
    precursor = rivals["precursor"]
    rival_scores = rivals[list(scores)]
    best_scores = rival_scores.groupby(precursor).transform("first")
    is_best = rival_scores.eq(best_scores).all(axis=1)
    is_runner_up[rivals.index[~is_best]] = True
    is_first[rivals.index[precursor.duplicated()]] = False

    best_peptides = rows.loc[rivals.index[is_best], "peptide"]
    different_peptides = best_peptides.groupby(precursor).transform("nunique")
    is_tied[best_peptides.index[different_peptides > 1]] = True
    return Ranking(is_runner_up, is_tied, is_first)


def _rival_hits(rows: pd.DataFrame, scores: Scores, is_candidate: np.ndarray) -> pd.DataFrame:
    """Return the candidates that share their precursor with another, each precursor's best first.

    The table has the index of `rows`, the scores, and a number for each `precursor`. A chimeric
    spectrum has several precursors, each with a best hit of its own.
    """
    mz = rows["precursor_mass"] / rows["charge"] + PROTON
    rounded_mz = mz.round(_PRECURSOR_DECIMALS).fillna(0)
    hits = pd.DataFrame(scores, index=rows.index).fillna(np.inf)  # no score is the worst score
    hits["precursor"] = rows.groupby(["run", "spectrum", rounded_mz], sort=False).ngroup()
    hits = hits[is_candidate & (rows["spectrum"] != "")]
    rivals = hits[hits["precursor"].duplicated(keep=False)]
    return rivals.sort_values(["precursor", *scores], kind="stable")
