"""The part of conversion that is done for each scan: centroiding it, and noting its numbers."""

import math
from typing import NamedTuple

import numpy as np

from pepcharge.extraction.conversion.centroid import Peaks, centroids, tidy_centroids
from pepcharge.extraction.conversion.events import centroid_events
from pepcharge.extraction.settings import CentroidingSettings
from pepcharge.readers.spectra.scan import (
    LARGEST_INTENSITY,
    LARGEST_MZ,
    Scan,
    invalid_points,
    within_limits,
)

_NO_PEAKS = Peaks(np.empty(0, np.float64), np.empty(0, np.float32))
_NO_MOBILITY = np.empty(0, np.float32)


class ScanSummary(NamedTuple):
    """A row of the table of all MS1 scans. Unknown numbers are NaN."""

    number: float  # the instrument's scan number
    rt: float  # minutes
    tic: float  # total ion current
    lowest_mz: float  # of the scan window
    highest_mz: float
    left_out: str  # why the scan cannot be used, or ""
    has_events: bool  # whether its points are timsTOF detector events
    points: int  # in the file; 0 for a scan that was not centroided because it is left out
    invalid_points: int
    peaks: int  # after centroiding
    zero_peaks: int  # those among them that have no intensity
    lowest_mobility: float  # 1/K0, among its events
    highest_mobility: float


class CentroidedScan(NamedTuple):
    summary: ScanSummary
    peaks: Peaks
    mobility: np.ndarray  # the 1/K0 of each peak, or empty if the scan has none


def centroid_scan(scan: Scan, settings: CentroidingSettings) -> CentroidedScan:
    """Return a scan's centroids and its summary. A scan that is left out gets no peaks."""
    left_out = scan.unfit
    if not left_out and not math.isfinite(scan.rt):
        left_out = "without a time"

    mobility = _NO_MOBILITY
    zero_peaks = 0
    invalid = 0
    peaks = _NO_PEAKS if left_out else tidy_centroids(scan)
    if peaks is None:
        if scan.events:
            mz, intensity, mobility = centroid_events(scan, settings)
            peaks = Peaks(mz, intensity)
        else:
            peaks = centroids(scan, settings)
        zero_peaks = len(peaks.intensity) - int(np.count_nonzero(peaks.intensity))
        invalid = invalid_points(scan)

    lowest_mz, highest_mz = _stated_window(scan)
    lowest_mobility, highest_mobility = _mobility_range(scan)
    summary = ScanSummary(
        number=scan.number,
        rt=scan.rt,
        tic=_total_ion_current(scan),
        lowest_mz=lowest_mz,
        highest_mz=highest_mz,
        left_out=left_out,
        has_events=scan.events,
        points=0 if left_out else len(scan.intensity),
        invalid_points=invalid,
        peaks=len(peaks.mz),
        zero_peaks=zero_peaks,
        lowest_mobility=lowest_mobility,
        highest_mobility=highest_mobility,
    )
    return CentroidedScan(summary, peaks, mobility)


def _total_ion_current(scan: Scan) -> float:
    """Return the file's value or, if that is missing or impossible, the sum of the intensities."""
    if 0 < scan.tic <= LARGEST_INTENSITY:
        return scan.tic
    intensity = scan.intensity
    if scan.tof is None:
        intensity = intensity[within_limits(scan.mz, intensity)]
    return float(intensity.sum(dtype=float))


def _stated_window(scan: Scan) -> tuple[float, float]:
    """Return the scan's m/z window. An impossible limit makes it unknown."""
    low, high = scan.window
    if abs(low) > LARGEST_MZ or abs(high) > LARGEST_MZ:
        return math.nan, math.nan
    return low, high


def _mobility_range(scan: Scan) -> tuple[float, float]:
    """Return the lowest and highest 1/K0 of the scan's events, or NaN if it has none."""
    if scan.push is None or scan.mobility is None or len(scan.push) == 0:
        return math.nan, math.nan
    # 1/K0 falls from push to push in Bruker's files, and rises in those read from mzML.
    ends = scan.mobility[[scan.push.min(), scan.push.max()]]
    return ends.min(), ends.max()
