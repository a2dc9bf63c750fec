"""The width of a 95% prediction interval, from errors on compounds that were held out."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from pepcharge.companions.rrf.regression import Fit


def scaled_errors(errors: np.ndarray, leverage: np.ndarray) -> list[float]:
    """Held-out errors as they would be at no leverage, so that near and far ones compare."""
    return (np.abs(errors) / np.sqrt(1 + leverage)).tolist()


def margin(fit: Fit, leverage: np.ndarray, errors: Sequence[float]) -> np.ndarray:
    """Half the interval, in log units, from the `scaled_errors` of leaving one out.

    It is the wider of Student's interval and the jackknife's, which takes the error of rank
    0.95 (n + 1) and so assumes no distribution. Under 19 compounds that rank does not exist,
    and the largest error stands in.
    """
    ranked = np.sort(errors)
    by_rank = ranked[min(math.ceil(0.95 * (len(ranked) + 1)), len(ranked)) - 1]
    spread = max(fit.residual_sd, np.sqrt(np.mean(ranked**2)))
    return max(by_rank, stdtrit(fit.freedom, 0.975) * spread) * np.sqrt(1 + leverage)


def margin_from_q2(fit: Fit, leverage: np.ndarray, q2_loo: float) -> np.ndarray:
    """For a model stored without its errors: their root mean square follows from its Q2."""
    explained = np.linalg.solve(fit.whitening, fit.coefficients)
    variance = (explained @ explained + fit.freedom * fit.residual_sd**2) / fit.n
    held_out = np.sqrt(max(1 - q2_loo, 0) * variance)
    spread = np.maximum(held_out, fit.residual_sd * np.sqrt(1 + leverage))
    return stdtrit(fit.freedom, 0.975) * spread
