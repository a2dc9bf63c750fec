"""Fits the ratio of one charge of a peptide to its reference charge, over all of its scans.

Two charges of one peptide keep one ratio through the elution. Each scan's reading is therefore
either that ratio plus noise, or interference; a bound says only that the amplitude is lower. The
fitted ratio is the one of greatest likelihood, and comes with its odds against there being no such
ion at all. All ratios here are natural logarithms. Unless a comment says otherwise, the constants
are empirical.
"""

from typing import NamedTuple

import numpy as np

from pepcharge.extraction.readings.grades import (
    BOUNDED,
    CROWDED,
    ONE_PEAK,
    THREE_PEAKS,
    TWO_PEAKS,
    table_by_grade,
)
from pepcharge.support.kernels import inlined, kernel

# The probability density, per unit of log amplitude, of a reading that is not the ion's.
_INTERFERENCE_DENSITY = table_by_grade(
    {ONE_PEAK: 0.06, CROWDED: 0.015, TWO_PEAKS: 0.005, THREE_PEAKS: 0.002}
)
_LOW_INTERFERENCE = 0.1  # interference adds signal, so it seldom explains too low a reading
_MISSED = 0.05  # the chance that an ion above its bound goes unseen, as faint ones often do
_BOUND_VARIANCE = 0.04  # of a log bound, on top of that of a reading
_LOGISTIC_SCALE = 1.7  # 1 / (1 + exp(-1.7 x)) is within 0.01 of the normal distribution function
_PRIOR_RANGE = 8.0  # before the fit, the log ratio may lie anywhere in a range this wide
_MOST_VARIANCE = 1.0  # of a fitted log ratio

_STARTS = 4  # how many readings are tried as the fit's starting point
_MOST_STEPS = 5
_LONGEST_STEP = 0.5
_CONVERGED_STEP = 0.003

_LARGEST_LOG_RATIO = 110.0  # just beyond what single precision can hold
_FACTORS_PER_LOG = 16  # so many likelihoods can be multiplied without leaving double precision


class RatioFit(NamedTuple):
    """The fitted log of one charge's amplitude over the reference charge's."""

    log_ratio: float
    variance: float
    log_odds: float  # for the ion, against there being none


class _Likelihood(NamedTuple):
    """One reading's likelihood, given a log ratio."""

    value: float
    slope: float  # the derivative of its log by the log ratio
    information: float  # about minus the second derivative


@inlined
def finite_log_ratio(amplitude: float, other: float) -> float:
    """Return log(amplitude / other), kept finite where their ratio overflows or comes out as 0."""
    log_ratio = np.log(amplitude / other)
    return min(max(log_ratio, -_LARGEST_LOG_RATIO), _LARGEST_LOG_RATIO)


@kernel
def fit_ratio(log_ratio: np.ndarray, variance: np.ndarray, grade: np.ndarray) -> RatioFit:
    """Return the likeliest log ratio, from each scan's own log ratio, its variance and its grade.

    Where the grade is BOUNDED or ABSENT, the scan's log ratio is an upper bound. If there are only
    bounds, the log odds are minus infinity.
    """
    fitted, start_odds = _best_start(log_ratio, variance, grade)
    if start_odds == -np.inf:
        return RatioFit(log_ratio=0.0, variance=0.0, log_odds=-np.inf)

    # Newton's method, damped so that weak information cannot make it leap.
    information = 0.0
    squared_slopes = 0.0
    for _ in range(_MOST_STEPS):
        slope = 0.0
        information = 0.0
        squared_slopes = 0.0
        for i in range(len(grade)):
            likelihood = _likelihood(log_ratio[i] - fitted, variance[i], grade[i])
            slope += likelihood.slope
            information += likelihood.information
            squared_slopes += likelihood.slope**2
        step = slope / (information + 1)
        fitted += min(max(step, -_LONGEST_STEP), _LONGEST_STEP)
        if abs(step) < _CONVERGED_STEP:
            break

    # The variance is 1 / information, or the sandwich estimate where the readings scatter more
    # than the noise model says.
    fitted_variance = max(information, squared_slopes) / (information + 1e-3) ** 2
    fitted_variance = min(fitted_variance, _MOST_VARIANCE)
    # The ratio was free to be anything, which makes a fit to a stray peak or two less telling.
    log_occam_factor = np.log(np.sqrt(2 * np.pi * fitted_variance) / _PRIOR_RANGE)
    log_odds = _log_odds(log_ratio, variance, grade, fitted) + log_occam_factor
    return RatioFit(fitted, fitted_variance, log_odds)


@inlined
def _best_start(
    log_ratio: np.ndarray, variance: np.ndarray, grade: np.ndarray
) -> tuple[float, float]:
    """Return the likeliest of the few most precise readings' log ratios, and its log odds."""
    best_ratio = 0.0
    best_odds = -np.inf
    last_variance = 0.0
    for _ in range(_STARTS):
        # Find the most precise reading that has not been tried.
        start = -1
        for i in range(len(grade)):
            is_untried = grade[i] > BOUNDED and variance[i] > last_variance
            if is_untried and (start < 0 or variance[i] < variance[start]):
                start = i
        if start < 0:
            break
        last_variance = variance[start]
        odds = _log_odds(log_ratio, variance, grade, log_ratio[start])
        if odds > best_odds:
            best_ratio = log_ratio[start]
            best_odds = odds
    return best_ratio, best_odds


@kernel
def _log_odds(
    log_ratio: np.ndarray, variance: np.ndarray, grade: np.ndarray, candidate: float
) -> float:
    """Return the log of the readings' likelihood given the `candidate`, over that given no ion."""
    total = 0.0
    product = 1.0
    for i in range(len(grade)):
        with_ion = _likelihood(log_ratio[i] - candidate, variance[i], grade[i]).value
        # Without the ion, every reading is interference and every bound holds.
        without_ion = _INTERFERENCE_DENSITY[grade[i]] if grade[i] > BOUNDED else 1 + _MISSED
        product *= with_ion / without_ion
        # Logarithms are slow, so one is taken for many scans.
        if (i + 1) % _FACTORS_PER_LOG == 0:
            total += np.log(product)
            product = 1.0
    return total + np.log(product)


@inlined
def _likelihood(excess: float, variance: float, grade: int) -> _Likelihood:
    """`excess` is the log of the amplitude, or of the bound, over what the ratio predicts."""
    if grade > BOUNDED:
        return _amplitude_likelihood(excess, variance, grade)
    return _bound_likelihood(excess, variance)


@inlined
def _amplitude_likelihood(excess: float, variance: float, grade: int) -> _Likelihood:
    """A measured amplitude is either the ion's, with normal noise, or interference."""
    as_ion = np.exp(-0.5 * excess**2 / variance) / np.sqrt(2 * np.pi * variance)
    as_interference = _INTERFERENCE_DENSITY[grade] * (1.0 if excess > 0 else _LOW_INTERFERENCE)
    chance_of_ion = as_ion / (as_ion + as_interference)
    return _Likelihood(
        value=as_ion + as_interference,
        slope=chance_of_ion * excess / variance,
        information=chance_of_ion / variance,
    )


@inlined
def _bound_likelihood(excess: float, variance: float) -> _Likelihood:
    """Where there is only a bound, the ion either lies below it or was missed."""
    steepness = _LOGISTIC_SCALE / np.sqrt(variance + _BOUND_VARIANCE)
    below = 1 / (1 + np.exp(-steepness * excess))
    chance_of_below = below / (below + _MISSED)
    return _Likelihood(
        value=below + _MISSED,
        slope=-chance_of_below * steepness * (1 - below),
        information=chance_of_below * steepness**2 * below * (1 - below),
    )
