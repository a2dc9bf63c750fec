"""Finds a peptide's anchor: the mobility peak that fits one of its identifications best."""

from typing import NamedTuple

import numpy as np

from pepcharge.chemistry.mobility import SCATTER
from pepcharge.extraction.mobility.elution import add_frames
from pepcharge.extraction.mobility.mobilograms import BELOW, BIN_WIDTH, BINS, CHANNELS, ERROR
from pepcharge.extraction.mobility.peak_picking import bins_around, envelope_mobilogram, pick_peaks
from pepcharge.extraction.mobility.types import Identifications, TracedPeptide
from pepcharge.support.kernels import inlined, kernel

NO_ION = -1
_STATED_SD = 0.012  # of log 1/K0, between a search engine's value and the one measured here
_LEAST_TIME_SD_MIN = 0.03  # how far from its identification an ion is looked for, at the least

# A peak's score is
#     _HEIGHT_WEIGHT * log(height) - chi_square / 2 - _BELOW_WEIGHT * (the peak below #0, over #0).
# The chi-square has terms for the mobility, the m/z error and the isotope ratio. The last two are
# capped, since a foreign ion can spoil them.
_HEIGHT_WEIGHT = 2.0
_BELOW_WEIGHT = 3.0
_ERROR_SD_PPM = 3.0
_MOST_ERROR_TERM = 12.0
_LOG_ISOTOPE_RATIO_SD = 0.25
_MOST_ISOTOPE_TERM = 8.0


class Anchor(NamedTuple):
    """The peak that an identification lies on."""

    ion: int  # among the peptide's ions; NO_ION if no peak was found
    apex_bin: int
    identification: int  # among the peptide's identifications


@kernel
def find_anchor(peptide: TracedPeptide, identifications: Identifications) -> Anchor:
    """Return the best-scoring peak of any identified ion, around the time of its identification."""
    anchor = Anchor(ion=NO_ION, apex_bin=0, identification=0)
    best_score = -np.inf
    for row in range(len(identifications.charge)):
        charge = identifications.charge[row]
        ion = _ion_of_charge(peptide, charge)
        if ion == NO_ION or np.isnan(identifications.rt[row]):
            continue
        summed = _sum_around(peptide, ion, identifications.rt[row], identifications.width[row])

        # The ion is expected at its stated mobility or, less surely, at the usual one.
        if np.isnan(identifications.log_mobility[row]):
            off_usual = 0.0
            mobility_sd = SCATTER[charge - 1]
        else:
            off_usual = identifications.log_mobility[row] - peptide.log_usual_mobility[ion]
            mobility_sd = _STATED_SD
        expected_bin = off_usual / BIN_WIDTH + BINS / 2

        envelope = envelope_mobilogram(summed.astype(np.float64), peptide.shares)
        for peak in pick_peaks(envelope):
            mobility_sigmas = (peak.apex + 0.5 - expected_bin) / (mobility_sd / BIN_WIDTH)
            score = _score(summed, peak.apex, envelope[peak.apex], mobility_sigmas, peptide.shares)
            if score > best_score:
                best_score = score
                anchor = Anchor(ion=ion, apex_bin=peak.apex, identification=row)
    return anchor


@inlined
def _ion_of_charge(peptide: TracedPeptide, charge: int) -> int:
    """Return which of the peptide's ions has this charge, or NO_ION if it was not sought."""
    for ion in range(len(peptide.charge)):
        if peptide.charge[ion] == charge:
            return ion
    return NO_ION


@inlined
def _sum_around(peptide: TracedPeptide, ion: int, rt: float, stated_width: float) -> np.ndarray:
    """Return an ion's mobilograms, summed with Gaussian weights around the time `rt`."""
    frame_count = len(peptide.rt)
    minutes_per_frame = (peptide.rt[-1] - peptide.rt[0]) / frame_count
    time_sd = max(_LEAST_TIME_SD_MIN, stated_width / 4, minutes_per_frame / 2)
    weights = np.empty(frame_count)
    for frame in range(frame_count):
        weights[frame] = np.exp(-0.5 * ((peptide.rt[frame] - rt) / time_sd) ** 2)
    summed = np.zeros((CHANNELS, BINS), np.float32)
    add_frames(peptide.mobilograms, peptide.slots[ion], weights, summed)
    return summed


@inlined
def _score(
    summed: np.ndarray, apex: int, height: float, mobility_sigmas: float, shares: np.ndarray
) -> float:
    """Return a score that is high for a tall peak at the right mobility with the right envelope."""
    # The sums start just above zero, so that their ratios are finite.
    first_isotope = 1e-9
    second_isotope = 1e-9
    below = 1e-9
    weighted_error = 1e-9
    first_bin, stop_bin = bins_around(apex)
    for i in range(first_bin, stop_bin):
        first_isotope += summed[0, i]
        second_isotope += summed[1, i]
        below += summed[BELOW, i]
        weighted_error += summed[ERROR, i]

    error_ppm = weighted_error / (first_isotope + second_isotope)
    log_isotope_ratio = np.log(second_isotope / first_isotope * shares[0] / shares[1])
    chi_square = mobility_sigmas**2
    chi_square += min((error_ppm / _ERROR_SD_PPM) ** 2, _MOST_ERROR_TERM)
    chi_square += min((log_isotope_ratio / _LOG_ISOTOPE_RATIO_SD) ** 2, _MOST_ISOTOPE_TERM)
    relative_below = min(below / first_isotope, 1.0)
    return _HEIGHT_WEIGHT * np.log(height) - chi_square / 2 - _BELOW_WEIGHT * relative_below
