"""The logistic regression of a charge's share on a peptide's residues, by pyGAM."""

import io
import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout

import numpy as np
from pygam import LogisticGAM
from pygam.terms import LinearTerm, TermList
from pygam.utils import OptimizationError

from pepcharge.analysis.regions import FEATURES
from pepcharge.chemistry.residues import AMINO_ACIDS


def fit_residue_effects(
    sequences: Sequence[str], share: np.ndarray, penalty: float
) -> dict[str, float]:
    """Fit logit(share) = intercept + sum of coefficient * feature, with an L2 `penalty`.

    `share` holds a value from 0 to 1 for each sequence. Returns the coefficient, in log odds, of
    each of the `FEATURES` that occurs in some sequence. The result is empty if the fit does not
    converge.
    """
    features = _feature_matrix(sequences)
    occurring = np.flatnonzero(features.any(axis=0))
    terms = [LinearTerm(i, lam=penalty, penalties="l2") for i in range(len(occurring))]
    model = LogisticGAM(TermList(*terms), fit_intercept=True)
    try:
        # pyGAM prints and warns when a fit goes badly. We record that as the region's outcome.
        with redirect_stdout(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            model.fit(features[:, occurring], share)
    except OptimizationError:
        return {}

    # pyGAM returns a model whether or not it converged.
    last_step = model.logs_["diffs"][-1]
    converged = last_step < model.tol
    if not converged:
        return {}
    return {FEATURES[column]: float(model.coef_[i]) for i, column in enumerate(occurring)}


def _feature_matrix(sequences: Sequence[str]) -> np.ndarray:
    """Return a row for each sequence and a column for each of the `FEATURES`."""
    column_of_sequences = np.array(sequences, dtype=bytes)[:, np.newaxis]
    residues = np.array(list(AMINO_ACIDS), dtype=bytes)
    residue_counts = np.strings.count(column_of_sequences, residues)
    is_n_terminal = np.strings.startswith(column_of_sequences, residues)
    return np.hstack([residue_counts, is_n_terminal]).astype(float)
