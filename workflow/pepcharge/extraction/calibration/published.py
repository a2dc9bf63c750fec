"""The published calibration, which shifts each scan by the mean offset of its identified ions.

An offset is the m/z of the peak nearest to an ion's isotope peak #0, minus the ion's m/z. The
method is that of Xu et al. (2023), Supplementary Text 2; docs/method.md describes it.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pepcharge.extraction.calibration.error_report import REPORTED_ERRORS, error_report
from pepcharge.extraction.calibration.scatter import spread
from pepcharge.extraction.conversion.ms1 import Ms1, RunPeaks
from pepcharge.extraction.pairs import Pairs, in_blocks, pair_up
from pepcharge.extraction.peaks import nearest_peak
from pepcharge.extraction.settings import CalibrationSettings
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.kernels import kernel


@dataclass(frozen=True)
class Calibration:
    """The published calibration of a run. Its name and fields are stored in step files."""

    shift: np.ndarray  # the m/z to subtract from each scan's peaks; NaN for a dropped scan
    info: dict[str, Any]


def calibrate(
    ms1: Ms1, targets: Targets, settings: CalibrationSettings, threads: int = 1
) -> Calibration:
    """Return each scan's shift, from every identified ion in every scan of its window."""
    ion_mz = targets.ions.mz
    pairs = pair_up(ms1, targets.ion_start, targets.ion_finish)
    offsets = np.full(len(pairs.scan), np.inf)
    in_blocks(pairs, partial(_find_offsets, ms1.peaks, pairs, ion_mz, offsets), threads)
    shift = _mean_offsets(offsets, pairs.scan, len(ms1.rt), settings)

    scans_left_out = {}
    dropped_scans = int(np.isnan(shift).sum())
    if dropped_scans:
        scans_left_out["too few identified ions to calibrate"] = dropped_scans
    mass_error = _report_errors(offsets, pairs, ion_mz, shift, settings.max_offset_mz)
    return Calibration(shift, {"scans_left_out": scans_left_out, "mass_error": mass_error})


@kernel
def _find_offsets(
    spectra: RunPeaks, pairs: Pairs, ion_mz: np.ndarray, offsets: np.ndarray, rows: np.ndarray
) -> None:
    """Fill in the `offsets` of these rows of `pairs`. Those of an empty scan are left alone."""
    mz = spectra.mz
    for row in rows:
        begin = spectra.begin[pairs.scan[row]]
        end = spectra.end[pairs.scan[row]]
        target_mz = ion_mz[pairs.target[row]]
        if begin < end:
            offsets[row] = mz[nearest_peak(mz, begin, end, target_mz)] - target_mz


def _mean_offsets(
    offsets: np.ndarray, scan: np.ndarray, scan_count: int, settings: CalibrationSettings
) -> np.ndarray:
    """Return each scan's mean offset without the outliers, or NaN if too few offsets remain."""
    # As in the authors' program, the cut is centred on zero and not on the median.
    limit = settings.outlier_spreads * spread(offsets, settings.max_offset_mz)
    kept = np.abs(offsets) < limit
    kept_scan = scan.compress(kept)
    counts = np.bincount(kept_scan, minlength=scan_count)
    sums = np.bincount(kept_scan, offsets.compress(kept), minlength=scan_count)
    means = sums / np.maximum(counts, 1)
    return np.where(counts > settings.thin_scan_offsets, means, np.nan)


def _report_errors(
    offsets: np.ndarray, pairs: Pairs, ion_mz: np.ndarray, shift: np.ndarray, max_offset_mz: float
) -> dict[str, Any]:
    """Return the `error_report` of the offsets within `max_offset_mz`."""
    rows = np.flatnonzero(np.abs(offsets) <= max_offset_mz)
    stride = max(1, len(rows) // REPORTED_ERRORS)
    rows = rows[::stride]
    ppm_per_mz = 1e6 / ion_mz[pairs.target[rows]]
    before = offsets[rows] * ppm_per_mz
    after = (offsets[rows] - shift[pairs.scan[rows]]) * ppm_per_mz
    return error_report(before, after)
