"""Elution windows for formats that give only the time of a match.

The ion's signal is followed through the MS1 scans before and after the match, until it fades or
another compound's peak begins.
"""

from typing import NamedTuple

import numpy as np

from pepcharge.extraction.calibration.mass_error import Fit, Ions
from pepcharge.extraction.conversion.ms1 import Ms1, RunPeaks
from pepcharge.extraction.peaks import nearest_peak
from pepcharge.extraction.settings import WindowSettings
from pepcharge.support.kernels import kernel

_LONGEST_SIDE_MIN = 1.0  # from the match to either end of the window
_TAIL_SHARE = 0.02  # of the apex, below which the ion counts as missing
_MOST_MISSES = 2  # so many scans in a row without the ion end its elution
# A valley divides two compounds if the signal on both sides of it is so many times higher.
_VALLEY_DEPTH = 4
_TOLERANCE_SPREADS = 3  # the m/z tolerance is at least so many times the run's spread of errors
_MARGIN_MIN = 1e-3  # by which a window may reach beyond the first or last scan


class Windows(NamedTuple):
    """Elution windows, in minutes."""

    start: np.ndarray
    finish: np.ndarray


class _Side(NamedTuple):
    """The part of an elution on one side of the match."""

    last_scan: int  # the furthest that has the ion
    tallest: float


def trace_windows(
    ms1: Ms1, ions: Ions, rt: np.ndarray, fit: Fit, settings: WindowSettings
) -> Windows:
    """Return the window of each ion that was matched at `rt`, or NaN if that is outside the run.

    The taller of its isotope peaks #0 and #1 is followed.
    """
    taller_mz = np.where(ions.ratio > 1, ions.mz + ions.step, ions.mz)
    expected_mz = taller_mz * (1 + fit.error_ppm * 1e-6)
    tolerance = max(settings.trace_ppm, _TOLERANCE_SPREADS * fit.spread_ppm) * 1e-6
    scan_before_match = np.searchsorted(ms1.rt, rt, "right") - 1
    match_scans = np.clip(scan_before_match, 0, len(ms1.rt) - 1)
    first, last = _trace_elutions(ms1.peaks, ms1.rt, expected_mz, match_scans, tolerance)

    # A window excludes its ends, so they lie halfway to the neighbouring scans.
    halfway = (ms1.rt[1:] + ms1.rt[:-1]) / 2
    edges = np.concatenate([[ms1.rt[0] - _MARGIN_MIN], halfway, [ms1.rt[-1] + _MARGIN_MIN]])
    longest_cycle = np.diff(ms1.rt).max(initial=0.01)
    in_run = (rt >= ms1.rt[0] - longest_cycle) & (rt <= ms1.rt[-1] + longest_cycle)
    return Windows(
        start=np.where(in_run, edges[first], np.nan),
        finish=np.where(in_run, edges[last + 1], np.nan),
    )


@kernel
def _trace_elutions(
    spectra: RunPeaks, rt: np.ndarray, ion_mz: np.ndarray, match_scans: np.ndarray, tolerance: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return the first and last scan of each ion's elution. `tolerance` is a share of its m/z."""
    first = np.empty(len(ion_mz), np.int64)
    last = np.empty(len(ion_mz), np.int64)
    for ion in range(len(ion_mz)):
        mz = ion_mz[ion]
        match_scan = match_scans[ion]
        apex = _height(spectra, match_scan, mz, tolerance)
        # The first round finds the apex, against which the second judges both tails.
        for _round in range(2):
            for direction in (-1, 1):
                side = _follow(spectra, rt, mz, tolerance, match_scan, direction, apex)
                apex = max(apex, side.tallest)
                if direction < 0:
                    first[ion] = side.last_scan
                else:
                    last[ion] = side.last_scan
    return first, last


@kernel
def _follow(
    spectra: RunPeaks,
    rt: np.ndarray,
    mz: float,
    tolerance: float,
    match_scan: int,
    direction: int,
    apex: float,
) -> _Side:
    """Follow an ion from its match to earlier scans (`direction` -1) or to later ones (+1)."""
    last_scan = match_scan
    tallest = _height(spectra, match_scan, mz, tolerance)
    # The lowest point since the tallest.
    valley = tallest
    valley_scan = match_scan

    scan = match_scan + direction
    while 0 <= scan < len(rt) and abs(scan - last_scan) <= _MOST_MISSES:
        if abs(rt[scan] - rt[match_scan]) > _LONGEST_SIDE_MIN:
            break
        height = _height(spectra, scan, mz, tolerance)
        has_faded = height <= _TAIL_SHARE * apex and height < tallest
        if height != 0 and not has_faded:
            if valley < tallest / _VALLEY_DEPTH and height > _VALLEY_DEPTH * valley:
                return _Side(valley_scan, tallest)  # another compound's peak rises
            if height > tallest or height < valley:
                valley = height
                valley_scan = scan
            last_scan = scan
            tallest = max(tallest, height)
        scan += direction
    return _Side(last_scan, tallest)


@kernel
def _height(spectra: RunPeaks, scan: int, target_mz: float, tolerance: float) -> float:
    """Return the intensity of the scan's peak at `target_mz`, or 0 if it has none."""
    begin, end, mz, intensity = spectra
    if begin[scan] == end[scan]:
        return 0.0
    peak = nearest_peak(mz, begin[scan], end[scan], target_mz)
    if abs(mz[peak] - target_mz) < tolerance * target_mz:
        return float(intensity[peak])
    return 0.0
