"""A run's ions in the mobility dimension, for both methods: where each was, or would be."""

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES
from pepcharge.chemistry.mobility import ccs_per_mobility, mass_to_mz, usual_mobility
from pepcharge.extraction.ms1 import Ms1
from pepcharge.extraction.peaks import Spectra, nearest_peak
from pepcharge.extraction.readings import Estimates, Readings
from pepcharge.extraction.targets import Targets
from pepcharge.support.kernels import kernel

_FEW = 10  # the weight, in ions, of the usual trend


def expected_mobility(mass: np.ndarray, measured: np.ndarray) -> np.ndarray:
    """The usual 1/K0 of each charge, scaled as this run's `measured` ones are.

    1+ does not count: those that are seen are the few that lie low enough to be trapped.
    """
    usual = usual_mobility(mass)
    shifts = np.log(measured / usual)[:, 1:]
    known = shifts[np.isfinite(shifts)]
    return usual * np.exp(np.median(known) * len(known) / (len(known) + _FEW) if len(known) else 0)


def beyond_mobility_range(ms1: Ms1, mass: np.ndarray, measured: np.ndarray | None) -> np.ndarray:
    """For each mass and charge, whether such an ion is trapped in part or not at all."""
    if measured is None:
        return np.zeros((len(mass), len(CHARGES)), bool)
    (low, high), expected = ms1.info["mobility_range"], expected_mobility(mass, measured)
    return (expected < low) | (expected > high)


def centroid_mobility(ms1: Ms1, targets: Targets, readings: Readings) -> np.ndarray:
    """For the published method: each charge's 1/K0 where it was present, by its first peak."""
    assert ms1.mobility is not None
    row, column = np.nonzero(readings.intensity > 0)
    peptide = np.searchsorted(readings.bounds, row, "right") - 1
    peak = _nearest_peaks(
        ms1.peaks, readings.scan[row], mass_to_mz(targets.masses[peptide, 0], column + 1)
    )
    seen = pd.DataFrame(
        {
            "ion": peptide * len(CHARGES) + column,
            "mobility": ms1.mobility[peak],
            "weight": readings.intensity[row, column].astype(float),
        }
    )
    seen = seen.sort_values(["ion", "mobility"], kind="stable")
    weights = seen.groupby("ion")["weight"]
    median = seen[weights.cumsum() >= weights.transform("sum") / 2].drop_duplicates("ion")
    mobility = np.full((len(targets.peptide), len(CHARGES)), np.nan)
    mobility.flat[median["ion"]] = median["mobility"]
    return mobility


@kernel
def _nearest_peaks(spectra: Spectra, scan: np.ndarray, target: np.ndarray) -> np.ndarray:
    begin, end, mz, _ = spectra
    peaks = np.empty(len(scan), np.int64)
    for i in range(len(scan)):
        peaks[i] = nearest_peak(mz, begin[scan[i]], end[scan[i]], target[i])
    return peaks


def ion_table(
    run: str, ms1: Ms1, targets: Targets, readings: Readings, estimates: Estimates, kept: np.ndarray
) -> pd.DataFrame | None:
    if estimates.mobility is None:
        return None
    peptide, column = np.nonzero(
        kept[:, None] & (estimates.intensity > 0) & (estimates.mobility > 0)
    )
    mz, mobility = (
        mass_to_mz(targets.mass[peptide], column + 1),
        estimates.mobility[peptide, column],
    )
    owner, height = (
        np.repeat(np.arange(len(kept)), np.diff(readings.bounds)),
        np.nansum(readings.intensity, axis=1, dtype=float),
    )
    moment, total = (
        np.bincount(owner, height**2 * value, len(kept))[peptide]
        for value in (ms1.rt[readings.scan], 1)
    )
    table = pd.DataFrame(
        {
            "run": run,
            "peptide": targets.peptide[peptide],
            "charge": column + 1,
            "mz": mz,
            "rt": moment / np.maximum(total, 1e-300),
            "intensity": estimates.intensity[peptide, column],
            "inverse_mobility": mobility,
            "ccs": mobility * ccs_per_mobility(mz, column + 1),
        }
    )
    return table.assign(simulated="yes") if ms1.info["simulated"] else table
