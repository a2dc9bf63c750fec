"""Elution windows for formats that give only the time of a match."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pepcharge.extraction.calibration.mass_error import Fit, Ions
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.peaks import Spectra, nearest_peak
from pepcharge.support.kernels import kernel

if TYPE_CHECKING:
    from pepcharge.extraction.settings import WindowSettings

_LONGEST_SIDE_MIN = 1.0
_TAIL = 0.02  # of the apex, below which the elution has ended
_MISSES = 2  # scans in a row without the ion that end it too


def trace_windows(
    ms1: Ms1, ions: Ions, rt: np.ndarray, fit: Fit, settings: WindowSettings
) -> tuple[np.ndarray, np.ndarray]:
    """Follow each ion's taller of #0 and #1 out from its match. NaN outside the run."""
    target = (ions.mz + ions.step * (ions.ratio > 1)) * (1 + fit.error_ppm * 1e-6)
    tolerance = max(settings.trace_ppm, 3 * fit.spread_ppm) * 1e-6
    cycle = np.diff(ms1.rt).max(initial=0.01)
    inside = (rt >= ms1.rt[0] - cycle) & (rt <= ms1.rt[-1] + cycle)
    seed = np.clip(np.searchsorted(ms1.rt, rt, "right") - 1, 0, len(ms1.rt) - 1)
    first, last = _trace(ms1.peaks, ms1.rt, target, seed, tolerance)
    # Halfway to the neighbouring scans, since a window excludes its ends.
    edges = np.concatenate(
        [[ms1.rt[0] - 1e-3], (ms1.rt[1:] + ms1.rt[:-1]) / 2, [ms1.rt[-1] + 1e-3]]
    )
    return np.where(inside, edges[first], np.nan), np.where(inside, edges[last + 1], np.nan)


@kernel
def _height(spectra: Spectra, scan: int, target: float, tolerance: float) -> float:
    begin, end, mz, intensity = spectra
    if begin[scan] == end[scan]:
        return 0.0
    peak = nearest_peak(mz, begin[scan], end[scan], target)
    return float(intensity[peak]) if abs(mz[peak] - target) < tolerance * target else 0.0


@kernel
def _trace(
    spectra: Spectra, rt: np.ndarray, target: np.ndarray, seed: np.ndarray, tolerance: float
) -> tuple[np.ndarray, np.ndarray]:
    ends = np.empty((2, len(seed)), np.int64)
    for ion in range(len(seed)):
        apex = _height(spectra, seed[ion], target[ion], tolerance)
        # The first round finds the apex, against which the second judges both tails.
        for turn in range(4):
            step = 1 if turn % 2 else -1
            edge = valley_at = scan = seed[ion]
            top = valley = _height(spectra, scan, target[ion], tolerance)
            while 0 <= scan + step < len(rt) and abs(scan - edge) < _MISSES:
                scan += step
                if abs(rt[scan] - rt[seed[ion]]) > _LONGEST_SIDE_MIN:
                    break
                height = _height(spectra, scan, target[ion], tolerance)
                if height <= _TAIL * apex and (height == 0 or height < top):
                    continue
                if valley < top / 4 and height > 4 * valley:  # another compound's peak rises
                    edge = valley_at
                    break
                if height > top or height < valley:
                    valley, valley_at = height, scan
                edge, top = scan, max(top, height)
            apex = max(apex, top)
            ends[turn % 2, ion] = edge
    return ends[0].copy(), ends[1].copy()
