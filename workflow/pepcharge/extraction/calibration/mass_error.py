"""Finds the identified ions in the spectra, whatever the instrument's m/z error.

An ion counts as found where its isotope peak #0 has a #1 of about the right height beside it.
`check_fit` uses this to measure the run's error, and to refuse identifications of another run.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from pepcharge.extraction.calibration.scatter import spread
from pepcharge.extraction.conversion.ms1 import Ms1, RunPeaks
from pepcharge.extraction.pairs import Pairs, in_blocks, pair_up
from pepcharge.extraction.peaks import first_at_least, nearest_from
from pepcharge.support.errors import InputError
from pepcharge.support.kernels import kernel

_SURVEY_PPM = 100.0  # the largest instrument error that is looked for
_SURVEYED_IONS = 1500  # a longer list is thinned to about this many
_CLUSTER_PPM = 8.0  # the width of the range in which the commonest error is sought
_FOUND_PPM = 15.0  # an ion is found if it lies this close to the commonest error
_FEWEST_IONS_TO_REFUSE = 5

# Peak #1 confirms #0 if it lies within 20 ppm of its place, and its height over the expected one
# lies between these limits.
_SECOND_PEAK_TOLERANCE = 2e-5
_LEAST_SECOND_PEAK = 0.4
_MOST_SECOND_PEAK = 2.5

# Decoy ions are moved by whole steps of 0.9971 times the isotope spacing, or about 1.0005 Da.
# That keeps them among the masses that peptides have.
_DECOY_STEP = 0.9971
_LIGHT_DECOY_SHIFT = -11 * _DECOY_STEP
_HEAVY_DECOY_SHIFT = 13 * _DECOY_STEP

_REMEDY = "Check that both files are of the same run, and that times are in minutes."


class Ions(NamedTuple):
    """The first two isotope peaks of some ions. Each array has one value per ion."""

    mz: np.ndarray  # of peak #0
    step: np.ndarray  # the m/z from #0 to #1
    ratio: np.ndarray  # the height of #1 over that of #0

    def take(self, rows: np.ndarray) -> "Ions":
        """Return the ions that an array of positions, or a mask, selects."""
        return Ions(self.mz[rows], self.step[rows], self.ratio[rows])


class Fit(NamedTuple):
    """How well identifications fit the spectra."""

    ions_checked: int
    found: float  # the share of them that is seen in their windows
    by_chance: float  # the same for decoy ions
    error_ppm: float  # the instrument's commonest m/z error
    spread_ppm: float  # the spread of the found ions' errors


class Sightings(NamedTuple):
    """Peak #0 of an ion in a scan. Each array has one value per pair of ion and scan."""

    error_ppm: np.ndarray  # NaN where the ion was not found
    intensity: np.ndarray  # 0 where it was not found


def find_ions(
    ms1: Ms1, ions: Ions, pairs: Pairs, centre_ppm: float, reach_ppm: float, threads: int = 1
) -> Sightings:
    """Look for each pair's ion in its scan, at m/z errors of `centre_ppm` ± `reach_ppm`.

    Of several peaks that a #1 confirms, the one nearest to the centre is taken.
    """
    sightings = Sightings(
        error_ppm=np.full(len(pairs.scan), np.nan), intensity=np.zeros(len(pairs.scan))
    )
    find = partial(
        _find_ions, ms1.peaks, ions, pairs, float(centre_ppm), float(reach_ppm), sightings
    )
    in_blocks(pairs, find, threads)
    return sightings


@kernel
def _find_ions(
    spectra: RunPeaks,
    ions: Ions,
    pairs: Pairs,
    centre_ppm: float,
    reach_ppm: float,
    sightings: Sightings,
    rows: np.ndarray,
) -> None:
    """Fill in the `sightings` of these rows of `pairs`."""
    mz = spectra.mz
    intensity = spectra.intensity
    for row in rows:
        ion = pairs.target[row]
        begin = spectra.begin[pairs.scan[row]]
        end = spectra.end[pairs.scan[row]]
        lowest_mz = ions.mz[ion] * (1 + (centre_ppm - reach_ppm) * 1e-6)
        best_distance = reach_ppm
        for peak in range(first_at_least(mz, begin, end, lowest_mz), end):
            error_ppm = (mz[peak] / ions.mz[ion] - 1) * 1e6
            if error_ppm - centre_ppm >= best_distance:
                break
            second_mz = mz[peak] + ions.step[ion]
            second = nearest_from(mz, begin, end, peak, second_mz)
            is_in_place = abs(mz[second] - second_mz) < _SECOND_PEAK_TOLERANCE * second_mz
            over_expected = intensity[second] / (intensity[peak] * ions.ratio[ion])
            if is_in_place and _LEAST_SECOND_PEAK < over_expected < _MOST_SECOND_PEAK:
                best_distance = abs(error_ppm - centre_ppm)
                sightings.error_ppm[row] = error_ppm
                sightings.intensity[row] = intensity[peak]


def check_fit(
    ms1: Ms1,
    ions: Ions,
    start: np.ndarray,
    finish: np.ndarray,
    needed: float,
    source: object,
    threads: int = 1,
) -> Fit:
    """Return how well a sample of the ions fits the spectra, or refuse them.

    `start` and `finish` are each ion's window in minutes. An InputError that names `source` is
    raised if no window overlaps the run, or if (found - by_chance) / (1 - by_chance) is less
    than `needed`.
    """
    _check_times(ms1, start, finish, source)
    chosen = _sample_of_ions(ms1, ions, start, finish)
    sample = ions.take(chosen)
    pairs = pair_up(ms1, start[chosen], finish[chosen])
    survey = find_ions(ms1, sample, pairs, 0.0, _SURVEY_PPM, threads)
    centre_ppm = _commonest_error(survey.error_ppm, pairs.target)

    def errors_when_shifted(isotope_steps: float) -> np.ndarray:
        shifted = sample._replace(mz=sample.mz + isotope_steps * sample.step)
        return find_ions(ms1, shifted, pairs, centre_ppm, _FOUND_PPM, threads).error_ppm

    def share_found(error_ppm: np.ndarray) -> float:
        found_ions = np.unique(pairs.target[np.isfinite(error_ppm)])
        return len(found_ions) / max(1, len(chosen))

    error_ppm = errors_when_shifted(0)
    found = share_found(error_ppm)
    light_decoys = share_found(errors_when_shifted(_LIGHT_DECOY_SHIFT))
    heavy_decoys = share_found(errors_when_shifted(_HEAVY_DECOY_SHIFT))
    by_chance = (light_decoys + heavy_decoys) / 2
    if len(chosen) >= _FEWEST_IONS_TO_REFUSE and found - by_chance < needed * (1 - by_chance):
        raise InputError(
            source,
            f"only {found:.0%} of its ions are found in {ms1.info['file']} at their times and "
            f"masses ({by_chance:.0%} would be by chance)",
            _REMEDY,
        )
    spread_ppm = spread(error_ppm[np.isfinite(error_ppm)])
    return Fit(
        ions_checked=len(chosen),
        found=found,
        by_chance=by_chance,
        error_ppm=centre_ppm,
        spread_ppm=float(np.nan_to_num(spread_ppm)),
    )


def _check_times(ms1: Ms1, start: np.ndarray, finish: np.ndarray, source: object) -> None:
    """Refuse identifications of which none lies within the run's time."""
    overlaps_run = (finish >= ms1.rt[0]) & (start <= ms1.rt[-1])
    if not len(start) or overlaps_run.any():
        return
    if np.isfinite(start).any():
        times = f"times ({np.nanmin(start):.1f} to {np.nanmax(finish):.1f} min)"
    else:
        times = "scan numbers"
    run = f"{ms1.info['file']} ({ms1.rt[0]:.1f} to {ms1.rt[-1]:.1f} min)"
    raise InputError(source, f"its {times} lie outside {run}", _REMEDY)


def _sample_of_ions(ms1: Ms1, ions: Ions, start: np.ndarray, finish: np.ndarray) -> np.ndarray:
    """Return the positions of an even sample of the ions that have a scan in their window."""
    first, stop = ms1.within(start, finish)
    candidates = np.flatnonzero(stop > first)
    # Sorting makes the sample independent of the order of the file's rows.
    candidates = candidates[np.lexsort((start[candidates], ions.mz[candidates]))]
    stride = max(1, len(candidates) // _SURVEYED_IONS)
    return candidates[::stride]


def _commonest_error(error_ppm: np.ndarray, ion: np.ndarray) -> float:
    """Return the median error in the narrow range of errors that holds the most ions."""
    seen = np.isfinite(error_ppm)
    if not seen.any():
        return 0.0
    error_ppm = error_ppm[seen]
    ion = ion[seen]
    # An ion has one vote, which it shares among the scans that it is seen in.
    votes = 1 / np.bincount(ion)[ion]

    order = np.argsort(error_ppm, kind="stable")
    ascending = error_ppm[order]
    votes_before = np.concatenate([[0], np.cumsum(votes[order])])
    # Each error begins one range.
    range_stop = np.searchsorted(ascending, ascending + _CLUSTER_PPM, "right")
    votes_in_range = votes_before[range_stop] - votes_before[:-1]
    best = int(np.argmax(votes_in_range))
    return float(np.median(ascending[best : range_stop[best]]))
