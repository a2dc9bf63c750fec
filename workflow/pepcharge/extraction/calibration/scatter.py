"""Measures how far values scatter, in ways that a few wrong matches do not disturb."""

from typing import NamedTuple

import numpy as np

# A normal distribution's standard deviation over its median absolute deviation.
MAD_TO_SD = 1.4826

_TINY = 1e-9  # stands for zero where something is divided by it
_ENOUGH_RESIDUALS = 30_000  # a longer list is thinned to about this many
_RESIDUALS_PER_GROUP = 30
_MOST_GROUPS = 8


class VarianceLine(NamedTuple):
    """A variance of `constant + slope * faintness`.

    A peak's faintness is its scan's noise floor over its intensity: 1 for a peak that is only
    just recorded, and near 0 for a tall one.
    """

    constant: float
    slope: float

    def at(self, faintness: np.ndarray) -> np.ndarray:
        """Return the variance at each faintness."""
        return self.constant + self.slope * faintness


def spread(offsets: np.ndarray, limit: float = np.inf) -> float:
    """Return the paper's FWHM: 2 median(|x - median(x)|), over the offsets within ±`limit`.

    It has the unit of the offsets, and is NaN if none lies within the limit.
    """
    near = offsets.compress(np.abs(offsets) <= limit)
    if not len(near):
        return np.nan
    # `near` is a copy, and can be millions long, so it is worked on in place.
    near -= _median_in_place(near)
    deviations = np.abs(near, out=near)
    return 2 * _median_in_place(deviations)


def _median_in_place(values: np.ndarray) -> float:
    """Return the median of values that hold no NaN, and leave them in another order.

    `np.median` gives the same number, but looks for NaN in a way that takes ten times as long.
    """
    middle = len(values) // 2
    values.partition(middle)
    if len(values) % 2 == 1:
        return float(values[middle])
    return float((values[:middle].max() + values[middle]) / 2)


def shared_variance(scan: np.ndarray, value: np.ndarray, weight: np.ndarray) -> float:
    """Return the variance of the term that the values of one scan have in common.

    The values must be centred on zero. The product of two different values of one scan then has
    that variance as its expectation, so the result is the weighted mean of all such products.
    """
    scan_weights = np.bincount(scan, weight)
    scan_sums = np.bincount(scan, weight * value)
    squared_weights = np.sum(weight**2)
    # The square of a sum holds every product of two of its terms, and each term's own square.
    products = np.sum(scan_sums**2) - np.sum((weight * value) ** 2)
    product_weights = np.sum(scan_weights**2) - squared_weights
    if product_weights > _TINY * squared_weights:
        return max(products / product_weights, _TINY)
    return _TINY


def fit_variance_line(residual: np.ndarray, faintness: np.ndarray) -> VarianceLine:
    """Fit how the residuals' variance grows with faintness. Neither coefficient is negative.

    The residuals are sorted into groups of like faintness, each group's variance is taken from
    its median absolute residual, and a line is fitted through the groups.
    """
    stride = max(1, len(residual) // _ENOUGH_RESIDUALS)
    residual = residual[::stride]
    faintness = faintness[::stride]

    group_count = min(_MOST_GROUPS, len(residual) // _RESIDUALS_PER_GROUP + 1)
    groups = np.array_split(np.argsort(faintness, kind="stable"), group_count)
    group_faintness = np.array([np.median(faintness[group]) for group in groups])
    group_variance = np.array([_robust_variance(residual[group]) for group in groups]) + _TINY

    mean_variance = group_variance.mean()
    if group_count < 2 or np.ptp(group_faintness) < _TINY:
        return VarianceLine(constant=mean_variance, slope=mean_variance)
    slope, intercept = np.polyfit(group_faintness, group_variance, 1, w=1 / group_variance)
    constant = np.clip(intercept, group_variance.min() / 3, mean_variance)
    return VarianceLine(constant=constant, slope=max(slope, 0.0))


def _robust_variance(residual: np.ndarray) -> float:
    return (MAD_TO_SD * np.median(np.abs(residual))) ** 2
