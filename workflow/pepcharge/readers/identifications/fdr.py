"""q-values for results that state none."""

import re

import numpy as np
import pandas as pd

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

DECOY_PROTEIN = re.compile(r"(^|\|)(rev|reversed?|decoy|xxx|random)[_:-]|^#+(rev|decoy)", re.I)

# Score names of the PSI vocabulary and of pepXML writers, by what they mean.
_Q_VALUE = re.compile(r"^(?!.*(prot|pepq)).*(q[-_ ]?value|fdrscore|global fdr)", re.I)
_ERROR_PROBABILITY = re.compile(r"\bpep$|posterior error|local fdr", re.I)
_LOWER_IS_BETTER = re.compile(r"e-?value|expect", re.I)
_HIGHER_IS_BETTER = re.compile(r"hyperscore|xcorr|ionscore|mvh|:score$", re.I)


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


def q_values_from_scores(
    table: pd.DataFrame, decoy: np.ndarray, path: StrPath, cut: float
) -> np.ndarray:
    """From each match's named scores: its q-value, else decoys, else error probabilities."""

    def column(pattern: re.Pattern[str]) -> np.ndarray | None:
        for name in filter(pattern.search, table.columns):
            values = pd.to_numeric(table[name], errors="coerce").to_numpy(float)
            if np.isfinite(values).any():
                return values
        return None

    if (stated := column(_Q_VALUE)) is not None:
        return np.nan_to_num(stated, nan=1.0)
    error = column(_ERROR_PROBABILITY)
    if decoy.any():
        ranked = ((error, -1), (column(_LOWER_IS_BETTER), -1), (column(_HIGHER_IS_BETTER), 1))
        for values, sign in ranked:
            if values is not None:
                return target_decoy_q_values(sign * values, decoy)
    if error is not None:
        return error_probability_q_values(error)
    if cut < 1 and len(decoy):
        raise InputError(
            path,
            "it has no q-values, nor error probabilities or scored decoys to get them from",
            "Validate the search first or, if it is already filtered, set the q-value cut to 1.",
        )
    return np.full(len(decoy), np.nan)
