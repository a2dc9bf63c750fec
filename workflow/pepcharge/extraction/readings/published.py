"""The published readings, in which each charge of a peptide is present, absent or ambiguous.

The method is that of Xu et al. (2023), Supplementary Text 2; docs/method.md describes it. It takes
two passes over the scans. The first measures the spread of the m/z offsets, the paper's FWHM, and
the second judges each charge with tolerances that are multiples of that spread.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from pepcharge.chemistry.csd import MAX_CHARGE
from pepcharge.chemistry.elements import PROTON
from pepcharge.extraction.calibration.published import Calibration
from pepcharge.extraction.calibration.scatter import spread
from pepcharge.extraction.conversion.ms1 import Ms1, RunPeaks
from pepcharge.extraction.pairs import Pairs, in_blocks, pair_up
from pepcharge.extraction.peaks import (
    INDEXED_MZ,
    index_scan,
    nearest_from,
    nearest_indexed,
    nearest_peak,
)
from pepcharge.extraction.readings.types import Readings
from pepcharge.extraction.settings import ExtractionSettings
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.kernels import inlined, kernel

_ABSENT = 0.0
_AMBIGUOUS = np.nan
_ROUNDING_MARGIN = 1.001  # for distances that were stored in single precision

Triple = tuple[float, float, float]  # one value for each of the isotope peaks #0, #1 and #2


class _Peptides(NamedTuple):
    """The peptides' envelopes, with a row per peptide and a column per isotope peak."""

    masses: np.ndarray
    shares: np.ndarray


class _Limits(NamedTuple):
    """The thresholds of `ExtractionSettings`, with its spreads converted to m/z."""

    match_mz: float
    extraneous_mz: float
    absent_mz: float
    min_cosine: float
    extraneous_ratio: float


def match(
    ms1: Ms1,
    targets: Targets,
    calibration: Calibration,
    settings: ExtractionSettings,
    max_offset_mz: float,
    threads: int = 1,
) -> Readings:
    """Return each charge's intensity in each calibrated scan of its peptide's window.

    Only offsets within ±`max_offset_mz` count towards the spread, which is returned as `fwhm` in
    the readings' `info`.
    """
    spectra = ms1.peaks
    shift = calibration.shift
    peptides = _Peptides(np.ascontiguousarray(targets.masses), np.ascontiguousarray(targets.shares))
    pairs = pair_up(ms1, targets.start, targets.finish, usable=np.isfinite(shift))

    distance = np.full((len(pairs.scan), MAX_CHARGE), np.inf, np.float32)
    find = partial(_find_offsets, spectra, pairs, peptides, shift, float(max_offset_mz), distance)
    offset_blocks = in_blocks(pairs, find, threads)
    fwhm = spread(np.concatenate(offset_blocks)) if offset_blocks else np.nan
    del offset_blocks  # they are large
    if np.isnan(fwhm):  # no peak lies near any target
        return Readings(pairs.bounds, pairs.scan, np.zeros_like(distance), {"fwhm": None})

    limits = _Limits(
        match_mz=settings.match_spreads * fwhm,
        extraneous_mz=settings.extraneous_spreads * fwhm,
        absent_mz=settings.absent_spreads * fwhm,
        min_cosine=float(settings.min_cosine),
        extraneous_ratio=float(settings.extraneous_ratio),
    )
    # To save memory, the second pass overwrites each distance with the charge's intensity.
    intensity = distance
    read = partial(_read_rows, spectra, pairs, peptides, shift, limits, intensity)
    in_blocks(pairs, read, threads)
    return Readings(pairs.bounds, pairs.scan, intensity, {"fwhm": fwhm})


@inlined
def _expected_mz(mass: float, charge: int, shift: float) -> float:
    """Return an ion's m/z in a scan. Moving it up stands for moving all the scan's peaks down."""
    return mass / charge + (PROTON + shift)


@kernel
def _find_offsets(
    spectra: RunPeaks,
    pairs: Pairs,
    peptides: _Peptides,
    shift: np.ndarray,
    max_offset_mz: float,
    distance: np.ndarray,
    rows: np.ndarray,
) -> np.ndarray:
    """Return the offsets at #0 that lie within the limit, over all charges of these rows.

    `distance[row, charge - 1]` is set to the smaller of the absolute offsets at #0 and #1.
    """
    mz = spectra.mz
    offsets = np.empty(len(rows) * MAX_CHARGE)
    kept = 0
    index = np.empty(INDEXED_MZ, np.int64)
    indexed_scan = -1
    for row in rows:
        peptide = pairs.target[row]
        scan = pairs.scan[row]
        begin = spectra.begin[scan]
        end = spectra.end[scan]
        if begin == end:
            continue
        if scan != indexed_scan:
            index_scan(mz, begin, end, index)
            indexed_scan = scan
        mass0 = peptides.masses[peptide, 0]
        mass1 = peptides.masses[peptide, 1]
        scan_shift = shift[scan]
        for charge in range(1, MAX_CHARGE + 1):
            mz0 = _expected_mz(mass0, charge, scan_shift)
            mz1 = _expected_mz(mass1, charge, scan_shift)
            peak0 = nearest_indexed(mz, begin, end, index, mz0)
            peak1 = nearest_from(mz, begin, end, peak0, mz1)
            offset = mz[peak0] - mz0
            distance[row, charge - 1] = min(abs(offset), abs(mz[peak1] - mz1))
            # An offset that is not kept is overwritten by the next, which needs no branch.
            offsets[kept] = offset
            if abs(offset) <= max_offset_mz:
                kept += 1
    return offsets[:kept].copy()


@kernel
def _read_rows(
    spectra: RunPeaks,
    pairs: Pairs,
    peptides: _Peptides,
    shift: np.ndarray,
    limits: _Limits,
    readings: np.ndarray,
    rows: np.ndarray,
) -> None:
    """Replace the distances that `_find_offsets` left in `readings` with intensities."""
    mz = spectra.mz
    intensity = spectra.intensity
    masses = peptides.masses
    shares = peptides.shares
    for row in rows:
        peptide = pairs.target[row]
        scan = pairs.scan[row]
        begin = spectra.begin[scan]
        end = spectra.end[scan]
        for charge in range(1, MAX_CHARGE + 1):
            # Most charges are plainly absent, as are all in an empty scan, and need no search.
            distance = readings[row, charge - 1]
            if distance > _ROUNDING_MARGIN * limits.absent_mz:
                readings[row, charge - 1] = _ABSENT
                continue
            expected_mz = (
                _expected_mz(masses[peptide, 0], charge, shift[scan]),
                _expected_mz(masses[peptide, 1], charge, shift[scan]),
                _expected_mz(masses[peptide, 2], charge, shift[scan]),
            )
            expected_shares = (shares[peptide, 0], shares[peptide, 1], shares[peptide, 2])
            readings[row, charge - 1] = _read_charge(
                mz, intensity, begin, end, expected_mz, expected_shares, limits
            )


@inlined
def _read_charge(
    mz: np.ndarray,
    intensity: np.ndarray,
    begin: int,
    end: int,
    expected_mz: Triple,
    shares: Triple,
    limits: _Limits,
) -> float:
    """Return one charge's intensity in the scan `begin:end`: 0 if absent, NaN if ambiguous."""
    mz0, mz1, mz2 = expected_mz
    peak0 = nearest_peak(mz, begin, end, mz0)
    peak1 = nearest_from(mz, begin, end, peak0, mz1)
    distance0 = abs(mz[peak0] - mz0)
    distance1 = abs(mz[peak1] - mz1)
    if distance0 > limits.absent_mz and distance1 > limits.absent_mz:
        return _ABSENT

    peak2 = nearest_from(mz, begin, end, peak1, mz2)
    distance2 = abs(mz[peak2] - mz2)
    if not max(distance0, distance1, distance2) < limits.match_mz:
        return _AMBIGUOUS

    height0 = np.float64(intensity[peak0])
    height1 = np.float64(intensity[peak1])
    height2 = np.float64(intensity[peak2])
    # A tall peak at one of these places belongs to another envelope, which may overlap this one.
    step = mz1 - mz0
    for place, neighbour_height in (
        (mz0 - step, height0),  # the paper's #-1
        (mz0 - step / 2, height0),  # #-1/2
        ((mz0 + mz1) / 2, min(height0, height1)),  # #1/2
        ((mz1 + mz2) / 2, min(height1, height2)),  # #3/2
    ):
        peak = nearest_from(mz, begin, end, peak0, place)
        is_close = abs(mz[peak] - place) <= limits.extraneous_mz
        if is_close and intensity[peak] > limits.extraneous_ratio * neighbour_height:
            return _AMBIGUOUS
    return _fitted_intensity((height0, height1, height2), shares, limits.min_cosine)


@inlined
def _fitted_intensity(heights: Triple, shares: Triple, min_cosine: float) -> float:
    """Return the least-squares intensity (y . t) / (t . t), for heights y and shares t.

    It is ambiguous unless the cosine of y and t exceeds `min_cosine`.
    """
    product = _dot(heights, shares)
    squared_shares = _dot(shares, shares)
    if product > min_cosine * np.sqrt(squared_shares * _dot(heights, heights)):
        return product / squared_shares
    return _AMBIGUOUS


@inlined
def _dot(x: Triple, y: Triple) -> float:
    return x[0] * y[0] + x[1] * y[1] + x[2] * y[2]
