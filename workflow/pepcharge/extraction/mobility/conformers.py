"""Finds one peptide's mobility peaks: first the identified one, then all that elute with it.

One charge of a peptide can have several peaks in ion mobility, one for each of its conformers.
Every peak that might be one is measured and kept here. `mobility.assignment` decides later which
of them are the peptide's.

An `ion` is the position of one of the peptide's charges in its arrays. In `single_ion` and
`ion_count`, the word means one particle that hits the detector.
"""

from typing import NamedTuple

import numpy as np

from pepcharge.extraction.mobility.anchor import NO_ION, Anchor, find_anchor
from pepcharge.extraction.mobility.elution import (
    THIRDS,
    Elution,
    IonSums,
    find_elution,
    sum_thirds,
    trace_envelope,
)
from pepcharge.extraction.mobility.measurement import centroid_bin, measure_peak
from pepcharge.extraction.mobility.mobilograms import BIN_WIDTH, BINS
from pepcharge.extraction.mobility.peak_picking import (
    MOST_PEAKS,
    bins_around,
    envelope_mobilogram,
    pick_peaks,
)
from pepcharge.extraction.mobility.peak_table import PEAK
from pepcharge.extraction.mobility.types import Identifications, TracedPeptide
from pepcharge.support.kernels import inlined, kernel

_LEAST_DETECTOR_HITS = 1  # a peak with less signal than a single detected particle is not kept


class CandidatePeaks(NamedTuple):
    """Peaks that may be one peptide's or foreign, in order of charge and then of height."""

    peaks: np.ndarray  # records of `peak_table.PEAK`
    traces: np.ndarray  # the peaks' intensities, with a row per peak and a column per frame


@kernel
def find_candidate_peaks(
    peptide: TracedPeptide, identifications: Identifications
) -> CandidatePeaks:
    """Return the peaks of all the peptide's ions, each measured over the anchor's elution.

    The anchor is the peak that fits an identification best. Without one, no peaks are returned.
    """
    most_peaks = len(peptide.charge) * MOST_PEAKS
    peaks = np.zeros(most_peaks, PEAK)
    traces = np.zeros((most_peaks, len(peptide.rt)), np.float32)
    found = 0

    anchor = find_anchor(peptide, identifications)
    if anchor.ion == NO_ION:
        return CandidatePeaks(peaks[:found].copy(), traces[:found].copy())
    elution = _anchor_elution(peptide, identifications, anchor)
    stated_log_mobility = identifications.log_mobility[anchor.identification]
    single_ion = _mean(peptide.single_ion)

    for ion in range(len(peptide.charge)):
        sums = sum_thirds(peptide, ion, elution)
        envelope = envelope_mobilogram(_over_whole_elution(sums), peptide.shares)
        for peak in pick_peaks(envelope):
            record = peaks[found]
            measure_peak(sums, envelope, elution.profile, peak, peptide.shares, single_ion, record)
            if record["ion_count"] < _LEAST_DETECTOR_HITS:
                continue
            bins_from_usual = centroid_bin(envelope, peak) - BINS / 2
            log_mobility = peptide.log_usual_mobility[ion] + bins_from_usual * BIN_WIDTH
            record["log_mobility"] = log_mobility
            record["off_stated"] = log_mobility - stated_log_mobility
            record["peptide"] = peptide.row
            record["charge"] = peptide.charge[ion]
            record["is_anchor"] = ion == anchor.ion and peak.first <= anchor.apex_bin < peak.stop
            record["apex_rt"] = elution.apex_rt
            record["delay"] = elution.delay
            trace_envelope(peptide, ion, peak.first, peak.stop, traces[found])
            found += 1
    # The copies let go of the unused rows, since these are kept until the end of the run.
    return CandidatePeaks(peaks[:found].copy(), traces[:found].copy())


@inlined
def _anchor_elution(
    peptide: TracedPeptide, identifications: Identifications, anchor: Anchor
) -> Elution:
    """Return the anchor's elution, followed in the three bins at its mobility apex."""
    first_bin, stop_bin = bins_around(anchor.apex_bin)
    trace = np.empty(len(peptide.rt), np.float32)
    trace_envelope(peptide, anchor.ion, first_bin, stop_bin, trace)
    identified_rt = identifications.rt[anchor.identification]
    stated_width = identifications.width[anchor.identification]
    return find_elution(trace, peptide.rt, identified_rt, stated_width)


@inlined
def _over_whole_elution(sums: IonSums) -> np.ndarray:
    """Return the first two isotopes' mobilograms above the baseline, summed over the thirds."""
    mobilograms = np.zeros((2, BINS))
    for third in range(THIRDS):
        for isotope in range(2):
            for i in range(BINS):
                mobilograms[isotope, i] += sums.net[third, isotope, i]
    return mobilograms


@inlined
def _mean(values: np.ndarray) -> float:
    mean = 0.0
    for value in values:
        mean += value / len(values)
    return mean
