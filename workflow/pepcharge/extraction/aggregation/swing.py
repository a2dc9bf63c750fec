"""Fits the swing: the factor by which charging rises or falls in a scan, for all peptides alike.

Co-eluting peptides shift their charge together from scan to scan. For two consecutive charges z
and z + 1 of a peptide, the model is

    log(I[z + 1] / I[z]) = a term for that peptide and z + a term for the scan + noise.

The scans' terms are the swing. The noise that is left is measured too, because the fit of each
peptide's ratios needs it. The constants are empirical.
"""

from typing import NamedTuple

import numpy as np

from pepcharge.chemistry.csd import MAX_CHARGE
from pepcharge.extraction.aggregation.ratios import finite_log_ratio
from pepcharge.extraction.calibration.scatter import (
    VarianceLine,
    fit_variance_line,
    shared_variance,
)
from pepcharge.extraction.readings.adaptive import GradedArrays, GradedReadings
from pepcharge.extraction.readings.grades import TWO_PEAKS
from pepcharge.support.kernels import kernel

_DEFAULT_NOISE = VarianceLine(constant=0.02, slope=0.1)
_LEAST_NOISE = VarianceLine(constant=1e-4, slope=1e-2)
_SHORTEST_SERIES = 3  # in scans
_FEWEST_RATIOS = 30  # a run with fewer gets no swing, and the default noise
_ROUNDS = 3
_OUTLIER_SIGMAS = 2  # a ratio further than this from the fit is weighted down
_LEAST_FREEDOM = 0.25  # the share of a ratio's variance that is taken to show in its residual
_GRADIENT_STEPS = 12


class Swing(NamedTuple):
    """A run's swing, and the noise that is left once it is taken out."""

    log_factor: np.ndarray  # what each scan adds to the log ratio of consecutive charges
    variance: np.ndarray  # of each scan's log factor
    noise: VarianceLine  # the variance of a log ratio, by the summed faintness of its two charges


class _Ratios(NamedTuple):
    """One value for each scan in which two consecutive charges of a peptide are both clean."""

    series: np.ndarray  # a number for the peptide and charge; the rows of a series are consecutive
    scan: np.ndarray
    log_ratio: np.ndarray
    faintness: np.ndarray

    def take(self, rows: np.ndarray) -> "_Ratios":
        return _Ratios(
            self.series[rows], self.scan[rows], self.log_ratio[rows], self.faintness[rows]
        )

    def series_lengths(self) -> np.ndarray:
        """Return the length of each row's series."""
        return np.bincount(self.series)[self.series]


def estimate_swing(readings: GradedReadings, remove: bool) -> Swing:
    """Return the run's swing and noise. Unless `remove` is set, the swing counts as noise."""
    scan_count = len(readings.floor)
    log_factor = np.zeros(scan_count)
    factor_variance = np.zeros(scan_count)
    noise = _DEFAULT_NOISE

    ratios = _clean_ratios(readings)
    ratios = ratios.take(ratios.series_lengths() >= _SHORTEST_SERIES)
    if len(ratios.scan) < _FEWEST_RATIOS:
        return Swing(log_factor, factor_variance, noise)

    series_lengths = ratios.series_lengths()
    weight = 1 / noise.at(ratios.faintness)
    for _ in range(_ROUNDS):
        if remove:
            log_factor, factor_variance = _fit_scan_terms(ratios, weight, scan_count)
        residual = _centred(ratios.series, ratios.log_ratio - log_factor[ratios.scan], weight)
        # The two fitted terms have absorbed a part of each ratio's error, which is put back.
        freedom = 1 - 1 / series_lengths - weight * factor_variance[ratios.scan]
        freedom = np.maximum(freedom, _LEAST_FREEDOM)
        noise = _fit_noise(residual / np.sqrt(freedom), ratios.faintness)
        weight = 1 / np.maximum(noise.at(ratios.faintness), residual**2 / _OUTLIER_SIGMAS**2)
    return Swing(log_factor, factor_variance, noise)


def _fit_noise(residual: np.ndarray, faintness: np.ndarray) -> VarianceLine:
    fitted = fit_variance_line(residual, faintness)
    return VarianceLine(
        constant=max(fitted.constant, _LEAST_NOISE.constant),
        slope=max(fitted.slope, _LEAST_NOISE.slope),
    )


def _fit_scan_terms(
    ratios: _Ratios, weight: np.ndarray, scan_count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return each scan's log factor and its variance, from a ridge regression.

    Centring each series takes the peptides' own terms out. The normal equations are then solved by
    conjugate gradients, with the variances as the preconditioner. That is stopped early on
    purpose. A trend slower than a peak passes from one peptide to the next that it overlaps, one
    step at a time, so a few steps leave the LC gradient's own slow effect on charging in place.
    """

    def sum_by_scan(values: np.ndarray) -> np.ndarray:
        return np.bincount(ratios.scan, values, minlength=scan_count)

    centred = _centred(ratios.series, ratios.log_ratio, weight)
    ridge = 1 / shared_variance(ratios.scan, centred, weight)
    variance = 1 / (sum_by_scan(weight) + ridge)

    log_factor = np.zeros(scan_count)
    residual = sum_by_scan(weight * centred)
    direction = variance * residual
    residual_norm = np.sum(variance * residual**2)
    for _ in range(_GRADIENT_STEPS):
        if residual_norm < 1e-9:
            break
        # This is the matrix of the normal equations times the direction.
        centred_direction = _centred(ratios.series, direction[ratios.scan], weight)
        response = sum_by_scan(weight * centred_direction) + ridge * direction
        step = residual_norm / np.sum(direction * response)
        log_factor = log_factor + step * direction
        residual = residual - step * response
        previous_norm = residual_norm
        residual_norm = np.sum(variance * residual**2)
        direction = variance * residual + residual_norm / previous_norm * direction
    return log_factor, variance


@kernel
def _centred(series: np.ndarray, value: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Return each value minus the weighted mean of its series."""
    centred = np.empty(len(value))
    first = 0
    weighted_sum = 0.0
    summed_weight = 0.0
    for row in range(len(value)):
        weighted_sum += weight[row] * value[row]
        summed_weight += weight[row]
        ends_series = row + 1 == len(value) or series[row + 1] != series[row]
        if ends_series:
            mean = weighted_sum / summed_weight
            for member in range(first, row + 1):
                centred[member] = value[member] - mean
            first = row + 1
            weighted_sum = 0.0
            summed_weight = 0.0
    return centred


def _clean_ratios(readings: GradedReadings) -> _Ratios:
    """Return the ratios of all consecutive charges that both show two isotope peaks or more."""
    is_clean = readings.grade >= TWO_PEAKS
    both_clean = is_clean[:, :-1] & is_clean[:, 1:]
    count = np.count_nonzero(both_clean)
    ratios = _Ratios(
        series=np.empty(count, np.int64),
        scan=np.empty(count, np.int64),
        log_ratio=np.empty(count),
        faintness=np.empty(count),
    )
    _fill_ratios(readings.arrays(), both_clean, ratios)
    return ratios


@kernel
def _fill_ratios(readings: GradedArrays, both_clean: np.ndarray, ratios: _Ratios) -> None:
    """Write a ratio for each row and column at which a charge and the next are `both_clean`."""
    series = 0
    found = 0
    for peptide in range(len(readings.bounds) - 1):
        for column in range(MAX_CHARGE - 1):
            for row in range(readings.bounds[peptide], readings.bounds[peptide + 1]):
                if both_clean[row, column]:
                    scan = readings.scan[row]
                    lower = readings.amplitude[row, column]
                    higher = readings.amplitude[row, column + 1]
                    ratios.series[found] = series
                    ratios.scan[found] = scan
                    ratios.log_ratio[found] = finite_log_ratio(higher, lower)
                    ratios.faintness[found] = readings.floor[scan] * (1 / lower + 1 / higher)
                    found += 1
            series += 1
