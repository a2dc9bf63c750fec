"""Each scan's shared charging factor, and the noise that is left once it is taken out."""

from typing import NamedTuple

import numpy as np

from pepcharge.extraction.aggregation.ratios import finite_log_ratio
from pepcharge.extraction.calibration.adaptive import shared_variance, variance_line
from pepcharge.extraction.readings.adaptive import TWO_PEAKS, GradedReadings
from pepcharge.support.kernels import kernel

_DEFAULT_NOISE = (0.02, 0.1)
_ITERATIONS = 12


class Swing(NamedTuple):
    log_factor: np.ndarray  # by scan: added to the log ratio of consecutive charges
    variance: np.ndarray  # of that estimate
    noise: np.ndarray  # a log ratio's variance is a + b (floor / one amplitude + floor / the other)


def estimate_swing(readings: GradedReadings, remove: bool) -> Swing:
    """Fit log(I[k+1] / I[k]) as one term per peptide and charge, plus one per scan."""
    scans = len(readings.floor)
    series, scan, ratio, faintness = _ratios(
        readings.bounds, readings.scan, readings.amplitude, readings.grade, readings.floor
    )
    repeats = np.bincount(series)[series]
    series, scan, ratio, faintness, repeats = (
        column[repeats >= 3] for column in (series, scan, ratio, faintness, repeats)
    )
    factor, variance, noise = np.zeros(scans), np.zeros(scans), np.array(_DEFAULT_NOISE)
    if len(ratio) < 30:
        return Swing(factor, variance, noise)
    weight = 1 / (noise[0] + noise[1] * faintness)
    for _ in range(3):
        centred = _centred(series, ratio, weight)
        if remove:
            prior = 1 / shared_variance(scan, centred, weight)
            variance = 1 / (np.bincount(scan, weight, scans) + prior)
            factor = _solve(series, scan, centred, weight, prior, variance)
        residual = _centred(series, ratio - factor[scan], weight)
        # Undo the share of each point's error that the two fitted terms have absorbed.
        free = np.maximum(1 - 1 / repeats - weight * variance[scan], 0.25)
        noise = np.maximum(variance_line(residual / np.sqrt(free), faintness), (1e-4, 1e-2))
        weight = 1 / np.maximum(noise[0] + noise[1] * faintness, residual**2 / 4)
    return Swing(factor, variance, noise)


@kernel
def _centred(series: np.ndarray, value: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Minus the weighted mean of each series, whose rows are consecutive."""
    result, first, total, weights = np.empty(len(value)), 0, 0.0, 0.0
    for row in range(len(value)):
        total, weights = total + weight[row] * value[row], weights + weight[row]
        if row + 1 == len(value) or series[row + 1] != series[row]:
            for member in range(first, row + 1):
                result[member] = value[member] - total / weights
            first, total, weights = row + 1, 0.0, 0.0
    return result


def _solve(
    series: np.ndarray,
    scan: np.ndarray,
    centred: np.ndarray,
    weight: np.ndarray,
    prior: float,
    variance: np.ndarray,
) -> np.ndarray:
    """Ridge regression by conjugate gradients. Swings slower than a peak pass from one peptide to
    the next it overlaps, a step per iteration, so a few iterations leave the gradient's own
    slow effect on charging in place."""
    scans = len(variance)
    factor, residual = np.zeros(scans), np.bincount(scan, weight * centred, scans)
    direction, size = variance * residual, np.sum(variance * residual**2)
    for _ in range(_ITERATIONS):
        if size < 1e-9:
            break
        image = np.bincount(scan, weight * _centred(series, direction[scan], weight), scans)
        image += prior * direction
        step = size / np.sum(direction * image)
        factor, residual = factor + step * direction, residual - step * image
        size, before = np.sum(variance * residual**2), size
        direction = variance * residual + size / before * direction
    return factor


@kernel
def _ratios(
    bounds: np.ndarray,
    scan: np.ndarray,
    amplitude: np.ndarray,
    grade: np.ndarray,
    floor: np.ndarray,
) -> tuple:
    clean = grade >= TWO_PEAKS
    size = (clean[:, 1:] & clean[:, :-1]).sum()
    series, scans = np.empty(size, np.int64), np.empty(size, np.int64)
    ratio, faintness = np.empty(size), np.empty(size)
    found = 0
    for peptide in range(len(bounds) - 1):
        for z in range(grade.shape[1] - 1):
            for row in range(bounds[peptide], bounds[peptide + 1]):
                if clean[row, z] and clean[row, z + 1]:
                    low, high = amplitude[row, z], amplitude[row, z + 1]
                    series[found], scans[found] = peptide * (grade.shape[1] - 1) + z, scan[row]
                    ratio[found] = finite_log_ratio(high, low)
                    faintness[found] = floor[scan[row]] * (1 / low + 1 / high)
                    found += 1
    return series, scans, ratio, faintness
