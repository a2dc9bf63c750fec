"""What scores mean, and q-values for results that state none."""

import re
from functools import cache

import numpy as np
import pandas as pd

# Score names of the PSI vocabulary and of pepXML writers, by what they mean, the best first.
_KINDS = {
    "q_value": r"^(?!.*(prot|pepq)).*(q[-_ ]?value|fdrscore|global fdr)|^MS:100(2054|1491)$",
    "pep": r"\bpep$|posterior.error|local fdr|^MS:1001493$",
    "expect": r"e-?value|expect",
    "score": r"hyperscore|xcorr(?!_rank)|ionscore|mvh|(^|:)score$",
}


@cache
def score_kind(name: str) -> str | None:
    return next((kind for kind, text in _KINDS.items() if re.search(text, name, re.I)), None)


def ranked_scores(table: pd.DataFrame) -> dict[str, np.ndarray]:
    """The first score of each kind that has values, signed so that lower is better."""
    found = {}
    for kind in _KINDS:
        for name in (name for name in table if score_kind(name) == kind):
            values = pd.to_numeric(table[name], errors="coerce").to_numpy(float)
            if np.isfinite(values).any():
                found[kind] = -values if kind == "score" else values
                break
    return found


def q_values(
    scores: dict[str, np.ndarray], decoy: np.ndarray, competing: np.ndarray
) -> tuple[np.ndarray, str]:
    """As stated, else from decoys, else from error probabilities; and which of these it was."""
    if "q_value" in scores:
        return np.nan_to_num(scores["q_value"], nan=1.0), "stated"
    if not (scores and decoy[competing].any()) and "pep" not in scores:
        return np.full(len(decoy), np.nan), "none: taken as filtered"
    score = np.nan_to_num(next(iter(scores.values())), nan=np.finfo(float).max)
    if decoy[competing].any():
        found, origin = target_decoy_q_values(-score[competing], decoy[competing]), "from decoys"
    else:
        found = error_probability_q_values(scores["pep"][competing])
        origin = "from error probabilities"
    # A hit that did not compete has the q-value that its score would have had.
    order = np.argsort(score[competing], kind="stable")
    return np.append(found[order], 1.0)[np.searchsorted(score[competing][order], score)], origin


def target_decoy_q_values(score: np.ndarray, decoy: np.ndarray) -> np.ndarray:
    """Decoys over targets at each score or better, made monotonic. Higher scores are better."""
    return _q_values(-score, decoy.astype(float), (~decoy).astype(float))


def error_probability_q_values(error: np.ndarray) -> np.ndarray:
    """The mean error probability of the matches that are at least as sure."""
    error = np.nan_to_num(error, nan=1.0)
    return _q_values(error, error, np.ones(len(error)))


def _q_values(rank: np.ndarray, false: np.ndarray, accepted: np.ndarray) -> np.ndarray:
    _, level = np.unique(rank, return_inverse=True)  # ties stand or fall together
    rate = np.bincount(level, false).cumsum() / np.maximum(np.bincount(level, accepted).cumsum(), 1)
    return np.minimum.accumulate(np.minimum(rate, 1)[::-1])[::-1][level]
