"""The adaptive calibration: a smooth m/z error in ppm, and how far peaks scatter around it.

The error of a peak is modelled as one term for its scan plus one for its m/z. The two are fitted
in turn to the identified ions. Both shrink towards the run's commonest error where ions are few,
so that no scan has to be dropped. The constants are empirical; docs/adaptive.md names the
benchmarks that show what changing one does.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pepcharge.extraction.calibration.error_report import error_report
from pepcharge.extraction.calibration.mass_error import find_ions
from pepcharge.extraction.calibration.noise_floor import noise_floors
from pepcharge.extraction.calibration.scatter import (
    VarianceLine,
    fit_variance_line,
    shared_variance,
)
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.pairs import pair_up
from pepcharge.extraction.targets.types import Targets

# Whatever depends on m/z is tabulated in bins, from m/z 0 to 4,000.
MZ_BIN_WIDTH = 10
MZ_BINS = 400

# The variance of m/z errors, in ppm^2, that is assumed when too few ions are found to fit it.
DEFAULT_SCATTER = VarianceLine(constant=4.0, slope=16.0)
LEAST_SCATTER_PPM = 0.5
_FEWEST_POINTS_FOR_SCATTER = 10

# The ions are thinned to about this many pairs of ion and scan. More add time, not accuracy.
_PAIRS_PER_SCAN = 20
_FEWEST_PAIRS = 50_000

# Ions are looked for within a fixed margin, plus some spreads, of the run's commonest error.
_SEARCH_MARGIN_PPM = 20
_SEARCH_SPREADS = 5

_ROUNDS = 3
_OUTLIER_SIGMAS = 2  # a point this far from the fit has half of its weight
# The reach of each pass of smoothing, and the weight, in ions, that pulls a curve towards zero.
_MZ_REACHES_BINS = (30, 10)
_MZ_PRIOR_IONS = 3
_TIME_REACHES_MIN = (np.inf, 3, 0.5)
_TIME_PRIOR_IONS = 2

# The same for the factor by which the scatter widens with m/z, and that factor's limits.
_WIDENING_REACHES_BINS = (20,)
_WIDENING_PRIOR_POINTS = 100
_WIDENING_MOST_SIGMAS = 3  # a larger residual counts as one of this size
_LEAST_WIDENING = 0.7
_MOST_WIDENING = 2

_MZ_PER_PPM = 600e-6  # at m/z 600, for which the FWHM is reported


@dataclass(frozen=True)
class SmoothCalibration:
    """The adaptive calibration of a run. Its name and fields are stored in step files.

    A peak's m/z error in ppm is `by_scan[scan] + by_mz[bin]`. The variance around that, in ppm^2,
    is `(constant + slope * floor[scan] / intensity) * widening[bin] ** 2`.
    """

    by_scan: np.ndarray
    by_mz: np.ndarray  # one value for each of the MZ_BINS
    widening: np.ndarray  # likewise
    scatter: np.ndarray  # the constant and the slope
    floor: np.ndarray  # each scan's noise floor
    info: dict[str, Any]

    @property
    def scatter_line(self) -> VarianceLine:
        constant, slope = self.scatter
        return VarianceLine(constant, slope)


class _Points(NamedTuple):
    """What the calibration is fitted to: one point for each scan in which an ion was found."""

    error_ppm: np.ndarray
    ion: np.ndarray
    scan: np.ndarray
    mz_bin: np.ndarray
    faintness: np.ndarray  # the scan's noise floor over the peak's intensity


def calibrate(ms1: Ms1, targets: Targets, threads: int = 1) -> SmoothCalibration:
    """Fit the run's m/z errors and their scatter. If no ion is found, nothing is corrected."""
    floor = noise_floors(ms1)
    points = _find_points(ms1, targets, floor, threads)
    by_scan, by_mz = _fit_errors(points, ms1.rt, targets.info["fit"]["error_ppm"])

    residual = points.error_ppm - by_scan[points.scan] - by_mz[points.mz_bin]
    line, widening = _fit_scatter(points, residual)
    # A few points are fitted more closely than the run's other peaks will follow.
    scans_per_point = len(ms1.rt) / max(len(residual), 1)
    overfitting = 1 + min(scans_per_point, 1)
    scatter = np.array([line.constant, line.slope]) * overfitting

    info = {"scans_left_out": {}, "mass_error": error_report(points.error_ppm, residual)}
    return SmoothCalibration(by_scan, by_mz, widening, scatter, floor, info)


def mz_bins(mz: np.ndarray) -> np.ndarray:
    """Return each m/z's place in `by_mz`. An m/z beyond either end gets the bin at that end."""
    return np.clip(np.nan_to_num(mz) // MZ_BIN_WIDTH, 0, MZ_BINS - 1).astype(int)


def fwhm(calibration: SmoothCalibration) -> float | None:
    """Return the spread after calibration in m/z, as the published method states it.

    The spread in ppm is converted at m/z 600. The result is None if no ion was found.
    """
    spread_ppm = calibration.info["mass_error"].get("spread_after_ppm")
    if spread_ppm is None:
        return None
    return spread_ppm * _MZ_PER_PPM


def _find_points(ms1: Ms1, targets: Targets, floor: np.ndarray, threads: int) -> _Points:
    """Look for an even sample of the identified ions, in every scan of their windows."""
    first, stop = ms1.within(targets.ion_start, targets.ion_finish)
    all_pairs = int((stop - first).sum())
    wanted_pairs = max(_PAIRS_PER_SCAN * len(ms1.rt), _FEWEST_PAIRS)
    stride = max(1, all_pairs // wanted_pairs)
    chosen = np.arange(0, len(first), stride)
    ions = targets.ions.take(chosen)
    pairs = pair_up(ms1, targets.ion_start[chosen], targets.ion_finish[chosen])

    fit = targets.info["fit"]
    reach_ppm = _SEARCH_MARGIN_PPM + _SEARCH_SPREADS * fit["spread_ppm"]
    sightings = find_ions(ms1, ions, pairs, fit["error_ppm"], reach_ppm, threads)
    seen = np.isfinite(sightings.error_ppm)
    ion = pairs.target[seen]
    scan = pairs.scan[seen]
    return _Points(
        error_ppm=sightings.error_ppm[seen],
        ion=ion,
        scan=scan,
        mz_bin=mz_bins(ions.mz[ion]),
        faintness=floor[scan] / sightings.intensity[seen],
    )


def _fit_errors(
    points: _Points, rt: np.ndarray, commonest_ppm: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return the error of each scan and that of each m/z bin, in ppm."""
    # An ion repeats its own bias from scan to scan, so its points count for less than their number.
    ion_count = len(np.unique(points.ion))
    points_per_ion = len(points.ion) / ion_count if ion_count else 1.0

    by_scan = np.full(len(rt), commonest_ppm)
    by_mz = np.zeros(MZ_BINS)
    for _ in range(_ROUNDS):
        error_without_scan = points.error_ppm - by_scan[points.scan]
        weight = _point_weights(points, error_without_scan - by_mz[points.mz_bin])
        # With no point at all this must stay above zero, or the smoothing would divide 0 by 0.
        ion_weight = points_per_ion * (np.median(weight) if len(weight) else 1)
        by_mz = _smooth(
            points.mz_bin,
            error_without_scan,
            weight,
            size=MZ_BINS,
            reaches=_MZ_REACHES_BINS,
            prior_weight=_MZ_PRIOR_IONS * ion_weight,
        )
        error_without_mz = points.error_ppm - by_mz[points.mz_bin] - commonest_ppm
        by_scan = _fit_scans(points.scan, error_without_mz, weight, rt, ion_weight) + commonest_ppm
    return by_scan, by_mz


def _point_weights(points: _Points, residual: np.ndarray) -> np.ndarray:
    """Return each point's inverse variance, lowered for outliers."""
    line, widening = _fit_scatter(points, residual)
    variance = line.at(points.faintness) * widening[points.mz_bin] ** 2
    return 1 / (variance + residual**2 / _OUTLIER_SIGMAS**2)


def _fit_scans(
    scan: np.ndarray, error_ppm: np.ndarray, weight: np.ndarray, rt: np.ndarray, ion_weight: float
) -> np.ndarray:
    """Return each scan's error: a smooth drift over time, plus the scan's own jitter."""
    scans_per_minute = len(rt) / max(np.ptp(rt), 0.1)
    drift = _smooth(
        scan,
        error_ppm,
        weight,
        size=len(rt),
        reaches=tuple(minutes * scans_per_minute for minutes in _TIME_REACHES_MIN),
        prior_weight=_TIME_PRIOR_IONS * ion_weight,
    )
    # The jitter is the scan's weighted mean residual, shrunk by how much scans jitter in this run.
    residual = error_ppm - drift[scan]
    prior_weight = 1 / shared_variance(scan, residual, weight)
    sums = np.bincount(scan, weight * residual, minlength=len(rt))
    weights = np.bincount(scan, weight, minlength=len(rt))
    jitter = sums / (weights + prior_weight)
    return drift + jitter


def _fit_scatter(points: _Points, residual: np.ndarray) -> tuple[VarianceLine, np.ndarray]:
    """Return the residuals' variance by faintness, and each m/z bin's factor on its root."""
    if len(residual) < _FEWEST_POINTS_FOR_SCATTER:
        return DEFAULT_SCATTER, np.ones(MZ_BINS)
    line = fit_variance_line(residual, points.faintness)
    line = line._replace(constant=max(line.constant, LEAST_SCATTER_PPM**2))

    sigmas = np.abs(residual) / np.sqrt(line.at(points.faintness))
    sigmas = np.minimum(sigmas, _WIDENING_MOST_SIGMAS)
    above_average = sigmas / max(sigmas.mean(), 1e-9) - 1
    widening = 1 + _smooth(
        points.mz_bin,
        above_average,
        np.ones(len(residual)),
        size=MZ_BINS,
        reaches=_WIDENING_REACHES_BINS,
        prior_weight=_WIDENING_PRIOR_POINTS,
    )
    return line, np.clip(widening, _LEAST_WIDENING, _MOST_WIDENING)


def _smooth(
    position: np.ndarray,
    value: np.ndarray,
    weight: np.ndarray,
    *,
    size: int,
    reaches: tuple[float, ...],
    prior_weight: float,
) -> np.ndarray:
    """Return a smooth curve over the positions 0 to `size - 1`, through the weighted values.

    Each of the ever shorter `reaches` adds the local mean of what the curve so far leaves over.
    `prior_weight` pulls those means towards zero where values are few.
    """
    weights = np.bincount(position, weight, minlength=size)
    sums = np.bincount(position, weight * value, minlength=size)
    curve = np.zeros(size)
    for reach in reaches:
        whole_reach = int(min(reach, size))
        left_over = _triangle_sums(sums - weights * curve, whole_reach)
        curve += left_over / (_triangle_sums(weights, whole_reach) + prior_weight)
    return curve


def _triangle_sums(values: np.ndarray, reach: int) -> np.ndarray:
    """Return the sums of the values under a triangle of height one, centred on each in turn.

    The triangle is made by taking a moving sum over ±`reach` positions twice.
    """
    width = 2 * reach + 1
    sums = np.pad(values, (width + 1, width))
    for _ in range(2):
        running = sums.cumsum()
        sums = running[width:] - running[:-width]
    return sums[: len(values)] / width
