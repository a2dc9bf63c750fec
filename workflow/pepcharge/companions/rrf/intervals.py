"""The width of a 95% prediction interval, from the errors on compounds that were held out.

A fit's own residuals would give too narrow an interval where its terms were selected on the same
compounds. A margin is half the width of the interval, in log10 units.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from pepcharge.companions.rrf.regression import Fit

_COVERAGE = 0.95
_UPPER_QUANTILE = 0.975  # of a two-sided interval with that coverage


def scaled_errors(errors: np.ndarray, leverage: np.ndarray) -> list[float]:
    """Return |error| / sqrt(1 + leverage), so that near and far compounds' errors compare."""
    return (np.abs(errors) / np.sqrt(1 + leverage)).tolist()


def margin_from_errors(fit: Fit, leverage: np.ndarray, errors: Sequence[float]) -> np.ndarray:
    """Return the margin at each leverage, from the `scaled_errors` of leaving one out.

    It is sqrt(1 + leverage) times the wider of two margins. Student's is t times the larger of the
    residual standard deviation and the errors' root mean square. The jackknife's is the error of
    rank 0.95 (n + 1), and assumes no distribution. Under 19 compounds that rank does not exist,
    and the largest error stands in.
    """
    sorted_errors = np.sort(errors)
    rank = min(math.ceil(_COVERAGE * (len(errors) + 1)), len(errors))
    jackknife_margin = sorted_errors[rank - 1]

    root_mean_square = np.sqrt(np.mean(sorted_errors**2))
    student_margin = _critical_t(fit) * max(fit.residual_sd, root_mean_square)
    return max(jackknife_margin, student_margin) * np.sqrt(1 + leverage)


def margin_from_q2(fit: Fit, leverage: np.ndarray, q2_loo: float) -> np.ndarray:
    """Return Student's margin at each leverage, for a model that was stored without its errors.

    Their mean square is (1 - Q2) times the variance of the responses, which the fit still holds as
    its explained and its residual sum of squares.
    """
    projection = np.linalg.solve(fit.whitening, fit.coefficients)
    explained_squares = projection @ projection
    residual_squares = fit.degrees_of_freedom * fit.residual_sd**2
    response_variance = (explained_squares + residual_squares) / fit.row_count

    root_mean_square = np.sqrt(max(1 - q2_loo, 0) * response_variance)
    textbook_sd = fit.residual_sd * np.sqrt(1 + leverage)
    return _critical_t(fit) * np.maximum(root_mean_square, textbook_sd)


def _critical_t(fit: Fit) -> float:
    """Return the quantile of Student's t that bounds the interval."""
    return stdtrit(fit.degrees_of_freedom, _UPPER_QUANTILE)
