"""Telling what a score means from its name, and computing q-values for results that state none."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

Scores = dict[str, np.ndarray]
"""By kind of score, a value for each row, of which lower is better. The best kind comes first."""

# The kinds of score, the most informative first, with patterns for their names in the PSI
# vocabulary and in pepXML. idXML may give only a term's accession.
_NAMES_OF_KIND = {
    # The q-value of the match, and not that of its protein or its peptide.
    "q_value": r"^(?!.*(prot|pepq)).*(q[-_ ]?value|fdrscore|global fdr)|^MS:100(2054|1491)$",
    # The posterior error probability.
    "pep": r"\bpep$|posterior.error|local fdr|^MS:1001493$",
    # The expectation value.
    "expect": r"e-?value|expect",
    # An engine's own score. It is the only kind of which higher is better.
    "score": r"hyperscore|xcorr(?!_rank)|ionscore|mvh|(^|:)score$",
}


class QValues(NamedTuple):
    values: np.ndarray  # for each row; all NaN if there is nothing to compute them from
    origin: str  # where they came from, in words


@cache
def score_kind(name: str) -> str | None:
    """Return `q_value`, `pep`, `expect` or `score`, or None for a name that is none of these."""
    for kind, pattern in _NAMES_OF_KIND.items():
        if re.search(pattern, name, re.IGNORECASE):
            return kind
    return None


def comparable_scores(table: pd.DataFrame) -> Scores:
    """Return the table's first column of each kind that has values, signed so lower is better."""
    scores = {}
    for kind in _NAMES_OF_KIND:
        for name in table.columns:
            if score_kind(name) != kind:
                continue
            values = pd.to_numeric(table[name], errors="coerce").to_numpy(float)
            if np.isfinite(values).any():
                scores[kind] = -values if kind == "score" else values
                break
    return scores


def q_values(scores: Scores, decoy: np.ndarray, competing: np.ndarray) -> QValues:
    """Return the q-values as stated, else from decoys, else from error probabilities.

    `decoy` and `competing` are true or false for each row. Only the competing rows, one for each
    precursor, count towards the false discovery rate.
    """
    if "q_value" in scores:
        return QValues(np.nan_to_num(scores["q_value"], nan=1.0), "stated")
    has_scored_decoys = len(scores) > 0 and decoy[competing].any()
    if not has_scored_decoys and "pep" not in scores:
        return QValues(np.full(len(decoy), np.nan), "none: taken as filtered")

    best_kind = next(iter(scores))
    score = np.nan_to_num(scores[best_kind], nan=np.finfo(float).max)
    if has_scored_decoys:
        competing_q = target_decoy_q_values(-score[competing], decoy[competing])
        origin = "from decoys"
    else:
        competing_q = error_probability_q_values(scores["pep"][competing])
        origin = "from error probabilities"
    return QValues(_q_values_at(score, score[competing], competing_q), origin)


def _q_values_at(score: np.ndarray, known_score: np.ndarray, known_q: np.ndarray) -> np.ndarray:
    """Give each score the q-value of the best known score that is no better, or 1 if none is.

    So a hit that did not compete has the q-value that its score would have had.
    """
    order = np.argsort(known_score, kind="stable")
    sorted_q = np.append(known_q[order], 1.0)
    return sorted_q[np.searchsorted(known_score[order], score)]


def target_decoy_q_values(score: np.ndarray, decoy: np.ndarray) -> np.ndarray:
    """Return each match's q-value by target-decoy competition. Higher scores are better.

    FDR(t) = (decoys with a score >= t) / (targets with a score >= t), and a match's q-value is the
    least FDR(t) of the thresholds t that accept it.
    """
    return _least_fdr(-score, false=decoy.astype(float), accepted=(~decoy).astype(float))


def error_probability_q_values(error: np.ndarray) -> np.ndarray:
    """Return each match's q-value: the mean error probability of those at least as sure as it."""
    error = np.nan_to_num(error, nan=1.0)
    return _least_fdr(error, false=error, accepted=np.ones(len(error)))


def _least_fdr(score: np.ndarray, false: np.ndarray, accepted: np.ndarray) -> np.ndarray:
    """Return each match's least FDR over the thresholds that accept it. Lower scores are better.

    `false` and `accepted` are what each match adds to the FDR's numerator and denominator.
    """
    # There is a threshold for each distinct score, so that ties stand or fall together.
    _, threshold_of_match = np.unique(score, return_inverse=True)
    false_so_far = np.bincount(threshold_of_match, false).cumsum()
    accepted_so_far = np.bincount(threshold_of_match, accepted).cumsum()
    fdr = np.minimum(false_so_far / np.maximum(accepted_so_far, 1), 1)
    least_from_here_on = np.minimum.accumulate(fdr[::-1])[::-1]
    return least_from_here_on[threshold_of_match]
