"""A smooth calibration in ppm, and how far peaks scatter around it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pepcharge.extraction.calibration.mass_error import Ions, envelope_errors, error_report
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.peaks import Spectra, pair_up
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.kernels import kernel

MZ_BIN, MZ_BINS = 10, 400
MAD_TO_SD = 1.4826
_PAIRS_PER_SCAN = 20  # more add time, not accuracy
_LEAST_SCATTER_PPM = 0.5


@dataclass(frozen=True)
class SmoothCalibration:
    """A peak's error is `by_scan + by_mz`, with variance `(a + b floor / height) widening^2`."""

    by_scan: np.ndarray
    by_mz: np.ndarray  # in bins of MZ_BIN
    widening: np.ndarray  # likewise
    scatter: np.ndarray  # a and b
    floor: np.ndarray  # of each scan: peaks below it are not recorded
    info: dict[str, Any]


def calibrate(ms1: Ms1, targets: Targets, threads: int = 1) -> SmoothCalibration:
    scans, fit = len(ms1.rt), targets.info["fit"]
    first, stop = ms1.within(targets.ion_start, targets.ion_finish)
    stride = max(1, int((stop - first).sum()) // max(_PAIRS_PER_SCAN * scans, 50_000))
    pairs = pair_up(first[::stride], stop[::stride], np.ones(scans, bool))
    ions = Ions(*(column[::stride].copy() for column in targets.ions))
    centre = np.full(len(pairs.scan), fit["error_ppm"])
    error, height = envelope_errors(ms1, ions, pairs, centre, 20 + 5 * fit["spread_ppm"], threads)
    seen = np.isfinite(error)
    error, scan = error[seen], pairs.scan[seen]
    mz_bin = mz_bins(ions.mz[pairs.owner[seen]])
    floor = _floors(ms1.peaks)
    faintness = floor[scan] / height[seen]
    # An ion repeats its own bias from scan to scan, so its points count for less than their number.
    # With no point at all the prior must stay above zero, or the smoothing would divide 0 by 0.
    ions_seen = len(np.unique(pairs.owner[seen]))
    repeats = len(error) / ions_seen if ions_seen else 1.0
    per_minute = scans / max(np.ptp(ms1.rt), 0.1)

    by_scan, by_mz = np.full(scans, fit["error_ppm"]), np.zeros(MZ_BINS)
    for _ in range(3):
        residual = error - by_scan[scan] - by_mz[mz_bin]
        scatter, widening = _scatter(residual, faintness, mz_bin)
        variance = (scatter[0] + scatter[1] * faintness) * widening[mz_bin] ** 2
        weight = 1 / (variance + residual**2 / 4)  # outliers fade
        prior = repeats * (np.median(weight) if len(weight) else 1)
        by_mz = _smooth(mz_bin, error - by_scan[scan], weight, MZ_BINS, (30, 10), 3 * prior)
        residual = error - by_mz[mz_bin] - fit["error_ppm"]
        widths = (np.inf, 3 * per_minute, 0.5 * per_minute)
        by_scan = _smooth(scan, residual, weight, scans, widths, 2 * prior)
        residual -= by_scan[scan]
        shrunk = np.bincount(scan, weight, scans) + 1 / shared_variance(scan, residual, weight)
        by_scan += np.bincount(scan, weight * residual, scans) / shrunk
        by_scan += fit["error_ppm"]
    residual = error - by_scan[scan] - by_mz[mz_bin]
    scatter, widening = _scatter(residual, faintness, mz_bin)
    # Few points are fitted more closely than other peaks will follow.
    scatter *= 1 + min(scans / max(len(error), 1), 1)
    info = {"scans_left_out": {}, "mass_error": error_report(error, residual)}
    return SmoothCalibration(by_scan, by_mz, widening, scatter, floor, info)


def mz_bins(mz: np.ndarray) -> np.ndarray:
    """Return each m/z's place in `by_mz`. An m/z beyond either end gets the bin at that end."""
    return np.clip(np.nan_to_num(mz) // MZ_BIN, 0, MZ_BINS - 1).astype(int)


def fwhm(calibration: SmoothCalibration) -> float | None:
    """As the published method states it: twice the median deviation, in m/z, here at m/z 600."""
    after = calibration.info["mass_error"].get("spread_after_ppm")
    return after and after * 600e-6


@kernel
def _floors(spectra: Spectra) -> np.ndarray:
    """The faintest peak in each of eight stretches of a scan, and of those the fourth faintest."""
    begin, end, _, intensity = spectra
    floors, least = np.ones(len(begin)), np.empty(8)
    for scan in range(len(begin)):
        size = end[scan] - begin[scan]
        if size == 0:
            continue
        for part in range(8):
            first = begin[scan] + size * part // 8
            least[part] = intensity[first]
            for peak in range(first, min(first + 24, end[scan])):
                least[part] = min(least[part], intensity[peak])
        for value in least:
            if (least < value).sum() <= 3 < (least <= value).sum():
                floors[scan] = value
    return floors


def _smooth(
    place: np.ndarray,
    value: np.ndarray,
    weight: np.ndarray,
    size: int,
    widths: tuple[float, ...],
    prior: float,
) -> np.ndarray:
    """Ever narrower local means, each of what the wider ones left, shrunk where data is thin."""
    weights, sums = np.bincount(place, weight, size), np.bincount(place, weight * value, size)
    curve = np.zeros(size)
    for width in widths:
        reach = int(min(width, size))
        curve += _triangle(sums - weights * curve, reach) / (_triangle(weights, reach) + prior)
    return curve


def _triangle(values: np.ndarray, reach: int) -> np.ndarray:
    """Sums under a triangular window of height one."""
    side = 2 * reach + 1
    total = np.pad(values, (side + 1, side))
    for _ in range(2):
        running = total.cumsum()
        total = running[side:] - running[:-side]
    return total[: len(values)] / side


def shared_variance(scan: np.ndarray, value: np.ndarray, weight: np.ndarray) -> float:
    """The variance of what values of one scan have in common."""
    weights, sums = np.bincount(scan, weight), np.bincount(scan, weight * value)
    # Products of different values in one scan have the shared variance as their expectation.
    products = np.sum(sums**2) - np.sum((weight * value) ** 2)
    pairs = np.sum(weights**2) - np.sum(weight**2)
    return max(products / pairs, 1e-9) if pairs > 1e-9 * np.sum(weight**2) else 1e-9


def variance_line(residual: np.ndarray, faintness: np.ndarray) -> np.ndarray:
    """Non-negative a and b of `variance = a + b faintness`, robustly, from groups of residuals."""
    stride = max(1, len(residual) // 30_000)
    residual, faintness = residual[::stride], faintness[::stride]
    groups = np.array_split(np.argsort(faintness, kind="stable"), min(8, len(residual) // 30 + 1))
    x = np.array([np.median(faintness[group]) for group in groups])
    y = np.array([(MAD_TO_SD * np.median(np.abs(residual[group]))) ** 2 for group in groups]) + 1e-9
    if len(groups) < 2 or np.ptp(x) < 1e-9:
        return np.array([y.mean(), y.mean()])
    slope, intercept = np.polyfit(x, y, 1, w=1 / y)
    return np.array([np.clip(intercept, y.min() / 3, y.mean()), max(slope, 0)])


def _scatter(
    residual: np.ndarray, faintness: np.ndarray, mz_bin: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    if len(residual) < 10:
        return np.array([4.0, 16.0]), np.ones(MZ_BINS)
    scatter = variance_line(residual, faintness)
    scatter[0] = max(scatter[0], _LEAST_SCATTER_PPM**2)
    size = np.minimum(np.abs(residual) / np.sqrt(scatter[0] + scatter[1] * faintness), 3)
    relative = size / max(size.mean(), 1e-9) - 1
    return scatter, np.clip(
        1 + _smooth(mz_bin, relative, np.ones(len(size)), MZ_BINS, (20,), 100), 0.7, 2
    )
