"""Ordinary least squares with p-values and leverage, and the scores that judge a fit.

Throughout, `x` has shape (rows, terms) and `y` has shape (rows,). The selection of terms offers
columns that are nearly or wholly collinear, and whose sizes differ by fifteen orders of magnitude.
So a fit works on scaled columns, and sets aside those that add nothing.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import stdtr

# A column of length 1 follows from others if less than this is left once they are taken out.
DEPENDENCE_TOLERANCE = 1e-7
# Terms span 1e-13 (vapour pressure) to 1e2, so "constant" is relative to each one's own size.
_CONSTANT_TOLERANCE = 1e-12
# A row whose leverage is this close to 1 decides its own fitted value.
_FULL_LEVERAGE_TOLERANCE = 1e-6

# Leverage is high above this multiple of its mean. No fitted row's leverage can pass 1, so the
# limit is kept under that.
_HIGH_LEVERAGE_FACTOR = 3
_HIGHEST_LEVERAGE_LIMIT = 0.9


@dataclass(frozen=True)
class Fit:
    """The linear model y = y_mean + (x - x_mean) @ coefficients.

    A term that is constant, or a combination of earlier ones, is not used. Its coefficient is 0.
    """

    row_count: int
    y_mean: float
    x_mean: np.ndarray  # shape (terms,)
    coefficients: np.ndarray  # shape (terms,)
    # W, with shape (terms, used terms), such that W @ W.T is the inverse of X.T @ X for the
    # centred x. The rows of unused terms are 0.
    whitening: np.ndarray
    residual_sd: float  # NaN if there is no degree of freedom

    @property
    def is_used(self) -> np.ndarray:
        """Whether each term is used."""
        return np.count_nonzero(self.whitening, axis=1) > 0

    @property
    def parameter_count(self) -> int:
        """The number of used terms, plus one for the intercept."""
        return self.whitening.shape[1] + 1

    @property
    def degrees_of_freedom(self) -> int:
        """Those of the residuals."""
        return self.row_count - self.parameter_count

    @property
    def intercept(self) -> float:
        """The prediction where every term is 0."""
        return float(self.y_mean - self.x_mean @ self.coefficients)

    @property
    def standard_errors(self) -> np.ndarray:
        """The standard error of each coefficient."""
        return self.residual_sd * np.linalg.norm(self.whitening, axis=1)

    @property
    def p_values(self) -> np.ndarray:
        """The two-sided p-value of each coefficient by Student's t. It is 1 for an unused term."""
        with np.errstate(divide="ignore", invalid="ignore"):
            t_values = np.abs(self.coefficients) / self.standard_errors
        # stdtr is the distribution function of Student's t, without scipy.stats's cost per call.
        return np.nan_to_num(2 * stdtr(self.degrees_of_freedom, -t_values), nan=1.0)

    @property
    def leverage_limit(self) -> float:
        """The leverage above which a row is unlike the others. The mean is parameters / rows."""
        limit = _HIGH_LEVERAGE_FACTOR * self.parameter_count / self.row_count
        return min(limit, _HIGHEST_LEVERAGE_LIMIT)

    def predict(self, x: np.ndarray) -> np.ndarray:
        """Return the model's y for each row of x."""
        return self.y_mean + (x - self.x_mean) @ self.coefficients

    def leverage(self, x: np.ndarray) -> np.ndarray:
        """Return how far each row lies from the fitted ones: 1 / n + |(x - x_mean) @ W|^2.

        For the fitted rows themselves, this is the diagonal of the hat matrix.
        """
        whitened = (x - self.x_mean) @ self.whitening
        return 1 / self.row_count + (whitened**2).sum(axis=1)


class ScaledColumns(NamedTuple):
    """Centred columns of length 1, whose dot products are their correlations."""

    columns: np.ndarray  # a constant column is all 0
    lengths: np.ndarray  # after centring and before scaling; infinite for a constant column


def scale_columns(x: np.ndarray) -> ScaledColumns:
    """Centre each column of x, and divide it by its length."""
    centred = x - x.mean(axis=0)
    varies = np.ptp(x, axis=0) > _CONSTANT_TOLERANCE * np.abs(x).max(axis=0)
    lengths = np.where(varies, np.linalg.norm(centred, axis=0), np.inf)
    return ScaledColumns(centred / lengths, lengths)


class _Decomposition(NamedTuple):
    """The QR decomposition of the columns that are used."""

    used: np.ndarray  # their positions
    orthonormal: np.ndarray  # Q
    triangular: np.ndarray  # R


def least_squares(x: np.ndarray, y: np.ndarray) -> Fit:
    """Fit y to the columns of x and an intercept. x may have no columns."""
    row_count, term_count = x.shape
    scaled = scale_columns(x)
    used, orthonormal, triangular = _decompose(scaled)

    whitening = np.zeros((term_count, len(used)))
    inverse_triangular = solve_triangular(triangular, np.eye(len(used)))
    whitening[used] = inverse_triangular / scaled.lengths[used, np.newaxis]

    centred_y = y - y.mean()
    projection = orthonormal.T @ centred_y
    residuals = centred_y - orthonormal @ projection
    degrees_of_freedom = row_count - len(used) - 1
    if degrees_of_freedom:
        residual_sd = np.linalg.norm(residuals) / np.sqrt(degrees_of_freedom)
    else:
        residual_sd = np.nan
    return Fit(
        row_count=row_count,
        y_mean=float(y.mean()),
        x_mean=x.mean(axis=0),
        coefficients=whitening @ projection,
        whitening=whitening,
        residual_sd=float(residual_sd),
    )


def _decompose(scaled: ScaledColumns) -> _Decomposition:
    """Drop the constant columns, and then one by one those that follow from earlier ones."""
    used = np.flatnonzero(np.isfinite(scaled.lengths))
    while True:
        orthonormal, triangular = np.linalg.qr(scaled.columns[:, used])
        # R's diagonal is the length that each column has left beside the columns before it.
        dependent = np.flatnonzero(np.abs(np.diag(triangular)) < DEPENDENCE_TOLERANCE)
        if dependent.size == 0:
            return _Decomposition(used, orthonormal, triangular)
        used = np.delete(used, dependent[0])


def predict_from_others(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return each row's prediction from a fit to all the others, with the terms held fixed.

    One fit is enough, since a row's held-out error is its residual / (1 - its leverage).
    """
    fit = least_squares(x, y)
    residuals = y - fit.predict(x)
    divisor = 1 - fit.leverage(x)
    predicted = y - residuals / np.maximum(divisor, _FULL_LEVERAGE_TOLERANCE)
    # At a leverage of 1 the formula is 0 / 0, so such a row gets a fit of its own.
    for row in np.flatnonzero(divisor < _FULL_LEVERAGE_TOLERANCE):
        is_other = np.arange(len(y)) != row
        fit_to_others = least_squares(x[is_other], y[is_other])
        predicted[row] = fit_to_others.predict(x[[row]])[0]
    return predicted


def r_squared(observed: np.ndarray, predicted: np.ndarray) -> float:
    """Return 1 - mean squared error / variance, which is negative if the mean predicts better.

    Of predictions for compounds that were held out, this is called Q2.
    """
    return float(1 - np.mean((observed - predicted) ** 2) / observed.var())


def mean_absolute_error(observed: np.ndarray, predicted: np.ndarray) -> float:
    """Return the mean of |observed - predicted|."""
    return float(np.abs(observed - predicted).mean())


def squared_correlation(observed: np.ndarray, predicted: np.ndarray) -> float:
    """Return the square of Pearson's correlation, or 0 where that is not defined.

    It is blind to offset, scale and sign, and so is never lower than `r_squared`.
    """
    if len(observed) < 2 or np.ptp(predicted) == 0 or np.ptp(observed) == 0:
        return 0.0
    return float(np.corrcoef(observed, predicted)[0, 1] ** 2)
