"""The published calibration: one m/z shift per scan, from the identified ions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pepcharge.extraction.calibration.mass_error import REPORTED_ERRORS, error_report
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.peaks import Spectra, nearest_peak, pair_up, spread
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.kernels import kernel
from pepcharge.support.threads import in_ranges

if TYPE_CHECKING:
    from pepcharge.extraction.settings import CalibrationSettings


@dataclass(frozen=True)
class Calibration:
    shift: np.ndarray  # m/z to subtract from each scan's peaks; NaN for a dropped scan
    info: dict[str, Any]


def calibrate(
    ms1: Ms1, targets: Targets, settings: CalibrationSettings, threads: int = 1
) -> Calibration:
    scans = len(ms1.rt)
    pairs = pair_up(*ms1.within(targets.ion_start, targets.ion_finish), np.ones(scans, bool))
    mz = targets.ions.mz
    offsets = np.full(len(pairs.scan), np.inf)
    arguments = (ms1.peaks, pairs.owner, pairs.scan, mz, offsets)
    in_ranges(lambda a, b: _offsets(*arguments, pairs.by_scan[a:b]), len(offsets), threads)
    width = spread(offsets, settings.max_offset_mz)
    kept = np.abs(offsets) < settings.outlier_spreads * width
    counts = np.bincount(pairs.scan[kept], minlength=scans)
    sums = np.bincount(pairs.scan[kept], offsets[kept], minlength=scans)
    shift = np.where(counts > settings.thin_scan_offsets, sums / np.maximum(counts, 1), np.nan)
    near = np.flatnonzero(np.abs(offsets) <= settings.max_offset_mz)
    near = near[:: max(1, len(near) // REPORTED_ERRORS)]
    to_ppm = 1e6 / mz[pairs.owner[near]]
    before, after = offsets[near] * to_ppm, (offsets[near] - shift[pairs.scan[near]]) * to_ppm
    thin = int(np.isnan(shift).sum())
    left_out = {"too few identified ions to calibrate": thin} if thin else {}
    info = {"scans_left_out": left_out, "mass_error": error_report(before, after)}
    return Calibration(shift, info)


@kernel
def _offsets(
    spectra: Spectra,
    owner: np.ndarray,
    scan: np.ndarray,
    targets: np.ndarray,
    offsets: np.ndarray,
    rows: np.ndarray,
) -> None:
    begin, end, mz, _ = spectra
    for row in rows:
        low, high, target = begin[scan[row]], end[scan[row]], targets[owner[row]]
        if low < high:
            offsets[row] = mz[nearest_peak(mz, low, high, target)] - target
