"""The adaptive readings: each charge in each scan gets an amplitude or a bound, and a grade.

This module finds the peaks at the places of a charge's isotopes, and `readings.grades` judges
them. docs/adaptive.md describes the method as a whole.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from pepcharge.chemistry.csd import MAX_CHARGE
from pepcharge.chemistry.elements import PROTON
from pepcharge.extraction.calibration.adaptive import MZ_BIN_WIDTH, MZ_BINS, SmoothCalibration, fwhm
from pepcharge.extraction.calibration.scatter import VarianceLine
from pepcharge.extraction.conversion.ms1 import Ms1, RunPeaks
from pepcharge.extraction.pairs import Pairs, in_blocks, pair_up
from pepcharge.extraction.peaks import (
    INDEXED_MZ,
    clipped_index,
    index_scan,
    nearest_from,
    nearest_indexed,
)
from pepcharge.extraction.readings.grades import (
    BOUNDED,
    Reading,
    Tolerance,
    grade_envelope,
    judge_peak,
    overlapped,
    squared_tolerance_ppm,
    unresolved_distance,
)
from pepcharge.extraction.readings.types import Readings
from pepcharge.extraction.settings import AdaptiveSettings
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.kernels import inlined, kernel

# Where an overlapping envelope would show a peak, in isotope steps from #0: one that begins a
# step lower, and those of twice and three times the charge.
_OVERLAP_STEPS = (-1.0, 1 / 2, 1 / 3)
_OVERLAP_HEIGHT = 0.4  # such a peak counts above this share of the ion's #0


class GradedArrays(NamedTuple):
    """The arrays of `GradedReadings`, as kernels take them."""

    bounds: np.ndarray
    scan: np.ndarray
    intensity: np.ndarray
    amplitude: np.ndarray
    grade: np.ndarray
    error_ppm: np.ndarray
    floor: np.ndarray


@dataclass(frozen=True)
class GradedReadings(Readings):
    """The adaptive readings of a run. Its name and fields are stored in step files.

    `intensity` is the amplitude where that was measured, 0 if ABSENT, and NaN if BOUNDED.
    """

    amplitude: np.ndarray  # shaped like `intensity`: the whole envelope's, or an upper bound on it
    grade: np.ndarray  # likewise; see `readings.grades`
    error: np.ndarray  # likewise; the m/z error after calibration, in ppm
    floor: np.ndarray  # the noise floor of each scan of the run

    def arrays(self) -> GradedArrays:
        return GradedArrays(
            bounds=self.bounds,
            scan=self.scan,
            intensity=self.intensity,
            amplitude=self.amplitude,
            grade=self.grade,
            error_ppm=self.error,
            floor=self.floor,
        )


class _Calibration(NamedTuple):
    """What the kernel needs of a `SmoothCalibration`."""

    by_scan: np.ndarray
    by_mz: np.ndarray
    squared_sigmas: np.ndarray  # for each m/z bin; see `Tolerance`
    scatter: VarianceLine


class _Ion(NamedTuple):
    """Where one charge of a peptide is expected in one scan."""

    mz: tuple[float, float, float]  # of the isotope peaks #0, #1 and #2, with the scan's error
    shares: tuple[float, float, float]  # of the same peaks in the envelope
    step: float  # the m/z from #0 to #1
    tolerance: Tolerance


def match(
    ms1: Ms1,
    targets: Targets,
    calibration: SmoothCalibration,
    settings: AdaptiveSettings,
    threads: int = 1,
) -> GradedReadings:
    """Return a reading of each charge, in each scan of its peptide's window that has any peak."""
    pairs = pair_up(ms1, targets.start, targets.finish, usable=ms1.end > ms1.begin)
    shape = (len(pairs.scan), MAX_CHARGE)
    readings = GradedReadings(
        bounds=pairs.bounds,
        scan=pairs.scan,
        intensity=np.zeros(shape, np.float32),
        info={"fwhm": fwhm(calibration)},
        amplitude=np.zeros(shape, np.float32),
        grade=np.zeros(shape, np.int8),
        error=np.zeros(shape, np.float32),
        floor=calibration.floor,
    )
    kernel_calibration = _Calibration(
        by_scan=calibration.by_scan,
        by_mz=calibration.by_mz,
        squared_sigmas=(calibration.widening * settings.match_sigmas) ** 2,
        scatter=calibration.scatter_line,
    )
    masses = np.ascontiguousarray(targets.masses)
    shares = np.ascontiguousarray(targets.shares)
    read = partial(
        _read_rows, ms1.peaks, pairs, masses, shares, kernel_calibration, readings.arrays()
    )
    in_blocks(pairs, read, threads)
    return readings


@kernel
def _read_rows(
    spectra: RunPeaks,
    pairs: Pairs,
    masses: np.ndarray,
    shares: np.ndarray,
    calibration: _Calibration,
    readings: GradedArrays,
    rows: np.ndarray,
) -> None:
    """Fill in these rows of `readings`, which start out as zeros and so as ABSENT."""
    mz = spectra.mz
    intensity = spectra.intensity
    index = np.empty(INDEXED_MZ, np.int64)
    indexed_scan = -1
    for row in rows:
        peptide = pairs.target[row]
        scan = pairs.scan[row]
        begin = spectra.begin[scan]
        end = spectra.end[scan]
        floor = readings.floor[scan]
        if scan != indexed_scan:
            index_scan(mz, begin, end, index)
            indexed_scan = scan
        peptide_masses = (masses[peptide, 0], masses[peptide, 1], masses[peptide, 2])
        peptide_shares = (shares[peptide, 0], shares[peptide, 1], shares[peptide, 2])

        for column in range(MAX_CHARGE):
            charge = column + 1
            ion = _expected_ion(peptide_masses, peptide_shares, charge, scan, floor, calibration)
            peak0 = nearest_indexed(mz, begin, end, index, ion.mz[0])
            if _has_no_peak_nearby(mz, begin, end, peak0, ion):
                # The ion's tallest peak lies under the floor, which bounds its amplitude.
                readings.amplitude[row, column] = floor / max(ion.shares[0], ion.shares[1])
                continue
            reading = _read_ion(mz, intensity, begin, end, peak0, ion)
            readings.amplitude[row, column] = reading.amplitude
            readings.grade[row, column] = reading.grade
            readings.error_ppm[row, column] = reading.error_ppm
            if reading.grade > BOUNDED:
                readings.intensity[row, column] = reading.amplitude
            elif reading.grade == BOUNDED:
                readings.intensity[row, column] = np.nan


@inlined
def _expected_ion(
    masses: tuple[float, float, float],
    shares: tuple[float, float, float],
    charge: int,
    scan: int,
    floor: float,
    calibration: _Calibration,
) -> _Ion:
    """Return where a peptide's isotope peaks lie at this charge, given the scan's m/z error."""
    true_mz0 = masses[0] / charge + PROTON
    true_mz1 = masses[1] / charge + PROTON
    true_mz2 = masses[2] / charge + PROTON
    mz_bin = clipped_index(true_mz0 / MZ_BIN_WIDTH, MZ_BINS)
    error_ppm = calibration.by_scan[scan] + calibration.by_mz[mz_bin]
    scale = 1 + error_ppm * 1e-6
    return _Ion(
        mz=(true_mz0 * scale, true_mz1 * scale, true_mz2 * scale),
        shares=shares,
        step=(masses[1] - masses[0]) / charge,
        tolerance=Tolerance(calibration.squared_sigmas[mz_bin], calibration.scatter, floor),
    )


@inlined
def _has_no_peak_nearby(mz: np.ndarray, begin: int, end: int, peak0: int, ion: _Ion) -> bool:
    """Tell whether no peak is near enough to #0 or #1 even to hide it, as holds for most ions.

    `peak0` is the peak nearest to the ion's #0, in the scan `begin:end`.
    """
    mz0 = ion.mz[0]
    peak1 = nearest_from(mz, begin, end, peak0, mz0 + ion.step)
    nearest_distance = min(abs(mz[peak0] - mz0), abs(mz[peak1] - mz0 - ion.step))
    return nearest_distance > 2 * unresolved_distance(ion.tolerance) * mz0


@inlined
def _read_ion(
    mz: np.ndarray, intensity: np.ndarray, begin: int, end: int, peak0: int, ion: _Ion
) -> Reading:
    """Return the ion's reading in the scan `begin:end`, where `peak0` is nearest to its #0."""
    peak1 = nearest_from(mz, begin, end, peak0, ion.mz[1])
    peak2 = nearest_from(mz, begin, end, peak1, ion.mz[2])
    error0 = _error_ppm(mz[peak0], ion.mz[0])
    error1 = _error_ppm(mz[peak1], ion.mz[1])
    error2 = _error_ppm(mz[peak2], ion.mz[2])
    envelope = (
        judge_peak(0, error0, intensity[peak0], ion.shares[0], ion.tolerance),
        judge_peak(1, error1, intensity[peak1], ion.shares[1], ion.tolerance),
        judge_peak(2, error2, intensity[peak2], ion.shares[2], ion.tolerance),
    )
    reading = grade_envelope(envelope, ion.tolerance)
    if reading.peak_count == 0:
        return reading

    # A tall peak below or between the ion's is part of another envelope, which may explain them.
    least_height = _OVERLAP_HEIGHT * reading.amplitude * ion.shares[0]
    for steps in _OVERLAP_STEPS:
        place = ion.mz[0] + steps * ion.step
        peak = nearest_from(mz, begin, end, peak0, place)
        is_close = _error_ppm(mz[peak], place) ** 2 < squared_tolerance_ppm(ion.tolerance, 1.0)
        if is_close and intensity[peak] > least_height:
            return overlapped(reading)
    return reading


@inlined
def _error_ppm(observed_mz: float, expected_mz: float) -> float:
    return (observed_mz / expected_mz - 1) * 1e6
