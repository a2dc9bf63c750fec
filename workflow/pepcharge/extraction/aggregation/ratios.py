"""The ratio of one charge of a peptide to its reference charge, from all of its scans.

A true sibling keeps one ratio through the elution. Each scan's reading is therefore either that
ratio plus noise, or interference; a bound says only that the amplitude is lower. The ratio is the
one of greatest likelihood, and is accepted if it beats there being no such ion at all.
"""

import numpy as np

from pepcharge.extraction.readings.adaptive import BOUNDED
from pepcharge.support.kernels import inlined, kernel

# By grade: how dense, per unit of log amplitude, readings are that are not the ion's.
_FOREIGN = np.array([0.0, 0.0, 0.06, 0.015, 0.005, 0.002])
_MISSED = 0.05  # chance that an ion above its bound goes unseen, as faint ones often do
_STARTS = 4
_LOG_RATIO_RANGE = 8.0
_LARGEST_LOG_RATIO = 110.0  # just beyond what single precision can hold


@inlined
def finite_log_ratio(amplitude: float, other: float) -> float:
    """Return log(amplitude / other), kept finite where their ratio overflows or comes out as 0."""
    log_ratio = np.log(amplitude / other)
    return min(max(log_ratio, -_LARGEST_LOG_RATIO), _LARGEST_LOG_RATIO)


@inlined
def _terms(excess: float, variance: float, grade: int) -> tuple[float, float, float]:
    """A reading's likelihood, and the slope and curvature of its log in the log ratio.

    `excess` is the log of the amplitude, or bound, over what the ratio predicts.
    """
    if grade <= BOUNDED:
        steepness = 1.7 / np.sqrt(variance + 0.04)  # a logistic curve for the normal one
        below = 1 / (1 + np.exp(-steepness * excess))
        trust = below / (below + _MISSED)
        return (
            below + _MISSED,
            -trust * steepness * (1 - below),
            trust * steepness**2 * below * (1 - below),
        )
    own = np.exp(-0.5 * excess**2 / variance) / np.sqrt(2 * np.pi * variance)
    foreign = _FOREIGN[grade] * (1.0 if excess > 0 else 0.1)  # interference only adds
    trust = own / (own + foreign)
    return own + foreign, trust * excess / variance, trust / variance


@kernel
def fit_ratio(
    log_ratio: np.ndarray, variance: np.ndarray, grade: np.ndarray
) -> tuple[float, float, float]:
    """The log ratio, its variance, and the log of its odds against no ion."""
    size = len(grade)
    best, evidence = 0.0, -np.inf
    # Start from the surest readings; the lowest of them is the least likely to be interfered with.
    surest = 0.0
    for _ in range(_STARTS):
        start = -1
        for i in range(size):
            if (
                grade[i] > BOUNDED
                and variance[i] > surest
                and (start < 0 or variance[i] < variance[start])
            ):
                start = i
        if start < 0:
            break
        surest = variance[start]
        odds = _log_odds(log_ratio, variance, grade, log_ratio[start])
        if odds > evidence:
            best, evidence = log_ratio[start], odds
    if evidence == -np.inf:
        return 0.0, 0.0, evidence
    information = misfit = 0.0
    for _ in range(5):
        slope = information = misfit = 0.0
        for i in range(size):
            _, pull, weight = _terms(log_ratio[i] - best, variance[i], grade[i])
            slope, information, misfit = slope + pull, information + weight, misfit + pull**2
        step = slope / (information + 1)
        best += min(max(step, -0.5), 0.5)
        if abs(step) < 0.003:
            break
    # Where the readings scatter more than the noise model says, believe the readings.
    spread = max(information, misfit) / (information + 1e-3) ** 2
    spread = min(spread, 1.0)
    # The ratio was free to be anything, which makes a fit to a stray peak or two less telling.
    freedom = np.log(np.sqrt(2 * np.pi * spread) / _LOG_RATIO_RANGE)
    return best, spread, _log_odds(log_ratio, variance, grade, best) + freedom


@kernel
def _log_odds(
    log_ratio: np.ndarray, variance: np.ndarray, grade: np.ndarray, ratio: float
) -> float:
    total, product = 0.0, 1.0
    for i in range(len(grade)):
        likelihood = _terms(log_ratio[i] - ratio, variance[i], grade[i])[0]
        product *= likelihood / (_FOREIGN[grade[i]] if grade[i] > BOUNDED else 1 + _MISSED)
        if i % 16 == 15:  # one logarithm for many scans
            total, product = total + np.log(product), 1.0
    return total + np.log(product)
