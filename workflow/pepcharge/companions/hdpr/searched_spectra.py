"""Reading the spectra that were searched, and checking that the PSMs really come from them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import NEUTRON_STEP
from pepcharge.companions.hdpr.precursors import read_precursors
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

# Engines reassign some precursors, so even the right spectra do not fit every PSM.
_MAX_STRAY_SHARE = 0.5
# Scan numbers are compared only if more than this share of the PSMs have one.
_MIN_NUMBERED_SHARE = 0.5

# A precursor may be one of these isotope peaks of its PSM, with 0 for the monoisotopic one.
_ISOTOPE_ERRORS = np.array([-1, 0, 1, 2, 3])
# The tolerance is the sum of these two. Some MGFs round m/z to two decimals.
_ROUNDING_DA = 0.02
_RELATIVE_TOLERANCE = 20e-6

_MASS_LIMIT = 1e5  # Da; above any peptide's mass


class SearchedSpectra(NamedTuple):
    masses: np.ndarray  # a row of possible neutral masses in Da for each spectrum, padded with NaN
    stray_psms: int  # the number of PSMs that belong to none of the spectra


class _Precursors(NamedTuple):
    """The precursors of several files, with an entry or a row for each spectrum."""

    scans: np.ndarray  # NaN where the file states none
    positions: np.ndarray  # in the spectrum's own file, from 0
    masses: np.ndarray  # as in SearchedSpectra


def read_searched_spectra(
    paths: Sequence[StrPath], psms: pd.DataFrame, run_count: int, results_path: StrPath
) -> SearchedSpectra:
    """Read a file of spectra for each run, and raise InputError if the PSMs do not fit them."""
    if run_count != len(paths):
        runs = "runs" if run_count > 1 else "run"
        raise InputError(
            results_path,
            f"it holds {run_count} {runs}, but the spectra files number {len(paths)}",
            "Give one for each run, or choose a run with --run (hdpr.run in a configuration).",
        )
    precursors = _read_all_precursors(paths)
    spectrum_count = len(precursors.masses)
    psms = psms.dropna(subset="mass")

    # Each spectrum of unknown mass could account for one PSM that fits no other.
    unmatched_psms = int((~_fits_a_precursor(psms, precursors)).sum())
    spectra_without_mass = int(np.isnan(precursors.masses).all(axis=1).sum())
    stray_psms = max(0, unmatched_psms - spectra_without_mass)
    if len(psms) > spectrum_count or stray_psms > _MAX_STRAY_SHARE * len(psms):
        raise InputError(
            results_path,
            f"its {len(psms):,} PSMs do not fit the {spectrum_count:,} precursors of the spectra",
            "Give the very spectra that were searched, before any filter.",
        )
    return SearchedSpectra(precursors.masses, stray_psms)


def _read_all_precursors(paths: Sequence[StrPath]) -> _Precursors:
    scans = []
    positions = []
    masses = []
    for path in paths:
        for position, precursor in enumerate(read_precursors(path)):
            scans.append(precursor.scan)
            positions.append(position)
            masses.append(precursor.masses if precursor.masses else (np.nan,))
    padded_masses = pd.DataFrame(masses).to_numpy(float)
    return _Precursors(np.array(scans, dtype=float), np.array(positions), padded_masses)


def _fits_a_precursor(psms: pd.DataFrame, precursors: _Precursors) -> np.ndarray:
    """Whether each PSM has the mass, and where possible the scan number, of some precursor.

    Peptide masses lie so close together that another run has most of them too. It is the scan
    numbers that tell runs apart.
    """
    psm_masses = psms["mass"].to_numpy()
    psm_scans = psms["scan"].to_numpy()
    can_compare_scans = (
        np.isfinite(precursors.scans).all() and (psm_scans > 0).mean() > _MIN_NUMBERED_SHARE
    )
    if can_compare_scans:
        # An engine may number an MGF's spectra by their position, from 0 or from 1.
        numberings = [precursors.scans, precursors.positions, precursors.positions + 1]
    else:
        # With every scan numbered 0, the masses alone decide.
        numberings = [np.zeros(len(precursors.scans))]
        psm_scans = np.zeros(len(psms))

    fits = np.zeros(len(psms), dtype=bool)
    for scans in numberings:
        fits |= _has_match(psm_scans, psm_masses, scans, precursors.masses)
    return fits


def _has_match(
    psm_scans: np.ndarray, psm_masses: np.ndarray, scans: np.ndarray, masses: np.ndarray
) -> np.ndarray:
    """Whether an isotope peak of each PSM is the mass of a precursor with the same scan number."""
    isotope_masses = psm_masses[:, np.newaxis] + NEUTRON_STEP * _ISOTOPE_ERRORS
    tolerances = _ROUNDING_DA + _RELATIVE_TOLERANCE * isotope_masses
    # A key of scan * limit + mass lets one sorted array be searched for both at once.
    psm_keys = psm_scans[:, np.newaxis] * _MASS_LIMIT + isotope_masses
    precursor_keys = np.sort(scans[:, np.newaxis] * _MASS_LIMIT + masses, axis=None)
    first_within = np.searchsorted(precursor_keys, psm_keys - tolerances)
    first_beyond = np.searchsorted(precursor_keys, psm_keys + tolerances)
    return (first_beyond > first_within).any(axis=1)
