"""Least squares with p-values and leverage, and the scores that judge it."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import stdtr

_DEPENDENT = 1e-7  # of a unit-length column, what is left beside the columns before it


@dataclass(frozen=True)
class Fit:
    """y = level + (x - centre) @ coefficients, from `n` rows.

    A term that is constant, or a combination of earlier ones, is not `used`: its coefficient is 0.
    """

    n: int
    level: float
    centre: np.ndarray
    coefficients: np.ndarray
    whitening: np.ndarray  # W, with W @ W.T the inverse of the centred cross-products
    residual_sd: float

    @property
    def used(self) -> np.ndarray:
        return np.count_nonzero(self.whitening, axis=1) > 0

    @property
    def freedom(self) -> int:
        return self.n - self.whitening.shape[1] - 1

    @property
    def intercept(self) -> float:
        return float(self.level - self.centre @ self.coefficients)

    @property
    def standard_errors(self) -> np.ndarray:
        return self.residual_sd * np.linalg.norm(self.whitening, axis=1)

    @property
    def p_values(self) -> np.ndarray:
        with np.errstate(divide="ignore", invalid="ignore"):
            t = np.abs(self.coefficients) / self.standard_errors
        return np.nan_to_num(2 * stdtr(self.freedom, -t), nan=1.0)

    @property
    def leverage_limit(self) -> float:
        """Three times the mean leverage, kept under 1, which no fitted row can pass."""
        return min(3 * (self.n - self.freedom) / self.n, 0.9)

    def predict(self, x: np.ndarray) -> np.ndarray:
        return self.level + (x - self.centre) @ self.coefficients

    def leverage(self, x: np.ndarray) -> np.ndarray:
        return 1 / self.n + (((x - self.centre) @ self.whitening) ** 2).sum(axis=1)


def unit_columns(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Centred columns of length 1, and their lengths before. Constant columns become 0."""
    centred = x - x.mean(axis=0)
    # Terms span 1e-13 (vapour pressure) to 1e2, so "constant" is relative to each one's size.
    varies = np.ptp(x, axis=0) > 1e-12 * np.abs(x).max(axis=0)
    lengths = np.where(varies, np.linalg.norm(centred, axis=0), np.inf)
    return centred / lengths, lengths


def least_squares(x: np.ndarray, y: np.ndarray) -> Fit:
    n, width = x.shape
    unit, lengths = unit_columns(x)
    used = np.flatnonzero(np.isfinite(lengths))
    while True:
        q, r = np.linalg.qr(unit[:, used])
        dependent = np.flatnonzero(np.abs(np.diag(r)) < _DEPENDENT)
        if not dependent.size:
            break
        used = np.delete(used, dependent[0])
    whitening = np.zeros((width, len(used)))
    whitening[used] = solve_triangular(r, np.eye(len(used))) / lengths[used, None]
    centred = y - y.mean()
    projection = q.T @ centred
    freedom = n - len(used) - 1
    spread = np.linalg.norm(centred - q @ projection) / np.sqrt(freedom) if freedom else np.nan
    return Fit(n, float(y.mean()), x.mean(axis=0), whitening @ projection, whitening, float(spread))


def left_one_out(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Each row's prediction from all the others, with the terms held fixed."""
    fit = least_squares(x, y)
    slack = 1 - fit.leverage(x)
    predicted = y - (y - fit.predict(x)) / np.maximum(slack, 1e-6)
    for row in np.flatnonzero(slack < 1e-6):  # the shortcut is 0 / 0 here
        others = np.arange(len(y)) != row
        predicted[row] = least_squares(x[others], y[others]).predict(x[[row]])[0]
    return predicted


def r_squared(observed: np.ndarray, predicted: np.ndarray) -> float:
    """One minus squared error over variance: under 0 when worse than the mean."""
    return float(1 - np.mean((observed - predicted) ** 2) / observed.var())


def mean_absolute_error(observed: np.ndarray, predicted: np.ndarray) -> float:
    return float(np.abs(observed - predicted).mean())


def squared_correlation(observed: np.ndarray, predicted: np.ndarray) -> float:
    """Blind to offset, scale and sign, and so kinder than `r_squared`."""
    if len(observed) < 2 or not np.ptp(predicted) or not np.ptp(observed):
        return 0.0
    return float(np.corrcoef(observed, predicted)[0, 1] ** 2)
